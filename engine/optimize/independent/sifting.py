"""Solving a crowded QP through much smaller ones, with the same exact answer.

Near the right hurdle, most of a stay's pieces are plainly full, plainly empty, or plainly on their slope. Each of
those three kinds merges into one piece that acts just as they would, for as long as the hurdle stays within a reach.
If the smaller QP's hurdles do stay within it, its answer is the full QP's. If not, they are a better guess.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..problem import Problem
from .pieces import Pieces

# As a share of a typical sale's revenue. An LP's bid prices move further, and it has no slopes within reach to pay for.
REACH, LINEAR_REACH = 0.025, 0.1
MOST_ATTEMPTS = 4

Solve = Callable[[Pieces, Floats | None], tuple[Floats, Floats]]


def sift(problem: Problem, pieces: Pieces, solve: Solve, start: Floats | None) -> tuple[Floats, Floats]:
    """As `solve(pieces, start)`: the pieces' sales and the bid prices."""
    count, stay = problem.usage.shape[1], pieces.footprint
    last = pieces.gain - 2 * pieces.curvature * pieces.most  # what a piece's last unit earns
    bid_prices = solve(_sketch(pieces, last, count), None)[1] if start is None else start
    reach = np.full(count, (REACH if pieces.curvature.any() else LINEAR_REACH) * problem.money_scale)
    for _ in range(MOST_ATTEMPTS):
        guess = problem.usage.T @ bid_prices
        low, high = (guess - reach).take(stay), (guess + reach).take(stay)
        full, empty, sloped = last > high, pieces.gain < low, np.flatnonzero((pieces.gain > high) & (last < low))
        is_near = ~(full | empty)
        is_near[sloped] = False
        near = np.flatnonzero(is_near)

        # The full pieces stand in as one that gives way only past the reach, so that a bad guess is still feasible.
        filled, spare = sum_by(stay, pieces.most * full, count), sum_by(stay, pieces.most * empty, count)
        stand_ins = _band(filled, 2 * (guess + reach), guess + reach) + _band(spare, guess - reach, 0 * guess)
        sales, bid_prices = solve(pieces[near] + _on_one_slope(pieces[sloped], count) + stand_ins, bid_prices)

        hurdles = problem.usage.T @ bid_prices
        drift = np.abs(hurdles - guess)
        merged = np.where(hurdles > guess, filled, spare) + np.bincount(stay[sloped], minlength=count)
        if np.all((drift < reach) | (merged == 0)):
            result = pieces.most * full
            result[sloped] = (pieces.gain[sloped] - hurdles[stay[sloped]]) / (2 * pieces.curvature[sloped])
            result[near] = sales[: len(near)]
            return result, bid_prices
        reach = np.maximum(1.5 * reach, 2 * drift)
    return solve(pieces, bid_prices)


def _band(most: Floats, first: Floats, last: Floats, footprint: Ints | None = None) -> Pieces:
    """Pieces whose units earn from `first` down to `last`: one for each footprint, less those with nothing to give."""
    kept = np.flatnonzero((most > 0) & (first > 0))
    curvature = (first - last)[kept] / (2 * most[kept])
    return Pieces(kept if footprint is None else footprint[kept], first[kept], curvature, most[kept])


def _on_one_slope(pieces: Pieces, count: int) -> Pieces:
    give = 1 / (2 * pieces.curvature)
    total, most = sum_by(pieces.footprint, give, count).clip(1e-300), sum_by(pieces.footprint, pieces.most, count)
    first = sum_by(pieces.footprint, give * pieces.gain, count) / total
    return _band(most, first, first - most / total)


def _sketch(pieces: Pieces, last: Floats, count: int) -> Pieces:
    """A first guess at each stay: its better and its poorer pieces, each as a band with the same mean and spread."""
    middle, most = (pieces.gain + last) / 2, pieces.most
    earned = most * middle
    mean = sum_by(pieces.footprint, earned, count) / sum_by(pieces.footprint, most, count).clip(1e-300)
    group = 2 * pieces.footprint + (middle > mean.take(pieces.footprint))
    total = sum_by(group, most, 2 * count)
    mean = sum_by(group, earned, 2 * count) / total.clip(1e-300)
    square = sum_by(group, earned * middle + most * (middle - last) ** 2 / 3, 2 * count) / total.clip(1e-300)
    half = np.sqrt(3 * (square - mean**2).clip(0)) + 0.05 * np.abs(mean)
    return _band(total, mean + half, mean - half, np.arange(2 * count) // 2)
