"""Looking up what was on sale when a guest booked, in the table `rates_on_sale`.

A row holds for its night, segment and room type from `since` until the next row for them. Guests were asked
rate x (1 + step). Under a test, `rate` is midway between the two that the coin chose from, so `step` is pure chance.
"""

from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from ..books import days_from

CELL = ["date", "segment", "room_type"]
BLANK = {"rate": 0.0, "step": 0.0, "closed": False, "closed_to_arrival": False, "min_nights": 1}
SPAN = 1 << 16  # more days than any table covers, on both sides of day 0


@dataclass(frozen=True, eq=False)
class OnSale:
    """Arrays by row, with days counted from one date. Row -1 stands for a night that had no published rate."""

    segments: pd.Index
    room_types: pd.Index
    key: np.ndarray  # ascending
    segment: np.ndarray
    room_type: np.ndarray
    night: np.ndarray
    since: np.ndarray
    rate: np.ndarray
    usual: np.ndarray
    step: np.ndarray
    closed: np.ndarray
    min_nights: np.ndarray  # to arrive: infinite if closed to arrival

    @classmethod
    def of(cls, table: pd.DataFrame, as_of: date, segments: pd.Index, room_types: pd.Index) -> Self:
        night, since = (days_from(as_of, table, name).astype(np.int64) for name in ("date", "since"))
        segment, room_type = segments.get_indexer(table["segment"]), room_types.get_indexer(table["room_type"])
        key = _key(segment * len(room_types) + room_type, night, since)
        known = np.flatnonzero((segment >= 0) & (room_type >= 0) & (since < 0))
        order = known[np.argsort(key[known], kind="stable")]
        least = table["min_nights"].astype(float).mask(table["closed_to_arrival"], np.inf)
        columns = table["rate"], table["usual_rate"], table["step"], table["closed"], least
        blanks = np.nan, np.nan, 0.0, False, 1.0
        values = (np.append(column.to_numpy()[order], blank) for column, blank in zip(columns, blanks, strict=True))
        places = (each[order] for each in (key, segment, room_type, night, since))
        return cls(segments, room_types, *places, *values)

    def rows(self, segment: np.ndarray, room_type: np.ndarray, night: np.ndarray, booked: np.ndarray) -> np.ndarray:
        wanted = _key(segment * len(self.room_types) + room_type, night, booked)
        found = np.searchsorted(self.key, wanted, "right") - 1
        return np.where(np.append(self.key, -1)[found] // SPAN == wanted // SPAN, found, -1)

    def grid(self, segment: int, first: int, nights: int, leads: int) -> np.ndarray:
        """A segment's rows by room type, night from `first`, and days before that night."""
        night, lead = self.night - first, self.night - self.since
        own = np.flatnonzero((self.segment == segment) & (night >= 0) & (night < nights) & (lead >= 0))
        rows = np.full((len(self.room_types), nights, leads), -1, np.int32)
        np.maximum.at(rows, (self.room_type[own], night[own], lead[own].clip(max=leads - 1)), own.astype(np.int32))
        return np.maximum.accumulate(rows[:, :, ::-1], axis=2)[:, :, ::-1]

    def over_stays(self, stays: pd.DataFrame) -> pd.DataFrame:
        """The mean `rate`, `usual` and `step` of each stay's nights when it was booked. The rates are missing if a
        night had none. `stays` has `base` and `room_type` as positions, and `day`, `lead` and `nights`.
        """
        length = stays["nights"].to_numpy()
        stay = np.repeat(np.arange(len(stays)), length)
        base, room_type, day, lead = (stays[name].to_numpy()[stay] for name in ("base", "room_type", "day", "lead"))
        rows = self.rows(base, room_type, day + np.arange(len(stay)) - (length.cumsum() - length)[stay], day - lead)
        names = ("rate", "usual", "step")
        means = {name: np.bincount(stay, getattr(self, name)[rows], len(stays)) / length for name in names}
        return pd.DataFrame(means, stays.index)


def _key(lane: np.ndarray, night: np.ndarray, since: np.ndarray) -> np.ndarray:
    return (lane.astype(np.int64) * SPAN + night + SPAN // 2) * SPAN + since + SPAN // 2


def latest(table: pd.DataFrame, morning: date) -> pd.DataFrame:
    """The rows that held as that day began."""
    day = pd.Timestamp(morning)
    earlier = table[(table["since"] < day) & (table["date"] >= day)].sort_values("since", kind="stable")
    return earlier.drop_duplicates(CELL, keep="last")


def under_test(card: pd.DataFrame, nights: pd.DataFrame) -> pd.DataFrame:
    """An approved card's nights with the `rate` and `step` that the plan with these `nights` tests them at.

    A date is tested if all of it is as the plan recommends, or as the plan found it.
    """
    rows = card[CELL].merge(nights, how="left", on=CELL).set_axis(card.index)
    new, old = (
        ((rows[name] == card["rate"]) | rows["role"].isna()).groupby(card["date"]).transform("all") & rows[name].notna()
        for name in ("rate", "published_rate")
    )
    return card.assign(
        rate=np.select([new, old], [rows["tested_rate"], rows["tested_published"]], card["rate"]),
        step=np.select([new, old], [rows["test_step"], rows["published_step"]], 0.0),
        role=rows["role"],
        usual_rate=rows["reference_rate"].round(2),
    )


def changes(table: pd.DataFrame, card: pd.DataFrame, nights: pd.DataFrame, since: date) -> pd.DataFrame:
    """The rows that `table` gains when an approved card goes on sale under the plan with these `nights`.

    Contracts are left out. A derived cell has no `rate`, and so is listed only when its restrictions change.
    """
    day = pd.Timestamp(since).as_unit("us")
    rows = under_test(card, nights)
    rows = rows[(rows["date"] >= day) & rows["role"].isin(["base", "derived"])]
    base = rows["role"] == "base"
    rows = rows.assign(
        since=day,
        rate=(rows["rate"] / (1 + rows["step"])).round(2).where(base),
        step=rows["step"].where(base, 0.0),
        usual_rate=rows["usual_rate"].where(base),
    )
    before = rows[CELL].merge(latest(table, since), how="left", on=CELL).set_axis(rows.index)
    differs = [rows[name].fillna(blank) != before[name].fillna(blank) for name, blank in BLANK.items()]
    return rows.loc[np.any(differs, axis=0).astype(bool), table.columns]
