"""The reservations as they stood on the morning of one date. Every estimate starts here, so none can see ahead."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from .calendars import Calendar, calendar_on

DAY = pd.Timedelta(days=1)
LONGEST_HISTORY_DAYS = 3 * 364
GROUP_ROOMS = 5
COINCIDENCE_SHARE = 0.05  # of a day's arrivals: in a large hotel, this many strangers may book the same stay on one day
STRAY_SHARE = 0.005  # this share of the earliest arrivals does not count as the start of the history


@dataclass(frozen=True, eq=False)
class Books:
    """`rows` has one row per reservation made before `as_of`, which is day 0:

    day          of arrival: negative in the past
    lead         days from booking to arrival
    notice       days from cancellation to arrival; missing if it was not cancelled before `as_of`
    nights, rooms, rate
    reference    the rate that reference rates are taken from
    demand       the rooms, times the reservation's weight if the books are `weighted`
    block_rooms  its own rooms, or its group's: those booked on one day, in one segment, for the same dates
    segment, room_type      positions in `segments` and `room_types`
    """

    as_of: date
    rows: pd.DataFrame
    segments: pd.Index
    room_types: pd.Index
    calendar: Calendar
    labels: pd.Index  # of the rows, in the reservations' index

    def weighted(self, weights: pd.Series) -> Self:
        """`weights` has the labels of some of the reservations. The others count once."""
        demand = self.rows["rooms"] * weights.reindex(self.labels).fillna(1).to_numpy()
        return replace(self, rows=self.rows.assign(demand=demand))

    @cached_property
    def past_days(self) -> np.ndarray:
        """The arrival days to learn from. An export that stops early is not read as a run of empty days."""
        arrived = self.rows["day"][self.rows["day"] < 0]
        if arrived.empty:
            return np.arange(0)
        last = int((self.rows["day"] - self.rows["lead"]).max())
        first = int(arrived.quantile(STRAY_SHARE, interpolation="lower"))
        return np.arange(max(first, last + 1 - LONGEST_HISTORY_DAYS), last + 1)

    @cached_property
    def past(self) -> pd.DataFrame:
        """The reservations that were due on `past_days`, with `position` in that array."""
        rows = self.rows[self.rows["day"].isin(self.past_days)]
        return rows.assign(position=np.searchsorted(self.past_days, rows["day"]))

    @cached_property
    def paid_stays(self) -> pd.DataFrame:
        """Past reservations that came and paid. Free stays take rooms, but are not demand to be priced."""
        return self.past[self.past["notice"].isna() & (self.past["rate"] > 0)]

    @cached_property
    def on_the_books(self) -> pd.DataFrame:
        """On the books: guests in house, and those still to arrive."""
        return self.rows[self.rows["notice"].isna() & (self.rows["day"] + self.rows["nights"] > 0)]


def books_on(
    reservations: pd.DataFrame,
    as_of: date,
    events: pd.DataFrame | None = None,
    country: str | None = None,
    rate_column: str = "rate",
) -> Books:
    """Forget every booking and cancellation made on `as_of` or later."""
    today = pd.Timestamp(as_of)
    known = known_on(reservations, as_of)
    labels, known = known.index, known.reset_index(drop=True)
    # A cancellation that has no date is still a fact, and must not stay on the books.
    cancelled_on = known["cancelled_on"].mask(known["undated"], known["cancelled_on"].clip(upper=today - DAY))
    segment, segments = pd.factorize(known["segment"], sort=True)
    room_type, room_types = pd.factorize(known["room_type"], sort=True)
    rows = known[["nights", "rooms", "rate"]].assign(
        reference=known[rate_column].fillna(known["rate"]),
        day=(known["arrival"] - today).dt.days,
        lead=(known["arrival"] - known["booked_on"]).dt.days,
        notice=(known["arrival"] - cancelled_on.where(cancelled_on < today)).dt.days,
        segment=segment,
        room_type=room_type,
        demand=known["rooms"],
    )
    together = rows.groupby(["day", "lead", "nights", "segment"])["rooms"].transform("sum")
    least = max(GROUP_ROOMS, COINCIDENCE_SHARE * rows["rooms"].sum() / max(rows["day"].nunique(), 1))
    rows["block_rooms"] = together.where(together >= least, rows["rooms"])
    last_booking = int((rows["day"] - rows["lead"]).max()) if len(rows) else 0
    calendar = calendar_on(as_of, last_booking - LONGEST_HISTORY_DAYS, events, country)
    return Books(as_of, rows, segments, room_types, calendar, labels)


def days_from(as_of: date, rows: pd.DataFrame, column: str, missing: float = np.inf) -> np.ndarray:
    """A date column as days from `as_of`. An optional column may be absent."""
    if column not in rows:
        return np.full(len(rows), missing)
    dates = rows[column].to_numpy("datetime64[D]")
    return np.where(np.isnat(dates), missing, (dates - np.datetime64(as_of, "D")).astype(float))


def known_on(reservations: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """Each reservation in the version that held that morning. One that left the export before arrival was cancelled."""
    since = np.maximum(days_from(as_of, reservations, "booked_on"), days_from(as_of, reservations, "changed_on", -1))
    made = reservations if (since < 0).all() else reservations[since < 0]
    replaced = days_from(as_of, made, "replaced_on") < 0
    if not replaced.any():
        return made
    current, old = made[~replaced], made[replaced]
    if "id" not in made:
        return current
    gone = old[old["id"].notna() & ~old["id"].isin(current["id"])]
    last = gone["replaced_on"] == gone.groupby("id")["replaced_on"].transform("max")
    gone = gone[last & (gone["replaced_on"] <= gone["arrival"])]
    return pd.concat([current, gone.assign(cancelled_on=gone[["cancelled_on", "replaced_on"]].min(axis=1))])


def by_night(stays: pd.DataFrame) -> pd.DataFrame:
    """One row for each `night` of each stay."""
    nights = stays["nights"].to_numpy()
    later = np.arange(nights.sum()) - np.repeat(np.cumsum(nights) - nights, nights)
    columns = {name: column.to_numpy().repeat(nights) for name, column in stays.items()}
    return pd.DataFrame(columns | {"night": columns["day"] + later}, copy=False)


def sum_at(shape: tuple[int, ...], places: tuple[pd.Series | np.ndarray, ...], amounts: pd.Series) -> np.ndarray:
    """An array that holds the sum of the amounts at each place. Places outside it are left out."""
    flat, inside = np.zeros(len(amounts), np.int64), np.ones(len(amounts), bool)
    for size, place in zip(shape, places, strict=True):
        index = np.asarray(place, np.int64)
        flat = flat * size + index
        inside &= (index >= 0) & (index < size)
    sums = np.bincount(flat[inside], amounts.to_numpy(float)[inside], int(np.prod(shape)))
    return sums.astype(float, copy=False).reshape(shape)


def ratio(top: np.ndarray, bottom: np.ndarray, otherwise: float | np.ndarray = 0.0) -> np.ndarray:
    """`top / bottom`, or `otherwise` where there is nothing to divide by."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
