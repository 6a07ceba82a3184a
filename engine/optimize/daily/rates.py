"""The best free rates, by sequential QP.

Each stay sells a `share` of its demand. With the shares fixed, the margin is a concave quadratic in the rates. Each
round solves that QP together with a first-order change in the shares of the stays that compete for rooms, so the
rounds settle at a local optimum of the model in `model.py`. A stay past its null price is left out of the next round.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Mask
from ..certificate import valid_bid_prices
from ..model import CAPACITY, RATE_ORDER, Constraints, Prices, maximise, within_capacity
from ..problem import Problem
from ..solvers.backend import LIBRARY_SOLVERS, PIQP, modelling
from .card import Card
from .sales import contested

SMOOTHING = 0.1
NUDGE = 1e-6  # of a room: with a little more capacity, the duals are the lowest that are valid
LARGE = 1500  # stays
MOST_ROUNDS, MOST_ROUNDS_IF_LARGE = 25, 3
SETTLED, SETTLED_IF_LARGE = 1e-9, 2e-4  # of the margin
QUICK_PIQP = replace(
    PIQP, options={"eps_abs": 1e-6, "eps_rel": 1e-8, "eps_duality_gap_abs": 1e-6, "eps_duality_gap_rel": 1e-8}
)


@dataclass(frozen=True, eq=False)
class Optimum:
    rates: Floats
    share: Floats
    bid_prices: Floats
    order_duals: Floats


def local_optimum(problem: Problem, card: Card, rates: Floats, share: Floats, worth: Floats | None = None) -> Optimum:
    """From rates that keep the card's rules. `worth` is what the first round takes a denied sale to lose."""
    large = problem.size > LARGE
    for _ in range(MOST_ROUNDS_IF_LARGE if large else MOST_ROUNDS):
        optimum, error = _round(problem, card, rates, share, worth)
        rates, share, worth = optimum.rates, optimum.share, None
        if error <= (SETTLED_IF_LARGE if large else SETTLED):
            break
    return optimum


def _round(problem: Problem, card: Card, rates: Floats, share: Floats, worth: Floats | None) -> tuple[Optimum, float]:
    """The next optimum, and about how much of the margin is still to be gained."""
    prices = card.prices(rates)
    demand, unit_margin = problem.demand(prices), problem.unit_margin(prices)
    competing, short = contested(problem, _most_demand(problem, card))
    share = np.where(competing, share, unit_margin > 0) * (demand > 0)
    worth = unit_margin if worth is None else worth
    choosing = competing & (demand > 0)

    with modelling():
        free = Prices.of(card.singles)
        start = _positions(free, rates)
        step = free.position - start
        moves = card.spread @ free.spread
        response = sp.diags_array(share) @ problem.response
        gradient = problem.net_periods * share * demand + response.T @ unit_margin
        bend = moves.T @ _curvature(problem, response, np.diff(moves.indptr) > 0) @ moves
        steps, jumps = _steps(problem, card, share, rates)
        steps = steps @ free.spread
        bend = sp.csc_array(bend + steps.T @ steps)
        linear = moves.T @ gradient - 2 * steps.T @ jumps + 2 * bend @ start
        margin = linear @ free.position - cp.quad_form(free.position, (bend + bend.T) / 2, assume_PSD=True)

        constraints: Constraints = dict(free.constraints)
        if choosing.any():
            part, now = problem.part(choosing, short), share[choosing]
            sold = cp.Variable(part.size, bounds=[0 * now, demand[choosing]])  # at this round's starting prices
            margin += worth[choosing] @ sold
            constraints |= _capacity(part, sold, response[choosing] @ moves, step)
        solvers = (QUICK_PIQP, *LIBRARY_SOLVERS) if problem.size > LARGE else LIBRARY_SOLVERS
        duals = maximise(part if choosing.any() else problem, margin, constraints, solvers)

    bid_prices, before = np.zeros(len(problem.capacity)), share.copy()
    if choosing.any():
        share[choosing] = np.clip(sold.value / demand[choosing], 0, 1)
        share = np.where(share * demand < 10 * NUDGE * np.minimum(demand, 1), 0.0, share)
        bid_prices[short] = np.where(duals[CAPACITY] > 1e-5 * problem.money_scale, duals[CAPACITY], 0.0)
    bid_prices = valid_bid_prices(problem, bid_prices)
    rates = _with_idle_rates(problem, card, free.value(), np.maximum(share, before) * demand, bid_prices)

    prices, earlier = card.prices(rates), prices
    after, surplus = problem.demand(prices), problem.unit_margin(prices) - problem.hurdles(bid_prices)
    share = np.where(choosing, share, surplus > 0) * (after > 0)
    missed = after * (np.maximum(surplus, 0) - share * surplus)
    unforeseen = np.abs(share - before) * problem.net_periods * np.maximum(after, demand)
    error = missed.sum() + unforeseen @ (np.abs(prices - earlier) + 1e-3 * prices)
    if problem.cross is not None:
        error += (problem.net_periods * problem.forecast) @ ((prices - earlier) ** 2 / problem.reference)
    order_duals = free.order_duals(duals) if RATE_ORDER in duals else np.zeros(len(card.order.gap))
    scale = problem.margin(prices, share * after) + problem.money_scale
    return Optimum(rates, share, bid_prices, order_duals), float(error / abs(scale))


