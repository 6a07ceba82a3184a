"""Protection limits, and the nested booking limits that follow from them."""

import numpy as np
import pandas as pd

from ..optimize.arrays import Floats, sum_by


def protection_limits(products: pd.DataFrame, resources: pd.DataFrame, surplus: Floats) -> pd.DataFrame:
    """For each arrival, segment and room type: the bookings that the plan keeps room for, and the most to take.

    Segments are nested by what their average booking earns over its hurdle (`surplus`). Each may take its own
    protected rooms, those of the segments below it, and the rooms that the plan leaves unsold that night.
    A segment whose demand is all refused may take none.
    """
    arrival, arrivals = pd.factorize(products["arrival"], sort=True)
    segment, segments = pd.factorize(products["segment"], sort=True)
    room_type, room_types = pd.factorize(products["room_type"], sort=True)
    shape = (len(arrivals), len(segments), len(room_types))
    cell, cells = pd.factorize(np.ravel_multi_index((arrival, segment, room_type), shape), sort=True)
    arrival, segment, room_type = np.unravel_index(cells, shape)

    sales, count = products["sales"].to_numpy(), len(cells)
    protected = sum_by(cell, sales, count)
    shut = (protected == 0) & (sum_by(cell, products["demand"].to_numpy(), count) > 0)
    shut |= sum_by(cell, (products["status"] != "closed").to_numpy(), count) == 0
    weight = sales + 1e-12
    worth = np.where(shut, -np.inf, sum_by(cell, weight * surplus, count) / sum_by(cell, weight, count))

    limits = pd.DataFrame(
        {"arrival": arrivals[arrival], "segment": segments[segment], "room_type": room_types[room_type]}
    ).assign(protected=protected)
    nest = arrival * len(room_types) + room_type
    order = np.lexsort((np.round(worth / (np.abs(surplus).max() or 1), 7), nest))
    nested = limits["protected"].iloc[order].groupby(nest[order]).cumsum()
    unsold = resources.assign(unsold=(resources["available"] - resources["sold"]).clip(lower=0))
    unsold = limits.merge(unsold, how="left", left_on=["arrival", "room_type"], right_on=["date", "room_type"])[
        "unsold"
    ]
    return limits.assign(booking_limit=(nested + unsold.fillna(0)).where(~shut, 0.0))
