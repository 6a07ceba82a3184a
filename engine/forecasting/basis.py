"""The part of a forecast that does not depend on how many each past booking stands for, and so on no elasticity."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..notes import Note
from ..tables import Settings
from ..tables.parsing.names import name_key
from ..tables.report import listed
from . import cautions
from .books import Books, books_on, known_on
from .demand.cancellations import cancel_chance, on_the_books
from .demand.pickup import full_nights, house_size, rooms_sold
from .demand.ranges import CANCELLATION_SPREAD
from .demand.reference_rates import ReferenceRates, reference_rates
from .demand.stays import LONGEST_STAY
from .reservations.rooms import in_counted_types

DAYS, MOST_DAYS = 365, 730
MOST_SEGMENTS = 12
LEAST_SEGMENT_SHARE = 0.005  # of room nights
FREE_SHARE = 0.1  # of the median rate
OTHER = "Other"


@dataclass(frozen=True, eq=False)
class Basis:
    books: Books
    counts: pd.DataFrame
    settings: Settings
    events: pd.DataFrame | None
    chance: np.ndarray  # that each of the books' rows will not come
    sold: np.ndarray  # rooms, on each past night
    sellable: float
    full: np.ndarray  # as `full_nights`
    rates: ReferenceRates
    capacity: pd.DataFrame
    nights: pd.DataFrame  # those of `Forecast`, with the columns up to `cancellations_sd`
    notes: tuple[Note, ...]


def basis_of(
    rows: pd.DataFrame,
    as_of: date,
    counts: pd.DataFrame,
    days: int = DAYS,
    settings: Settings | None = None,
    kept_apart: Iterable[str] = (),
    events: pd.DataFrame | None = None,
    rate_column: str = "rate",
) -> Basis:
    """The arguments are those of `forecast`. Reference rates come from `rate_column`."""
    if not 1 <= days <= MOST_DAYS:
        raise UsageError(f"A forecast covers from 1 to {MOST_DAYS} days.")
    known, left_out = in_counted_types(known_on(rows, as_of), counts)
    settings, kept_apart = settings or Settings(), list(kept_apart)
    free = free_segments(known, kept_apart)
    known, pooled = pool_segments(as_free(known, free), kept_apart)
    books = books_on(known, as_of, events, settings.country, rate_column)
    cautions.require_history(books)

    sold, chance, reach = rooms_sold(books), cancel_chance(books), days + LONGEST_STAY - 1
    sellable = house_size(sold, counts["rooms"].sum())
    # The whole year's bookings are evidence, however few days are asked for.
    full = full_nights(books, chance, max(days, DAYS), sellable)
    held, lost, lost_variance = on_the_books(books, chance, reach)
    cancellations = lost[:days].sum(axis=1)
    nights = {
        "date": pd.date_range(as_of, periods=days, unit="us"),
        "rooms": counts["rooms"].sum(),
        "on_the_books": held[:days].sum(axis=1),
        "cancellations": cancellations,
        "cancellations_sd": np.sqrt(lost_variance[:days].sum(axis=1) + (CANCELLATION_SPREAD * cancellations) ** 2),
    }

    warnings = [*cautions.sample_warnings(books), *cautions.room_warnings(books, counts, sellable), *pooled]
    if free:
        warnings.append(f"Segments that pay next to nothing hold their rooms, but get no rates: {listed(free)}.")
    if later := int((rows["booked_on"] >= pd.Timestamp(as_of)).sum()):
        warnings.append(f"Reservations made on {as_of} or later ({later:,}) are not used, nor are later cancellations.")
    notes = [Note("incomplete", "forecast", text) for text in (*cautions.gap_warnings(books), *left_out)]
    notes += [Note("input", "forecast", text) for text in warnings]
    return Basis(
        books=books,
        counts=counts,
        settings=settings,
        events=events,
        chance=chance,
        sold=sold,
        sellable=sellable,
        full=full,
        rates=reference_rates(books, reach),
        capacity=_capacity_table(books, counts, held - lost),
        nights=pd.DataFrame(nights),
        notes=tuple(notes),
    )


def free_segments(rows: pd.DataFrame, kept_apart: Iterable[str]) -> list[str]:
    """Those for complimentary stays. The few that were charged for an extra must not pass for a rate to sell at."""
    rates, set_up = rows["rate"].clip(0).fillna(0), set(map(name_key, kept_apart))
    means = rates.groupby(rows["segment"]).mean()
    return [name for name in means.index[means < FREE_SHARE * rates.median()] if name_key(name) not in set_up]


def as_free(rows: pd.DataFrame, segments: list[str]) -> pd.DataFrame:
    return rows.assign(rate=rows["rate"].mask(rows["segment"].isin(segments), 0)) if segments else rows


def pool_segments(rows: pd.DataFrame, kept_apart: Iterable[str]) -> tuple[pd.DataFrame, list[str]]:
    """Segments that are too small to forecast become one."""
    room_nights = (rows["rooms"] * rows["nights"]).groupby(rows["segment"]).sum().sort_values(ascending=False)
    set_up = set(map(name_key, kept_apart))
    small = (room_nights < LEAST_SEGMENT_SHARE * room_nights.sum()) | (np.arange(len(room_nights)) >= MOST_SEGMENTS)
    names = [name for name in room_nights.index[small] if name_key(name) not in set_up]
    if len(names) < 2:
        return rows, []
    other = next((name for name in room_nights.index if name_key(name) == name_key(OTHER)), OTHER)
    pooled = rows.assign(segment=rows["segment"].mask(rows["segment"].isin(names), other))
    text = f'Segments too small to forecast apart are pooled as "{other}": {listed(names)}.'
    return pooled, [f"{text} List one in segments to give it rates of its own."]


def _capacity_table(books: Books, counts: pd.DataFrame, booked: np.ndarray) -> pd.DataFrame:
    counts = counts[(counts["rooms"] > 0) | counts["upgrade_to"].notna()]
    by_type = pd.DataFrame(booked, pd.date_range(books.as_of, periods=len(booked), unit="us"), books.room_types)
    table = by_type.index.to_frame(name="date").merge(counts[["room_type", "rooms"]], how="cross")
    table["booked"] = by_type.reindex(columns=counts["room_type"], fill_value=0).to_numpy().ravel().round(2)
    return table
