"""Where rates stand on a card: the public rate, and room or unit types from the cheapest up."""

import numpy as np
import pandas as pd

PAIR = ["segment", "room_type"]


def public_pair(nights: pd.DataFrame) -> tuple[str, str]:
    """The base segment and room type whose rate the most room nights pay or follow."""
    leaders = nights[[*PAIR, "role"]].iloc[nights["leader"]]
    weight = (nights["reference_demand"].to_numpy() + 1e-9) * np.where(leaders["role"] == "base", 1, 1e-12)
    segment, room_type = leaders.assign(weight=weight).groupby(PAIR)["weight"].sum().idxmax()
    return segment, room_type


def by_price(rows: pd.DataFrame, segment: str | None, day: str = "date", category: str = "room_type") -> list[str]:
    """The types from the cheapest up: as they stand in `segment`, or in all segments where it has no rate.

    Each rate counts against the others of its date and segment, so that a type which sells mostly in the high season
    does not look dear.
    """
    relative = rows["rate"] / rows.groupby([day, "segment"])["rate"].transform("mean")
    own = relative.where(rows["segment"] == segment).groupby(rows[category]).mean()
    return own.fillna(relative.groupby(rows[category]).mean()).sort_values(kind="stable").index.tolist()
