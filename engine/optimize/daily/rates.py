"""The best free rates, by sequential QP.

Each stay sells a `share` of its demand. With the shares fixed, the margin is a concave quadratic in the rates. Each
round solves that QP together with a first-order change in the shares of the stays that compete for rooms, so the
rounds settle at a local optimum of the model in `model.py`. A stay past its null price is left out of the next round.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Mask, sum_by
from ..certificate import valid_bid_prices
from ..model import CAPACITY, RATE_ORDER, Constraints, Prices, maximise, within_capacity
from ..problem import Problem
from ..solvers.backend import LIBRARY_SOLVERS, PIQP, Solver, modelling
from .banding import banded_curvature, banded_rows
from .card import Card
from .pooling import Pools, contested

SMOOTHING = 0.2
THIN_NIGHTS = (
    0.2  # of its lane's mean, added to each step's weight, so that a night with little demand follows the rest
)
SAFE = 1.3  # times the hurdle
NUDGE = 1e-6  # of a room: with a little more capacity, the duals are the lowest that are valid
LARGE = 1500  # stays
FEWEST_ROUNDS, MOST_ROUNDS, ROUND_BUDGET = 3, 10, 3000  # the budget is in stays times rounds
SETTLED, SETTLED_IF_LARGE = 1e-6, 3e-4  # of the margin
ROUGH, PRECISE = 0.1, 1e-6  # PIQP's tolerance on a large card: in a first round, which only starts the next, and after


@dataclass(frozen=True, eq=False)
class Optimum:
    rates: Floats
    share: Floats
    bid_prices: Floats
    order_duals: Floats


def local_optimum(
    problem: Problem, card: Card, optimum: Optimum, worth: Floats | None = None, smoothing: float = SMOOTHING
) -> Optimum:
    """From rates that keep the card's rules. `worth` is what the first round takes a denied sale to lose."""
    large = problem.size > LARGE
    for _ in range(np.clip(ROUND_BUDGET // problem.size, FEWEST_ROUNDS, MOST_ROUNDS)):
        optimum, error = _round(problem, card, optimum, worth, smoothing)
        worth = None
        if error <= (SETTLED_IF_LARGE if large else SETTLED):
            break
    return optimum


def _round(
    problem: Problem, card: Card, last: Optimum, worth: Floats | None, smoothing: float
) -> tuple[Optimum, float]:
    """The next optimum, and about how much of the margin is still to be gained."""
    rates, share, prices = last.rates, last.share, card.prices(last.rates)
    demand, unit_margin = problem.demand(prices), problem.unit_margin(prices)
    pools = Pools.of(problem, _most_demand(problem, card), demand > 0)
    choosing = competing = pools.products
    share = np.where(competing, share, unit_margin > 0) * (demand > 0)
    rough = worth is not None and problem.size > LARGE and competing.any()
    worth = unit_margin if worth is None else worth
    if simplified := problem.size > LARGE and problem.cross is None:
        # A stay that is well above its hurdle is accepted whole, if all such stays fit at these rates.
        safe = (share > 0.99) & (unit_margin > SAFE * problem.hurdles(last.bid_prices))
        choosing = competing & (~safe | contested(problem, demand * safe)[0])
        share = np.where(competing & ~choosing, 1.0, share)

    with modelling():
        free = Prices.of(card.singles)
        start = _positions(free, rates)
        step = free.position - start
        moves = card.spread @ free.spread
        response = sp.diags_array(share) @ problem.response
        gradient = problem.net_periods * share * demand + response.T @ unit_margin
        bend = card.spread.T @ _curvature(problem, response, np.diff(moves.indptr) > 0) @ card.spread
        bend = free.spread.T @ (banded_curvature(bend, card.night) if simplified else bend) @ free.spread
        steps = np.sqrt(smoothing) * _steps(problem, card)
        steps, jumps = steps @ free.spread, steps @ rates
        bend = sp.csc_array(bend + steps.T @ steps)
        linear = moves.T @ gradient - 2 * steps.T @ jumps + 2 * bend @ start
        margin = linear @ free.position - cp.quad_form(free.position, (bend + bend.T) / 2, assume_PSD=True)

        constraints: Constraints = dict(free.constraints)
        part = problem
        if competing.any():
            # Sales are counted at the round's starting prices. What the step adds to them is taken off the capacity.
            part = pools.problem
            usage, chosen = part.usage[:, part.footprint], choosing[competing]
            left = part.capacity + NUDGE - usage @ (demand[competing] * ~chosen)
            load = usage @ (response[competing] @ card.spread)
            load = banded_rows(load, pools.mean(card.resource_night), card.night) if simplified else load
            left = left - (load @ free.spread) @ step
            most = np.append(demand[choosing], 0.0)  # CVXPY has no empty variables
            sold = cp.Variable(len(most), bounds=[0 * most, most + NUDGE * (most == 0)])
            margin += np.append(worth[choosing], -1.0) @ sold
            constraints |= within_capacity(part, sold, np.append(part.footprint[chosen], 0), left)
        solvers = (_piqp(ROUGH if rough else PRECISE), *LIBRARY_SOLVERS) if problem.size > LARGE else LIBRARY_SOLVERS
        duals = maximise(part, margin, constraints, solvers)

    bid_prices, before = np.zeros(len(problem.capacity)), share.copy()
    if competing.any():
        share[choosing] = np.clip(sold.value[:-1] / demand[choosing], 0, 1)
        share = np.where(choosing & (share * demand < np.minimum(30 * NUDGE, demand / 2)), 0.0, share)
        bid_prices = np.where(duals[CAPACITY] > 1e-5 * problem.money_scale, duals[CAPACITY], 0.0) @ pools.members
    bid_prices[:] = valid_bid_prices(problem, bid_prices.round(4))  # the nudge shows in the digits after these
    rates = _with_idle_rates(problem, card, free.value(), np.maximum(share, before) * demand, bid_prices)

    prices, earlier = card.prices(rates), prices
    after, surplus = problem.demand(prices), problem.unit_margin(prices) - problem.hurdles(bid_prices)
    share = np.where(choosing, share, surplus > 0) * (after > 0)
    missed = after * (np.maximum(surplus, 0) - share * surplus)
    unforeseen = np.abs(share - before) * problem.net_periods * np.maximum(after, demand)
    error = missed.sum() + unforeseen @ (np.abs(prices - earlier) + 1e-3 * prices)
    if -np.minimum(surplus, 0) @ (after * (competing & ~choosing)) > problem.money_scale:
        error = np.inf  # stays that could not be denied have pushed a bid price too high
    if problem.cross is not None:
        error += (problem.net_periods * problem.forecast) @ ((prices - earlier) ** 2 / problem.reference)
    order_duals = free.order_duals(duals) if RATE_ORDER in duals else np.zeros(len(card.order.gap))
    scale = problem.margin(prices, share * after) + problem.money_scale
    return Optimum(rates, share, bid_prices, order_duals), np.inf if rough else float(error / abs(scale))


def _piqp(tolerance: float) -> Solver:
    absolute = dict.fromkeys(["eps_abs", "eps_duality_gap_abs"], tolerance)
    return replace(PIQP, options=absolute | dict.fromkeys(["eps_rel", "eps_duality_gap_rel"], tolerance / 100))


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


def _steps(problem: Problem, card: Card) -> sp.csr_array:
    """Weighted steps in rate / reference from one night to the next.

    Nights that are sold together have only their sum well determined, and would zig-zag. A step is charged for in
    proportion to the stays that span it, so that nights which are sold apart are priced apart.
    """
    first, second = card.smoothed
    bend = problem.net_periods * problem.forecast * (problem.elasticity + 0.1) / problem.reference
    together = card.spread[:, first].multiply(card.spread[:, second]).T @ (bend * (card.stays.length - 1))
    reference, lane = card.singles.reference, card.own_cell[first] % card.stays.lanes
    together *= reference[first] * reference[second]
    together += THIN_NIGHTS * sum_by(lane, together, card.stays.lanes)[lane] / card.stays.nights
    size = np.sqrt(together)
    rows = np.tile(np.arange(len(first)), 2)
    entries = (np.r_[-size / reference[first], size / reference[second]], (rows, np.r_[first, second]))
    return sp.csr_array(entries, shape=(len(first), len(reference)))


def _with_idle_rates(problem: Problem, card: Card, rates: Floats, sales: Floats, bid_prices: Floats) -> Floats:
    """A rate that sells nothing takes the one that is best for a single night at its bid price."""
    singles, order = card.singles, card.order
    idle = card.spread.T @ (sales + problem.interacting) == 0
    least = order.raised(np.where(idle, singles.floor, rates))
    greatest = order.lowered(np.where(idle, singles.ceiling, rates))
    wanted = np.where(idle, singles.best_prices(singles.hurdles(bid_prices)), rates)
    return np.where(idle, order.fit(wanted, least, np.maximum(least, greatest)), rates)
