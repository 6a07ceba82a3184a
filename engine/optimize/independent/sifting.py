"""Solving a crowded QP through much smaller ones, with the same exact answer.

Near the right hurdle, most of a footprint's tranches are clearly sold in full, unsold, or interior (sold in part). Each
of those three kinds merges into one tranche that acts just as they would, while the hurdle stays within a distance, its
*reach*. If the smaller QP's hurdles do stay within reach, its answer is the full QP's. If not, they are a better guess.
"""

import logging
from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..problem import Problem
from .tranches import Tranches

log = logging.getLogger(__name__)

REACH = 0.025  # of a typical sale's revenue
MOST_ATTEMPTS = 4

Solve = Callable[[Tranches, Floats | None], tuple[Floats, Floats]]


def sift(problem: Problem, tranches: Tranches, solve: Solve, start: Floats | None) -> tuple[Floats, Floats]:
    """As `solve(tranches, start)`: the tranches' sales and the bid prices."""
    count, stay = problem.usage.shape[1], tranches.footprint
    last = tranches.gain - 2 * tranches.curvature * tranches.most  # what a tranche's last unit earns
    bid_prices = solve(approximate(tranches, count), None)[1] if start is None else start
    reach = np.full(count, REACH * problem.money_scale)
    for _ in range(MOST_ATTEMPTS):
        guess = problem.usage.T @ bid_prices
        low, high = (guess - reach).take(stay), (guess + reach).take(stay)
        full, empty, interior = last > high, tranches.gain < low, np.flatnonzero((tranches.gain > high) & (last < low))
        is_near = ~(full | empty)
        is_near[interior] = False
        near = np.flatnonzero(is_near)

        # The full tranches stand in as one that gives way only past the reach, so that a bad guess is still feasible.
        filled, spare = sum_by(stay, tranches.most * full, count), sum_by(stay, tranches.most * empty, count)
        stand_ins = _declining(filled, 2 * (guess + reach), guess + reach) + _declining(spare, guess - reach, 0 * guess)
        sales, bid_prices = solve(tranches[near] + _merge_interior(tranches[interior], count) + stand_ins, bid_prices)

        hurdles = problem.usage.T @ bid_prices
        drift = np.abs(hurdles - guess)
        merged = np.where(hurdles > guess, filled, spare) + np.bincount(stay[interior], minlength=count)
        if np.all((drift < reach) | (merged == 0)):
            result = tranches.most * full
            result[interior] = (tranches.gain[interior] - hurdles[stay[interior]]) / (2 * tranches.curvature[interior])
            result[near] = sales[: len(near)]
            return result, bid_prices
        reach = np.maximum(1.5 * reach, 2 * drift)
    log.info("Sifting did not settle in %d attempts, so the full QP is solved", MOST_ATTEMPTS)
    return solve(tranches, bid_prices)


def _declining(most: Floats, first: Floats, last: Floats, footprint: Ints | None = None) -> Tranches:
    """Tranches whose units earn from `first` down to `last`, one for each footprint. Empty ones are left out."""
    kept = np.flatnonzero((most > 0) & (first > 0))
    curvature = (first - last)[kept] / (2 * most[kept])
    return Tranches(kept if footprint is None else footprint[kept], first[kept], curvature, most[kept])


def _merge_interior(tranches: Tranches, count: int) -> Tranches:
    sensitivity = 1 / (2 * tranches.curvature)
    total = sum_by(tranches.footprint, sensitivity, count).clip(1e-300)
    most = sum_by(tranches.footprint, tranches.most, count)
    first = sum_by(tranches.footprint, sensitivity * tranches.gain, count) / total
    return _declining(most, first, first - most / total)


def approximate(tranches: Tranches, count: int) -> Tranches:
    """Two tranches for each footprint, with the mean and spread of margin of its better and its poorer ones."""
    most, fall = tranches.most, tranches.curvature * tranches.most
    middle = tranches.gain - fall
    earned = most * middle
    mean = sum_by(tranches.footprint, earned, count) / sum_by(tranches.footprint, most, count).clip(1e-300)
    group = 2 * tranches.footprint + (middle > mean.take(tranches.footprint))
    total = sum_by(group, most, 2 * count)
    mean = sum_by(group, earned, 2 * count) / total.clip(1e-300)
    square = sum_by(group, earned * middle + most * fall**2 / 3, 2 * count) / total.clip(1e-300)
    half = np.sqrt(3 * (square - mean**2).clip(0)) + 0.05 * np.abs(mean)
    return _declining(total, mean + half, mean - half, np.arange(2 * count) // 2)
