"""Complements, non-concave revenue and linked prices: a local search, a true bound, and SCIP where it is small."""

import logging
import time
from contextlib import suppress

import numpy as np

from ..arrays import Floats, Mask, any_by
from ..bid_prices import lower_bid_prices
from ..certificate import OPTIMAL_GAP
from ..parts import Parts
from ..problem import Problem, Solution
from ..solvers.backend import SolverFailed, first_success
from ..substitutes import concave
from ..substitutes.concavity import concavity_shift
from .linked_bound import best_rates
from .scip import solve_globally
from .sequential_qp import SMALL, Iterate, local_optimum, nudged_bid_prices

log = logging.getLogger(__name__)

MOST_FOR_SCIP = 60  # products in a part


def search(problem: Problem, feasible: Floats, time_limit: float) -> Solution:
    """`feasible` are prices at which some plan exists. SCIP runs for at most `time_limit` seconds in all."""
    parts = Parts.of(problem)
    plan, bounds = _search_locally(problem, parts, feasible)
    solver = "sequential QP"

    margins, sizes = _margins(problem, parts, plan), parts.totals(np.ones(problem.size))
    unproven = (bounds - margins > OPTIMAL_GAP / 2 * np.abs(bounds)) & (sizes > 0) & (sizes <= MOST_FOR_SCIP)
    queue = sorted(np.flatnonzero(unproven), key=lambda part: margins[part] - bounds[part])
    prices, sales, improved = plan.prices.copy(), plan.sales.copy(), False
    deadline = time.monotonic() + time_limit
    for done, part in enumerate(queue):
        if (left := deadline - time.monotonic()) <= 0:
            log.info("The time limit left %d parts unsearched by SCIP", len(queue) - done)
            break
        products, resources = parts.members(np.arange(parts.count) == part)
        result = solve_globally(problem.part(products, resources), max(left / (len(queue) - done), min(left, 2.0)))
        log.info("SCIP bounded a part of %d products at %.2f", sizes[part], result.upper_bound)
        if result.upper_bound >= margins[part] - OPTIMAL_GAP / 2 * abs(margins[part]):  # else it is no bound
            bounds[part] = min(bounds[part], max(result.upper_bound, margins[part]))
        solver = "SCIP and sequential QP"
        if result.prices is not None and result.sales is not None:
            prices[products], sales[products], improved = result.prices, result.sales, True
    if improved or problem.size <= SMALL:
        # SCIP's plan is feasible only to its tolerance and has no duals. A local search from it mends both.
        with suppress(SolverFailed):
            plan = _better(problem, parts, plan, local_optimum(problem, prices, sales, precise=True))
        with suppress(SolverFailed):
            plan = _raise_unsold(problem, parts, plan)

    bid_prices = lower_bid_prices(problem, plan.sales, plan.bid_prices, lambda: nudged_bid_prices(problem, plan))
    return Solution(plan.prices, plan.sales, bid_prices, float(bounds.sum()), solver)


def _search_locally(problem: Problem, parts: Parts, feasible: Floats) -> tuple[Iterate, Floats]:
    """The best plan from a few starts, and an upper bound for each part."""
    easier = concave.relaxed(problem)
    shift = concavity_shift(easier)
    relaxation = first_success(lambda solver: concave.optimum(easier, shift, solver))
    bounds = parts.totals(relaxation.bound, relaxation.bid_prices * problem.capacity)
    try:
        plan = local_optimum(problem, problem.nearest_allowed(relaxation.prices))
    except SolverFailed:
        log.info("No plan lies near the relaxation's prices, so the search starts from feasible ones")
        plan = local_optimum(problem, feasible)

    small, stuck = problem.size <= SMALL, False
    if problem.interacting.any():
        for start in (feasible, problem.ceiling) if small else ():
            with suppress(SolverFailed):
                plan = _better(problem, parts, plan, local_optimum(problem, start))
    elif problem.links is not None:
        # A restart is kept or dropped for a whole part, and over a large one it loses more than it gains.
        restarts = 3 if small else 1 if parts.totals(np.ones(problem.size)).max() <= SMALL else 0
        for tries_left in reversed(range(restarts + 1)):
            prices, shares = best_rates(problem, problem.links, plan.bid_prices, plan.order_duals)
            bounds = np.minimum(bounds, parts.totals(shares, plan.bid_prices * problem.capacity))
            before = problem.margin(plan.prices, plan.sales)
            if stuck or not tries_left or bounds.sum() - before <= OPTIMAL_GAP / 2 * abs(before):
                break
            with suppress(SolverFailed):
                plan = _better(problem, parts, plan, local_optimum(problem, problem.nearest_allowed(prices)))
            stuck = problem.margin(plan.prices, plan.sales) - before <= OPTIMAL_GAP * abs(before)
    return plan, bounds


def _raise_unsold(problem: Problem, parts: Parts, plan: Iterate) -> Iterate:
    """The margin is blind to the price of what is not sold, so a search can leave it anywhere. Left low, it would
    also understate what one more unit is worth. So it rises to its ceiling or its null price, unless that costs margin.
    """
    held = plan.sales > 0
    if problem.cross is not None:
        held |= problem.cross.minimum(0).T @ problem.forecast < 0
    if (links := problem.links) is not None:
        held = any_by(links.group, held, links.count)[links.group]
    to_null = problem.reference * problem.relative_demand(plan.prices) / np.maximum(problem.elasticity, 1e-12)
    wanted = np.minimum(plan.prices + to_null, problem.ceiling)
    low = ~held & (wanted > plan.prices * (1 + 1e-6))
    if not low.any():
        return plan
    start = problem.nearest_allowed(np.where(low, wanted, plan.prices))
    raised = local_optimum(problem, start, plan.sales, precise=True)
    return _better(problem, parts, plan, raised, leeway=OPTIMAL_GAP / 100)


def _margins(problem: Problem, parts: Parts, plan: Iterate) -> Floats:
    return parts.totals(problem.unit_margin(plan.prices) * plan.sales)


def _better(problem: Problem, parts: Parts, one: Iterate, other: Iterate, leeway: float | None = None) -> Iterate:
    """For each part, the plan that earns more. With `leeway`, `other` wins unless it earns that share less."""
    first, second = _margins(problem, parts, one), _margins(problem, parts, other)
    products, resources = parts.members(second > first if leeway is None else second >= first - leeway * np.abs(first))
    return Iterate(
        np.where(products, other.prices, one.prices),
        np.where(products, other.sales, one.sales),
        np.where(resources, other.bid_prices, one.bid_prices),
        np.where(_edges_of(problem, products), other.order_duals, one.order_duals),
    )


def _edges_of(problem: Problem, products: Mask) -> Mask:
    if (links := problem.links) is None:
        return np.zeros(0, bool)
    return any_by(links.group, products, links.count)[links.upper]
