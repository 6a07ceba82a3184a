"""The weeks that leases hold, the units free in each, and the cap on expirations."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ...optimize.arrays import Floats, Ints
from ...tables import Property, as_of
from ..market import Inventory

DAY = np.timedelta64(1, "D")
WEEK = np.timedelta64(7, "D")
MONTH = 365.25 / 12 / 7  # in weeks


@dataclass(frozen=True)
class Calendar:
    """Weeks, numbered from that of the first move-in still to come. A move-in counts to the nearest start of a week."""

    first: np.datetime64
    weeks: int  # up to and including the last move-in's
    span: int  # the weeks that the forecast stands for: monthly move-ins cover some after the last one

    @classmethod
    def of(cls, prop: Property) -> Self:
        """Weeks start on the weekday of the forecast's first move-in, so `as_of` does not shift them."""
        move_in = prop.tables["lease_forecast"]["move_in"].drop_duplicates()
        origin = move_in.min().to_datetime64()
        weeks = np.unique(cls(origin, 0, 0).week(move_in[move_in >= as_of(prop)]))
        step = int(np.median(np.diff(weeks))) if len(weeks) > 1 else 1
        last = int(weeks[-1] - weeks[0])
        return cls(origin + weeks[0] * WEEK, last + 1, last + step)

    def day(self, dates: pd.Series) -> Ints:
        return (dates.to_numpy() - self.first) // DAY

    def week(self, dates: pd.Series) -> Ints:
        return (self.day(dates) + 3) // 7

    def counting_days(self, leases: pd.DataFrame, weeks: Ints) -> Ints:
        """The day on which each of these consecutive weeks counts its units: the first on which a lease takes one.

        Units are only handed back between those days, so if the leases fit then, they fit on every day.
        """
        days = np.unique(self.day(leases["move_in"]) - 7 * leases["make_ready_weeks"].to_numpy())
        following = np.append(days, np.iinfo(int).max)[np.searchsorted(days, 7 * weeks - 3)]
        return np.where(following <= 7 * weeks + 3, following, 7 * weeks)

    def held(self, leases: pd.DataFrame) -> tuple[Ints, Ints]:
        """The first week that each lease holds, and the one after its last, within the weeks of the plan.

        Make-ready comes before a move-in, not after an expiry: only then is it known whether the resident renews.
        """
        end = np.searchsorted(self.counting_days(leases, np.arange(self.weeks)), self.day(leases["expires"]), "right")
        return self.week(leases["move_in"]) - leases["make_ready_weeks"].to_numpy(), end

    def average_end(self, leases: pd.DataFrame) -> Floats:
        """When each lease would end, in weeks, if all months were of one length."""
        return self.week(leases["move_in"]) + MONTH * leases["term"].to_numpy()


def smoothed(bid_prices: Floats, types: int) -> Floats:
    """Each unit type's weekly bid prices, averaged over a month or so on either side. Their total is kept.

    Terms are whole months, so a lease barely notices how a month's worth is shared among its weeks. The exact duals
    put most of it on whichever week the lengths of the months leave a unit short.
    """
    from scipy.ndimage import gaussian_filter1d  # only apartments pay for the import

    return gaussian_filter1d(bid_prices.reshape(-1, types), MONTH, axis=0, mode="reflect").ravel()


def lease_ends(leases: pd.DataFrame) -> np.ndarray:
    """Each lease's last day. A year from 4 January ends on 3 January; a month from 31 January ends with February."""
    move_in = leases["move_in"].to_numpy()
    month = move_in.astype("datetime64[M]")
    last_month = month + leases["term"].to_numpy().astype("timedelta64[M]")
    return np.minimum(last_month + (move_in - month), last_month + np.timedelta64(1, "M")) - DAY


