"""The `events` table's `demand_pct`, applied to the stays that cover its nights."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..optimize.arrays import Floats
from ..tables import Property, name_key

DAY = np.timedelta64(1, "D")
FITTING_ROUNDS = 200


def with_events(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    """The products with the events' demand. If any event states a change, `event_factor` shows each stay's."""
    events = prop.tables["events"]
    if events["demand_pct"].isna().all():
        return products
    factor = stay_factors(events, products, products["reference_demand"].to_numpy())
    return products.assign(reference_demand=products["reference_demand"] * factor, event_factor=factor)


def stay_factors(events: pd.DataFrame, stays: pd.DataFrame, demand: Floats) -> Floats:
    """What multiplies each stay's demand, so that each event night's room nights change by the stated share.

    `stays` has `arrival`, `nights` and `segment`. A stay brings all its nights, so the nights around gain a little.
    """
    factor = np.ones(len(stays))
    events = events.dropna(subset="demand_pct")
    if events.empty or stays.empty:
        return factor
    first = stays["arrival"].min().to_datetime64()
    start = (stays["arrival"].to_numpy() - first) // DAY
    length = stays["nights"].to_numpy()
    dates = first + np.arange((start + length).max()) * DAY
    segment, segments = pd.factorize(stays["segment"])
    for code, name in enumerate(segments):
        target, named = np.ones(len(dates)), np.zeros(len(dates), bool)
        for event in events.to_dict("records"):
            if pd.isna(event["segment"]) or name_key(event["segment"]) == name_key(name):
                covered = (dates >= event["date_from"].to_datetime64()) & (dates <= event["date_to"].to_datetime64())
                target[covered] *= 1 + event["demand_pct"] / 100
                named |= covered
        before = np.append(0, named.cumsum())
        own = np.flatnonzero((segment == code) & (before[start + length] > before[start]))
        if len(own):
            factor[own] = _fit(stay_nights(start[own], length[own], len(dates))[:, named], demand[own], target[named])
    return factor


def stay_nights(start: np.ndarray, length: np.ndarray, nights: int) -> sp.csr_array:
    """Stays by nights: 1 where the stay covers the night."""
    ends = np.cumsum(length)
    night = np.arange(ends[-1]) + np.repeat(start - ends + length, length)
    return sp.csr_array((np.ones(len(night)), night, np.append(0, ends)), shape=(len(start), nights))


def _fit(covers: sp.csr_array, demand: Floats, target: Floats) -> Floats:
    """Iterative proportional fitting. One round is exact unless a stay covers nights with different targets."""
    wanted = target * (demand @ covers)
    factor = np.where(covers @ (target == 0) > 0, 0.0, 1.0)
    step, count = np.where(target > 0, target, 1), covers.sum(axis=1)
    for _ in range(FITTING_ROUNDS):
        factor *= np.exp(covers @ np.log(step) / count)
        found = (demand * factor) @ covers
        step = np.divide(wanted, found, out=np.ones(len(found)), where=found > 0)
        if np.abs(step - 1).max() < 1e-9:
            break
    return factor
