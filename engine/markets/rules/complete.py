"""Completing a sparse forecast, because channels read a missing price as closed."""

import numpy as np
import pandas as pd

from ...errors import Fault, InputError
from ...kinds import HOTEL

MOST_CELLS = 5_000_000
CELL = ["arrival", "segment", "room_type"]


def complete_card(rows: pd.DataFrame, longest: int) -> pd.DataFrame:
    """Add a row with no demand, marked `filled`, for each missing stay of up to `longest` nights."""
    axes = [
        pd.date_range(rows["arrival"].min(), rows["arrival"].max(), unit="us"),
        range(1, longest + 1),
        rows["segment"].unique(),
        rows["room_type"].unique(),
    ]
    if (cells := np.prod([len(axis) for axis in axes], dtype=float)) > MOST_CELLS:
        message = f"The complete card would have {cells:,.0f} rates, and the limit is {MOST_CELLS:,}."
        raise InputError([Fault("settings", message, "Lower complete_nights, or leave it empty.", value=str(longest))])
    card = pd.MultiIndex.from_product(axes, names=HOTEL.product_keys)
    missing = card[~card.isin(pd.MultiIndex.from_frame(rows[HOTEL.product_keys]))].to_frame(index=False)
    if missing.empty:
        return rows
    added = _from_neighbours(rows, missing).assign(demand=0.0, filled=True)
    return pd.concat([rows.assign(filled=False), added]).sort_values(HOTEL.product_keys, ignore_index=True)


def _from_neighbours(rows: pd.DataFrame, missing: pd.DataFrame) -> pd.DataFrame:
    """The rate of the nearest stay length on the same day, else of the nearest day that has one."""
    known = rows[[*HOTEL.product_keys, "rate", "elasticity", "cost"]].sort_values("nights")
    added = pd.merge_asof(missing.sort_values("nights"), known, on="nights", by=CELL, direction="nearest")
    lonely = added[added["rate"].isna()]
    if lonely.empty:
        return added
    days = _nearest_days(rows, lonely[CELL].drop_duplicates())
    return pd.concat([added[added["rate"].notna()], lonely[HOTEL.product_keys].merge(days, on=CELL)])


def _nearest_days(rows: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """A rate for each cell: the nearest day's for its segment and room type, moved by how the two days compare.

    Rates are taken apart, in logarithms, into a level for the segment, one for the room type and one for the
    day. A segment that never books a room type has only those levels to go by.
    """
    days = (
        rows.assign(level=np.log(rows["rate"])).groupby(CELL, as_index=False)[["level", "elasticity", "cost"]].median()
    )
    levels = {key: pd.Series(0.0, index=days[key].unique()) for key in CELL}

    def fitted(frame: pd.DataFrame) -> pd.Series:
        return sum(frame[key].map(levels[key]) for key in CELL)

    for key in CELL * 5:
        levels[key] += (days["level"] - fitted(days)).groupby(days[key]).mean()
    days["own"] = days["level"] - fitted(days)
    every_day = levels["arrival"].index.union(pd.Index(cells["arrival"].unique()))
    levels["arrival"] = levels["arrival"].sort_index().reindex(every_day, method="nearest")

    cells = pd.merge_asof(
        cells.sort_values("arrival"), days.sort_values("arrival"), on="arrival", by=CELL[1:], direction="nearest"
    )
    # A contract rate does not follow the day's level: keep a rate that never varies as it is.
    spread = rows.groupby(CELL[1:])["rate"].agg(["min", "max", "size"])
    steady = cells.join(spread[(spread["min"] == spread["max"]) & (spread["size"] > 1)], on=CELL[1:])["min"]
    rate = steady.fillna(np.exp(fitted(cells) + cells["own"].fillna(0)).round(2).clip(lower=0.01))
    return cells[[*CELL, "elasticity", "cost"]].assign(rate=rate)