def weekly_inventory(prop: Property, leases: pd.DataFrame, calendar: Calendar, weeks: int) -> tuple[Inventory, Ints]:
    """Resources for the first `weeks` weeks, and for each lease the row that caps its month of expiry, or -1.

    The side rows are the weeks before the first in which a unit to be made ready was still let, then those caps.
    Weeks after the plan's are only valued, never sold, so there a lease holds the average length of its term.
    """
    units = prop.tables["units"].sort_values("unit_type")
    types, lead = pd.Index(units["unit_type"]), int(leases["make_ready_weeks"].max())
    booked = _existing_leases(prop, calendar, types, calendar.counting_days(leases, np.arange(-lead, weeks)))
    free = np.maximum(units["units"].to_numpy(float) - booked, 0)
    tighter = free[:lead] < free[lead]
    row = np.full(free.shape, -1)
    row[lead:] = np.arange(weeks * len(types)).reshape(weeks, -1)
    row[:lead][tighter] = weeks * len(types) + np.arange(tighter.sum())
    month, room = _room_under_cap(prop, leases)
    capacity = np.concatenate([free[lead:].ravel(), free[:lead][tighter], room])
    cap_row = np.where(month >= 0, len(capacity) - len(room) + month, -1)

    start, end = calendar.held(leases)
    runs_on = calendar.day(leases["expires"]) >= 7 * calendar.weeks
    until = np.where(runs_on, np.clip(calendar.average_end(leases), calendar.weeks, weeks), end)
    holds = np.column_stack([types.get_indexer(leases["unit_type"]), start, cap_row, until])
    distinct, footprint = np.unique(holds, axis=0, return_inverse=True)
    (unit_type, start, cap), until = distinct[:, :3].T.astype(int), distinct[:, 3]
    length = np.ceil(until).astype(int) - start
    hold = np.repeat(np.arange(len(distinct)), length)
    week = start[hold] + np.arange(len(hold)) - np.repeat(np.cumsum(length) - length, length)
    rows, columns = np.r_[row[week + lead, unit_type[hold]], cap], np.r_[hold, np.arange(len(distinct))]
    shares = np.r_[np.minimum(until[hold] - week, 1), np.ones(len(distinct))]
    entries = (shares[rows >= 0], (rows[rows >= 0], columns[rows >= 0]))
    usage = sp.csc_array(entries, shape=(len(capacity), len(distinct)))

    resources = pd.MultiIndex.from_product(
        [calendar.first + np.arange(weeks) * WEEK, types], names=["week", "unit_type"]
    ).to_frame(index=False)
    resources = resources.assign(
        available=free[lead:].ravel(),
        stock=np.tile(units["units"].to_numpy(float), weeks),
        booked=booked[lead:].ravel(),
    )
    return Inventory(resources, footprint, usage, capacity, np.full(len(capacity), -1)), cap_row


def _existing_leases(prop: Property, calendar: Calendar, types: pd.Index, days: Ints) -> Floats:
    """The leases still running on each of these days, by unit type."""
    expirations = prop.tables["expirations"]
    weeks_left = np.searchsorted(days, calendar.day(expirations["date"]), "right")
    ending = np.zeros((len(days) + 1, len(types)))
    np.add.at(ending, (weeks_left, types.get_indexer(expirations["unit_type"])), expirations["leases"].to_numpy())
    return ending.sum(axis=0) - ending.cumsum(axis=0)[:-1]


def _room_under_cap(prop: Property, leases: pd.DataFrame) -> tuple[Ints, Floats]:
    """A number for each lease's month of expiry, and how many more may end in each of those months."""
    cap, expirations = prop.settings.max_expirations_per_month, prop.tables["expirations"]
    if cap is None:
        return np.full(len(leases), -1), np.zeros(0)
    month, months = pd.factorize(leases["expires"].dt.to_period("M"), sort=True)
    existing = expirations.groupby(expirations["date"].dt.to_period("M"))["leases"].sum()
    return month, np.maximum(cap - existing.reindex(months, fill_value=0).to_numpy(float), 0)
