"""Clean reservations and room counts to a property that can be solved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ..errors import Fault, InputError, UsageError
from ..markets.events import stay_factors
from ..notes import Note, texts
from ..tables import Property, Settings, from_frames
from ..tables.parsing.names import name_key
from ..tables.report import listed
from ..tables.settings_table import settings_frame
from . import cautions
from .books import DAY, Books, books_on, known_on, sum_at
from .demand.cancellations import cancel_chance, on_the_books
from .demand.comparables import history_of
from .demand.credibility import adjustment
from .demand.curves import booking_curves
from .demand.pickup import full_nights, house_size, pickup, rooms_sold
from .demand.ranges import CANCELLATION_SPREAD, to_come, with_ranges
from .demand.reference_rates import reference_rates
from .demand.stays import LONGEST_STAY, spread
from .reservations.rooms import in_counted_types
from .starting_values import starting_segments

DAYS, MOST_DAYS = 365, 730
MOST_SEGMENTS = 12
LEAST_SEGMENT_SHARE = 0.005  # of room nights
FREE_SHARE = 0.1  # of the median rate
OTHER = "Other"


@dataclass(frozen=True, eq=False)
class Forecast:
    """`nights` is for the whole house, by `date`, in rooms. Unlike `property`, it includes the events' `demand_pct`.

    rooms, on_the_books
    cancellations, cancellations_sd     expected among those on the books, and their standard deviation
    to_come, to_come_sd                 still to be booked and to come, if rooms were unlimited
    pace_factor                         what booking pace did to that day's arrivals: 1.1 is 10% over the usual
    forecast, low, high                 occupied: the median, and an 80% range
    """

    frames: Mapping[str, pd.DataFrame]  # the tables of `property`, not yet checked
    nights: pd.DataFrame
    stays: int  # past ones that it learnt from
    history_days: int
    full_nights: int  # past ones on which demand may have been hidden
    notes: tuple[Note, ...]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.notes)

    @cached_property
    def property(self) -> Property:
        return from_frames(self.frames)


def forecast(
    rows: pd.DataFrame,
    as_of: date,
    counts: pd.DataFrame,
    days: int = DAYS,
    settings: Settings | None = None,
    kept_apart: Iterable[str] = (),
    events: pd.DataFrame | None = None,
    rate_column: str = "rate",
    response: pd.DataFrame | None = None,
) -> Forecast:
    """The forecast for `days` arrival days from the morning of `as_of`.

    `rows` are those of `Reservations`. The segments in `kept_apart` are not pooled, however small they are.
    `events` is the hotel's table, and `settings` give its country. If the rows have a `weight`, each counts as that
    many in every estimate of demand, but as one on the books. Reference rates come from `rate_column`.
    `response`, by date and segment, turns demand at those into demand at the rates on sale, for `nights` alone.
    """
    if not 1 <= days <= MOST_DAYS:
        raise UsageError(f"A forecast covers from 1 to {MOST_DAYS} days.")
    later = int((rows["booked_on"] >= pd.Timestamp(as_of)).sum())
    known, left_out = in_counted_types(known_on(rows, as_of), counts)
    kept_apart = list(kept_apart)
    free = free_segments(known, kept_apart)
    known, pooled = pool_segments(as_free(known, free), kept_apart)
    books = books_on(known, as_of, events, settings.country if settings else None, rate_column)
    cautions.require_history(books)

    sold, chance = rooms_sold(books), cancel_chance(books)
    sellable = house_size(sold, counts["rooms"].sum())
    # The whole year's bookings are evidence, however few days are asked for.
    full = full_nights(books, chance, max(days, DAYS), sellable)
    paid = books.paid_stays
    history = history_of(books, sum_at(books.past_days.shape, (paid["position"],), paid["demand"]))
    like = history.comparables(np.arange(days))
    usual, in_all = pickup(history, like, full)
    ahead = adjustment(history, booking_curves(history, chance, full))
    stays = spread(books, like.blend, usual * ahead.factor[:days], in_all)
    stays = stays.assign(demand=stays["demand"].round(4)).query("demand > 0")
    if stays.empty:
        message = f"Comparable past days picked up no bookings within {days} days of arrival."
        raise InputError([Fault("reservations", message, "Forecast more days, or export a longer history.")])
    held, lost, lost_variance = on_the_books(books, chance, days + LONGEST_STAY - 1)
    table = _forecast_table(books, stays)
    frames = {
        "forecast": table,
        "capacity": _capacity_table(books, counts, held - lost),
        "segments": starting_segments(books.segments[np.unique(stays["segment"])]),
        "rooms": counts[["room_type", "upgrade_to"]].dropna(),
        "settings": settings_frame(replace(settings or Settings(), as_of=as_of, illustrative_elasticities=True)),
    }

    warnings = [*cautions.sample_warnings(books), *cautions.room_warnings(books, counts, sellable), *pooled]
    if free:
        warnings.append(f"Segments that pay next to nothing hold their rooms, but get no rates: {listed(free)}.")
    if later:
        warnings.append(f"Reservations made on {as_of} or later ({later:,}) are not used, nor are later cancellations.")
    notes = [Note("incomplete", "forecast", text) for text in (*cautions.gap_warnings(books), *left_out)]
    notes += [Note("input", "forecast", text) for text in warnings]
    if events is not None:
        stays = stays.assign(demand=stays["demand"] * stay_factors(events, table, table["demand"].to_numpy()))
    if response is not None and len(response):
        factors = response.reindex(index=pd.date_range(as_of, periods=days), columns=books.segments).fillna(1)
        stays = stays.assign(demand=stays["demand"] * factors.to_numpy()[stays["day"], stays["segment"]])
    coming, variance = to_come(books, stays, ahead.spread, days)
    cancellations = lost[:days].sum(axis=1)
    nights = {
        "date": pd.date_range(as_of, periods=days, unit="us"),
        "rooms": counts["rooms"].sum(),
        "on_the_books": held[:days].sum(axis=1),
        "cancellations": cancellations,
        "cancellations_sd": np.sqrt(lost_variance[:days].sum(axis=1) + (CANCELLATION_SPREAD * cancellations) ** 2),
        "to_come": coming,
        "to_come_sd": np.sqrt(variance),
        "pace_factor": ahead.factor[:days],
    }
    facts = len(paid), len(books.past_days), int(full[: len(books.past_days), 0].sum())
    return Forecast(frames, with_ranges(pd.DataFrame(nights), sold, sellable), *facts, tuple(notes))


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


def _forecast_table(books: Books, stays: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "arrival": pd.Timestamp(books.as_of) + stays["day"].to_numpy() * DAY,
            "nights": stays["nights"].to_numpy(),
            "segment": books.segments[stays["segment"]],
            "room_type": books.room_types[stays["room_type"]],
            "demand": stays["demand"].to_numpy(),
            "rate": reference_rates(books, stays).round(2).clip(0.01),
        }
    )


def _capacity_table(books: Books, counts: pd.DataFrame, booked: np.ndarray) -> pd.DataFrame:
    counts = counts[(counts["rooms"] > 0) | counts["upgrade_to"].notna()]
    by_type = pd.DataFrame(booked, pd.date_range(books.as_of, periods=len(booked), unit="us"), books.room_types)
    table = by_type.index.to_frame(name="date").merge(counts[["room_type", "rooms"]], how="cross")
    table["booked"] = by_type.reindex(columns=counts["room_type"], fill_value=0).to_numpy().ravel().round(2)
    return table
