"""The elasticities to use before there is evidence: those at which the hotel's usual rates are right on average.

Nothing is known against the hotel's own level of rates, so a guess should not move it.
"""

import numpy as np
import pandas as pd

from ..books import by_night, sum_at
from ..demand.pickup import FULL_SHARE

FULL_NIGHT_HURDLE = 0.5  # of a room's margin: what it is worth, on average, on a night that fills
LEAST_MARGIN_SHARE = 0.3


def full_share(stays: pd.DataFrame, rooms: float) -> float:
    """The share of these reservations' room nights that were on full nights."""
    stays = stays[stays["cancelled_on"].isna()]
    if stays.empty:
        return 0.0
    nights = by_night(stays[["nights", "rooms"]].assign(day=(stays["arrival"] - stays["arrival"].min()).dt.days))
    sold = sum_at((nights["night"].max() + 1,), (nights["night"],), nights["rooms"])
    return float(sold[sold >= FULL_SHARE * rooms].sum() / sold.sum())


def balancing_factor(terms: pd.DataFrame, full: float) -> float:
    """The multiple of the segments' `elasticity` at which a little more on every rate gains nothing: Lerner's rule.

    `terms` also has each one's `kept` revenue, after commission, and its `costs`.
    """
    kept = float(terms["kept"] @ (terms["elasticity"] > 0))
    margin = np.maximum(terms["kept"] - terms["costs"], LEAST_MARGIN_SHARE * terms["kept"])
    lost = float(terms["elasticity"] @ margin) * (1 - FULL_NIGHT_HURDLE * full)
    return kept / lost if lost > 0 else 1.0