def _capacity(part: Problem, sold: cp.Variable, response: sp.csr_array, step: cp.Expression) -> Constraints:
    """Rate moves change the load, which is the same as changing the capacity the other way."""
    load = part.usage[:, part.footprint] @ response
    return within_capacity(part, sold, part.footprint, part.capacity + NUDGE - load @ step)


def _positions(free: Prices, rates: Floats) -> Floats:
    widths = free.spread.sum(axis=0)
    return free.spread.T @ (rates - free.problem.floor) / np.where(widths > 0, widths**2, 1)


def _most_demand(problem: Problem, card: Card) -> Floats:
    low, high = (card.prices(side) / problem.reference - 1 for side in (card.singles.floor, card.singles.ceiling))
    sent = 0 if problem.cross is None else problem.cross.maximum(0) @ high + problem.cross.minimum(0) @ low
    return problem.forecast * np.maximum(1 - problem.elasticity * low + sent, 0)


def _curvature(problem: Problem, response: sp.csr_array, moving: Mask) -> sp.csr_array:
    """The margin's quadratic part, negated. Where cross effects outweigh a stay's own, its diagonal is raised until
    it dominates. That only shortens the round's step, and keeps the QP convex.
    """
    exact = -sp.diags_array(problem.net_periods * moving) @ response @ sp.diags_array(1.0 * moving)
    if problem.cross is None:
        return sp.csr_array(exact)
    own = exact.diagonal()
    crossing = (exact + exact.T) / 2 - sp.diags_array(own)
    size = np.sqrt(own + abs(crossing).sum(axis=1)) + 1e-30
    return sp.csr_array(crossing + sp.diags_array(np.maximum(own, size * (abs(crossing) @ (1 / size)))))


def _steps(problem: Problem, card: Card, share: Floats, rates: Floats) -> tuple[sp.csr_array, Floats]:
    """Weighted steps in rate / reference from one night to the next, as a matrix and at these rates.

    Nights that are sold together have only their sum well determined, and would zig-zag. A step is charged for in
    proportion to the stays that span it, so that nights which are sold apart are priced apart.
    """
    first, second = card.smoothed
    weight = sp.diags_array(problem.net_periods * share * problem.forecast * (problem.elasticity + 0.1))
    together = (weight @ sp.diags_array(1 / problem.reference) @ card.spread[:, first]).multiply(card.spread[:, second])
    reference = card.singles.reference
    size = np.sqrt(SMOOTHING * together.sum(axis=0) * reference[first] * reference[second])
    rows = np.tile(np.arange(len(first)), 2)
    entries = (np.r_[-size / reference[first], size / reference[second]], (rows, np.r_[first, second]))
    steps = sp.csr_array(entries, shape=(len(first), len(rates)))
    return steps, steps @ rates


def _with_idle_rates(problem: Problem, card: Card, rates: Floats, sales: Floats, bid_prices: Floats) -> Floats:
    """A rate that sells nothing takes the one that is best for a single night at its bid price."""
    singles, order = card.singles, card.order
    idle = card.spread.T @ (sales + problem.interacting) == 0
    least = order.raised(np.where(idle, singles.floor, rates))
    greatest = order.lowered(np.where(idle, singles.ceiling, rates))
    wanted = np.where(idle, singles.best_prices(singles.hurdles(bid_prices)), rates)
    return np.where(idle, order.fit(wanted, least, np.maximum(least, greatest)), rates)
