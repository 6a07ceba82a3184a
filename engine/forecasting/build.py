"""Clean reservations and room counts to a property that can be solved."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..errors import Fault, InputError, UsageError
from ..tables import Property, Settings, from_frames, to_frames
from ..tables.names import name_key
from ..tables.report import listed
from ..tables.settings_table import settings_frame
from . import cautions
from .books import DAY, Books, books_on, by_night, tally
from .cancellations import on_the_books
from .pickup import full_nights, house_size, pickup
from .rates import reference_rates
from .rooms import counts_of, in_counted_types
from .starting_values import starting_segments
from .stays import LONGEST_STAY, spread

DAYS, MOST_DAYS = 365, 730
MOST_SEGMENTS = 12
LEAST_SEGMENT_SHARE = 0.005  # of room nights
OTHER = "Other"


@dataclass(frozen=True, eq=False)
class Forecast:
    property: Property
    nights: pd.DataFrame  # for the whole house, by `date`: `rooms`, `on_the_books`, `cancellations` and `to_come`
    stays: int  # past ones that it learnt from
    history_days: int
    full_nights: int  # past ones on which demand may have been hidden
    warnings: tuple[str, ...]


def forecast(
    rows: pd.DataFrame,
    as_of: date,
    counts: pd.DataFrame,
    days: int = DAYS,
    settings: Settings | None = None,
    base: Property | None = None,
) -> Forecast:
    """The forecast for `days` arrival days from the morning of `as_of`.

    From `base`, a hotel that is being brought up to date, everything is kept but the forecast and the rooms booked.
    """
    if not 1 <= days <= MOST_DAYS:
        raise UsageError(f"A forecast covers from 1 to {MOST_DAYS} days.")
    known = rows[rows["booked_on"] < pd.Timestamp(as_of)]
    later = len(rows) - len(known)
    known, left_out = in_counted_types(known, counts)
    known, pooled = _pool_segments(known, base)
    books = books_on(known, as_of)
    cautions.require_history(books)

    house = house_size(books, counts["rooms"].sum())
    full = full_nights(books, days, house)
    stays = spread(books, pickup(books, days, full))
    stays = stays.assign(demand=stays["demand"].round(4)).query("demand > 0")
    if stays.empty:
        message = f"Comparable past days picked up no bookings within {days} days of arrival."
        raise InputError([Fault("reservations", message, "Forecast more days, or export a longer history.")])
    held, lost = on_the_books(books, days + LONGEST_STAY - 1)
    frames = {
        "forecast": _forecast_table(books, stays),
        "capacity": _capacity_table(books, counts, held - lost, base),
    }
    settings = replace(settings or (base.settings if base else Settings()), as_of=as_of, roll_dates=False)

    warnings = [*cautions.history_warnings(books), *cautions.room_warnings(books, counts, house), *left_out, *pooled]
    if later:
        warnings.append(f"Reservations made on {as_of} or later ({later:,}) are not used, nor are later cancellations.")
    coming = by_night(stays)
    nights = {
        "date": pd.date_range(as_of, periods=days),
        "rooms": counts["rooms"].sum(),
        "on_the_books": held[:days].sum(axis=1),
        "cancellations": lost[:days].sum(axis=1),
        "to_come": tally((days,), (coming["night"],), coming["demand"]),
    }
    prop = _property(frames, counts, settings, base)
    facts = len(books.paid_stays), len(books.past_days), int(full[:, 0].sum())
    return Forecast(prop, pd.DataFrame(nights), *facts, tuple(warnings))


def _pool_segments(rows: pd.DataFrame, base: Property | None) -> tuple[pd.DataFrame, list[str]]:
    """Segments that are too small to forecast become one. Those that the hotel has set up already stay apart."""
    room_nights = (rows["rooms"] * rows["nights"]).groupby(rows["segment"]).sum().sort_values(ascending=False)
    set_up = set(base.tables["segments"]["segment"].map(name_key)) if base else set()
    small = (room_nights < LEAST_SEGMENT_SHARE * room_nights.sum()) | (np.arange(len(room_nights)) >= MOST_SEGMENTS)
    names = [name for name in room_nights.index[small] if name_key(name) not in set_up]
    if len(names) < 2:
        return rows, []
    other = next((name for name in room_nights.index if name_key(name) == name_key(OTHER)), OTHER)
    pooled = rows.assign(segment=rows["segment"].mask(rows["segment"].isin(names), other))
    return pooled, [f'Segments too small to forecast apart are pooled as "{other}": {listed(names)}.']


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


def _capacity_table(books: Books, counts: pd.DataFrame, booked: np.ndarray, base: Property | None) -> pd.DataFrame:
    counts = counts[(counts["rooms"] > 0) | counts["upgrade_to"].notna()]
    by_type = pd.DataFrame(booked, pd.date_range(books.as_of, periods=len(booked), unit="us"), books.room_types)
    table = by_type.index.to_frame(name="date").merge(counts[["room_type", "rooms"]], how="cross")
    table["booked"] = by_type.reindex(columns=counts["room_type"], fill_value=0).to_numpy().ravel().round(2)
    if base is None:
        return table
    own = base.tables["capacity"].assign(key=lambda own: own["room_type"].map(name_key))
    keys, kept = table[["date"]].assign(key=table["room_type"].map(name_key)), ["rooms", "out_of_order", "overbook"]
    dated = keys.merge(own, how="left", on=["date", "key"])[kept]
    undated = keys.merge(own[own["date"].isna()], how="left", on="key")[kept]
    before = dated.fillna(undated)
    # Nights with a count of their own, such as those of a closed wing, keep it unless the type's count is changed.
    recounted = table["rooms"] != keys["key"].map(counts_of(base).set_index("room_type")["rooms"].rename(name_key))
    table["rooms"] = before["rooms"].mask(recounted).fillna(table["rooms"])
    return table.join(before[kept[1:]].fillna(0))


def _property(
    frames: dict[str, pd.DataFrame], counts: pd.DataFrame, settings: Settings, base: Property | None
) -> Property:
    kept = to_frames(base) if base else {}
    segments = kept.get("segments", starting_segments([]))
    set_up = set(segments["segment"].map(name_key))
    if new := [name for name in sorted(frames["forecast"]["segment"].unique()) if name_key(name) not in set_up]:
        segments = pd.concat([segments, starting_segments(new)], ignore_index=True)
        settings = replace(settings, illustrative_elasticities=True)
    rooms = counts[["room_type", "upgrade_to"]].dropna()
    if base:
        gaps = kept["rooms"].set_index(kept["rooms"]["room_type"].map(name_key))["min_gap"]
        rooms = rooms.assign(min_gap=rooms["room_type"].map(name_key).map(gaps))
    return from_frames({**kept, **frames, "segments": segments, "rooms": rooms, "settings": settings_frame(settings)})
