"""The lowest valid bid prices.

Where a night sells out exactly, or has nothing to sell, many bid prices prove the same plan optimal, and a
solver returns any of them. The one with the least sum of squares is unique, no valid one is lower on every
night, and it is the lowest on every night whenever such a one exists.
"""

import logging
from collections.abc import Callable

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Mask, max_by, min_by
from .certificate import OPTIMAL_GAP, independent_bound, valid_bid_prices
from .model import Constraints, minimise
from .noise import spare
from .problem import Problem, upgraded
from .solvers.backend import SolverFailed, modelling

log = logging.getLogger(__name__)

NUDGE = 1e-5  # of a unit


def lower_bid_prices(problem: Problem, sales: Floats, found: Floats, nudged: Callable[[], Floats]) -> Floats:
    """For products that act on each other: `nudged` gives the duals with `NUDGE` more capacity, the lowest valid."""
    scarce = spare(problem, sales) == 0
    if scarce.any():
        try:
            if np.sum(found - (lower := nudged())) > 1e-3 * (problem.money_scale + found.max()):
                found = lower
        except SolverFailed:
            log.info("Kept the solver's bid prices, because the search for lower ones failed")
    return valid_bid_prices(problem, np.where(scarce & (found > 1e-6 * problem.money_scale), found, 0.0))


def least_bid_prices(problem: Problem, prices: Floats, sales: Floats, found: Floats) -> Floats:
    """For independent demand: the least bid prices that prove this optimal plan, given a solver's (`found`)."""
    rows, low, high = _conditions(problem, prices, sales, found)
    scarce = spare(problem, sales) == 0
    unsettled = _unsettled(rows[low == high], scarce)
    least = np.where(scarce & ~unsettled, found, 0.0)
    if unsettled.any():
        limits = ((limit - rows @ least) / problem.money_scale for limit in (low, high))
        try:
            least[unsettled] = _nearest_to_zero(rows[:, unsettled], *limits) * problem.money_scale
        except SolverFailed:
            log.info("Kept the solver's bid prices, because the search for lower ones failed")
            return found
    least = valid_bid_prices(problem, np.where(least < 1e-9 * problem.money_scale, 0.0, least))
    bound = independent_bound(problem, found)
    allowed = OPTIMAL_GAP / 10 * (abs(bound) + problem.money_scale)
    return least if independent_bound(problem, least) <= bound + allowed else found


def _unsettled(equations: sp.csr_array, unknown: Mask) -> Mask:
    """The bid prices that stay unknown after solving, repeatedly, every equation that has only one unknown."""
    uses = 1.0 * (equations != 0)
    while (settled := unknown & (uses.T @ (uses @ unknown == 1) > 0)).any():
        unknown = unknown & ~settled
    return unknown


def _conditions(problem: Problem, prices: Floats, sales: Floats, found: Floats) -> tuple[sp.csr_array, Floats, Floats]:
    """Bid prices are valid when  low <= rows @ bid_prices <= high."""
    margin, demand = problem.unit_margin(prices), problem.demand(prices)
    live = problem.forecast > 0
    with np.errstate(divide="ignore", invalid="ignore"):
        marginal = margin - problem.net_periods * sales / problem.slope
    # A hurdle lies between what one more sale would bring and what one fewer would lose.
    can_cut = live & (prices > problem.floor) & (problem.slope > 0)
    one_more = np.where(sales < demand, margin, np.where(can_cut, marginal, -np.inf))
    at_ceiling = np.where(problem.rationing, margin, np.inf)
    one_fewer = np.where(sales > 0, np.where(prices < problem.ceiling, marginal, at_ceiling), np.inf)

    count = problem.usage.shape[1]
    low, high = max_by(problem.footprint, one_more, count), min_by(problem.footprint, one_fewer, count)

    # An upgrade is never worth less than the room it relieves, and worth the same where guests are moved.
    source = np.flatnonzero(problem.upgrade_to >= 0)
    overflow = upgraded(problem.load(sales), problem.capacity, problem.upgrade_to)[source]
    moved = overflow > 1e-6 * np.maximum(problem.capacity[source], 1)
    rows = sp.vstack([problem.usage.T, problem.upgrades.T], format="csr")
    low, high = np.r_[low, np.zeros(len(source))], np.r_[high, np.where(moved, 0.0, np.inf)]

    # Noise can cross a pair of limits. The solver's own answer always lies inside these.
    at_found = rows @ found
    pinned = high - low <= 1e-7 * problem.money_scale
    return (
        rows,
        np.where(pinned, at_found, np.minimum(low, at_found)),
        np.where(pinned, at_found, np.maximum(high, at_found)),
    )


def _nearest_to_zero(rows: sp.csr_array, low: Floats, high: Floats) -> Floats:
    used = np.diff(rows.indptr) > 0
    signed = rows.minimum(0).sum(axis=1) < 0
    equal = used & (low == high)
    above, below = used & ~equal & ((low > 0) | signed), used & ~equal & np.isfinite(high)
    if not (equal | above | (below & signed)).any():
        return np.zeros(rows.shape[1])
    with modelling():
        bid_prices = cp.Variable(rows.shape[1])
        constraints: Constraints = {"fixed hurdles": rows[equal] @ bid_prices == low[equal]} if equal.any() else {}
        limits = sp.vstack([-rows[above], rows[below], -sp.eye_array(rows.shape[1])], format="csr")
        constraints["hurdle limits"] = limits @ bid_prices <= np.r_[-low[above], high[below], np.zeros(rows.shape[1])]
        # The linear term leaves the order of preference alone, and makes a bid price of 0 come out sharply.
        minimise(cp.sum_squares(bid_prices) + cp.sum(bid_prices), constraints)
    return bid_prices.value
