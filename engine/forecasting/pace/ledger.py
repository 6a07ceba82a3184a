"""The reservations as arrays, to be counted as they stood on any morning."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..books import STRAY_SHARE, days_from

LAST_YEAR = 364  # days back to the same weekday
STRAY_GAP_DAYS = 28


@dataclass(frozen=True, eq=False)
class Ledger:
    """One entry for each row. Days count from `as_of`, and what has not happened is infinitely far off."""

    arrival: np.ndarray
    departure: np.ndarray
    booked: np.ndarray
    since: np.ndarray  # this version was made on this day
    cancelled: np.ndarray
    replaced: np.ndarray
    rooms: np.ndarray
    revenue: np.ndarray  # per night
    segment: np.ndarray  # a position in `segments`
    segments: pd.Index

    def held(self, morning: int) -> np.ndarray:
        return (self.since < morning) & (self.cancelled >= morning) & (self.replaced >= morning)

    def count(self, morning: int, nights: np.ndarray) -> np.ndarray:
        """Rooms and revenue, by segments, by `nights`, on the books that morning."""
        held, first, size = self.held(morning), nights.min(), np.ptp(nights) + 2
        ends = [(day[held] - first).clip(0, size - 1).astype(int) for day in (self.arrival, self.departure)]
        starts, stops = (self.segment[held] * size + end for end in ends)
        cells = len(self.segments) * size
        steps = [
            np.bincount(starts, amount[held], cells) - np.bincount(stops, amount[held], cells)
            for amount in (self.rooms, self.revenue)
        ]
        # Rounded, because a running sum of money leaves dust on nights that are empty.
        return np.reshape(steps, (2, -1, size)).cumsum(axis=2, dtype=float)[:, :, nights - first].round(6) + 0.0

    def first_night(self) -> float:
        """Where the history starts. A few stray arrivals long before the rest do not start it."""
        arrivals = np.sort(self.arrival[self.since < 0])
        if not len(arrivals):
            return np.inf
        gaps = np.flatnonzero(np.diff(arrivals[: int(STRAY_SHARE * len(arrivals)) + 1]) > STRAY_GAP_DAYS)
        return float(arrivals[gaps[-1] + 1 if len(gaps) else 0])


def ledger_of(rows: pd.DataFrame, as_of: date) -> Ledger:
    booked, arrival, cancelled = (days_from(as_of, rows, name) for name in ("booked_on", "arrival", "cancelled_on"))
    # A cancellation that has no date is a fact already, but it is not yesterday's news.
    cancelled = np.where(rows["undated"].to_numpy(bool) & (cancelled >= 0), booked, cancelled)
    segment, segments = pd.factorize(rows["segment"], sort=True)
    rooms = rows["rooms"].to_numpy(float)
    return Ledger(
        arrival=arrival,
        departure=arrival + rows["nights"].to_numpy(),
        booked=booked,
        since=np.maximum(booked, days_from(as_of, rows, "changed_on", -np.inf)),
        cancelled=cancelled,
        replaced=days_from(as_of, rows, "replaced_on"),
        rooms=rooms,
        revenue=rooms * rows["rate"].to_numpy(float),
        segment=segment,
        segments=segments,
    )
