"""Changes that are each too small to queue can, between them, sell more than there is."""

import numpy as np
import pandas as pd

from ...optimize.arrays import Mask
from ...optimize.problem import Problem

OVERSOLD_FROM = 0.5  # forecasts are fractional: less than half a unit is not a guest without a room
SLIVER = 1e-6  # of a unit


def accepted(demand: np.ndarray, status: pd.Series, limit: pd.Series) -> np.ndarray:
    """The sales that published controls let through. What is not published is not on sale."""
    return np.select([status == "open", status == "limited"], [demand, np.fmin(demand, limit)], 0.0)


def overselling(problem: Problem, rows: pd.DataFrame, approved: Mask) -> Mask:
    """The other rows that add most to what the card would oversell with these approved. Ask again until none does."""
    rate, status, limit = (rows[name].where(approved, rows[f"previous_{name}"]) for name in ("rate", "status", "limit"))
    sales = accepted(problem.demand(rate.fillna(rows["rate"]).to_numpy()), status, limit)
    left = problem.capacity - problem.sold(sales)
    short = left <= -OVERSOLD_FROM
    if not short.any():
        return np.zeros(len(rows), dtype=bool)
    # A full resource passes its excess on to its upgrade.
    while (feeding := ~short & (left <= SLIVER) & (problem.upgrade_to >= 0) & short[problem.upgrade_to]).any():
        short |= feeding
    excess = np.where(~approved & (problem.hurdles(1.0 * short) > 0), sales - rows["sales"], 0.0)
    if excess.max() > SLIVER:
        return excess >= excess.max() / 2
    # The excess is on approved rows, so other products' old rates must be sending it there.
    return problem.interacting & ~approved & (rate != rows["rate"]).to_numpy()
