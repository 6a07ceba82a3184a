"""Solving a crowded LP through much smaller ones, with the same exact answer.

A footprint's tranches that are well above its hurdle are lumped into one, and so are those well below it. If none of
them is on the other side of the hurdle that this gives, the answer is the full LP's. Any that is goes in on its own.
"""

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..problem import Problem
from .sifting import MOST_ATTEMPTS, Solve, approximate
from .tranches import Tranches

NEAR = 0.05  # of a tranche's gain and a typical sale's revenue together


def lump(problem: Problem, tranches: Tranches, solve: Solve, start: Floats | None) -> tuple[Floats, Floats]:
    """As `solve(tranches, start)`: the tranches' sales and the bid prices."""

    def over_hurdle(bid_prices: Floats) -> Floats:
        return tranches.gain - (problem.usage.T @ bid_prices)[tranches.footprint]

    bid_prices = solve(approximate(tranches, problem.usage.shape[1]), None)[1] if start is None else start
    surplus, alone = over_hurdle(bid_prices), np.zeros(len(tranches), bool)
    for _ in range(MOST_ATTEMPTS):
        alone |= np.abs(surplus) < NEAR * (tranches.gain + problem.money_scale)
        lumps, own = _lumped(tranches, np.where(alone, 2 + np.arange(len(alone)), surplus > 0))
        sales, bid_prices = solve(lumps, bid_prices)
        before, surplus = surplus, over_hurdle(bid_prices)
        crossed = ~alone & (before * surplus <= 0)
        if not crossed.any():
            return tranches.most * (sales / lumps.most)[own], bid_prices
        alone |= crossed
    return solve(tranches, bid_prices)


def _lumped(tranches: Tranches, kind: Ints) -> tuple[Tranches, Ints]:
    """One tranche for each footprint and kind, at their mean gain, and the one that each is in."""
    keys = kind * (tranches.footprint.max() + 1) + tranches.footprint
    _, first, own = np.unique(keys, return_index=True, return_inverse=True)
    most, earned = (sum_by(own, each, len(first)) for each in (tranches.most, tranches.most * tranches.gain))
    return Tranches(tranches.footprint[first], earned / most, np.zeros(len(first)), most), own
