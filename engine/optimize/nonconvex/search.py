"""Complements, non-concave revenue and linked prices: a local search, a true bound, and SCIP where it is small."""

import time
from contextlib import suppress

import numpy as np

from ..arrays import Floats, Mask, any_by, max_by
from ..bid_prices import NUDGE, lower_of
from ..certificate import OPTIMAL_GAP
from ..parts import Parts
from ..prices import keep_links
from ..problem import Problem, Solution
from ..solvers.backend import SolverFailed, first_success
from ..substitutes import concave
from ..substitutes.concavity import concavity_shift
from .linked_bound import best_rates
from .scip import solve_globally
from .sequential_qp import SMALL, Point, climb, with_more_room

MOST_FOR_SCIP = 60  # products in a part


def search(problem: Problem, feasible: Floats, time_limit: float) -> Solution:
    """`feasible` are prices at which some plan exists. SCIP runs for at most `time_limit` seconds in all."""
    parts = Parts.of(problem)
    point, bounds = _search_locally(problem, parts, feasible)
    solver = "sequential QP"

    margins, sizes = _margins(problem, parts, point), parts.totals(np.ones(problem.size))
    unproven = (bounds - margins > OPTIMAL_GAP / 2 * np.abs(bounds)) & (sizes > 0) & (sizes <= MOST_FOR_SCIP)
    queue = sorted(np.flatnonzero(unproven), key=lambda part: margins[part] - bounds[part])
    prices, sales, improved = point.prices.copy(), point.sales.copy(), False
    deadline = time.monotonic() + time_limit
    for done, part in enumerate(queue):
        if (left := deadline - time.monotonic()) <= 0:
            break
        products, resources = parts.members(np.arange(parts.count) == part)
        result = solve_globally(problem.part(products, resources), max(left / (len(queue) - done), min(left, 2.0)))
        if result.upper_bound >= margins[part] - OPTIMAL_GAP / 2 * abs(margins[part]):  # else it is no bound
            bounds[part] = min(bounds[part], max(result.upper_bound, margins[part]))
        solver = "SCIP and sequential QP"
        if result.prices is not None and result.sales is not None:
            prices[products], sales[products], improved = result.prices, result.sales, True
    if improved or problem.size <= SMALL:
        # SCIP's plan is feasible only to its tolerance and has no duals. A climb from it mends both.
        with suppress(SolverFailed):
            point = _better(problem, parts, point, climb(problem, prices, sales, finely=True))
        with suppress(SolverFailed):
            point = _raise_unsold(problem, parts, point)

    bid_prices = lower_of(problem, point.sales, point.bid_prices, lambda: with_more_room(problem, point, NUDGE))
    return Solution(point.prices, point.sales, bid_prices, float(bounds.sum()), solver)


def _search_locally(problem: Problem, parts: Parts, feasible: Floats) -> tuple[Point, Floats]:
    """The best plan from a few starts, and an upper bound for each part."""
    easier = concave.relaxed(problem)
    shift = concavity_shift(easier)
    relaxation = first_success(lambda solver: concave.optimum(easier, shift, solver))
    bounds = parts.totals(relaxation.bound, relaxation.bid_prices * problem.capacity)
    try:
        point = climb(problem, keep_links(problem, relaxation.prices))
    except SolverFailed:
        point = climb(problem, feasible)

    small, stuck = problem.size <= SMALL, False
    if problem.interacting.any():
        for start in (feasible, problem.ceiling) if small else ():
            with suppress(SolverFailed):
                point = _better(problem, parts, point, climb(problem, start))
    elif problem.links is not None:
        for tries_left in reversed(range(4 if small else 2)):
            prices, shares = best_rates(problem, problem.links, point.bid_prices, point.edge_worth)
            bounds = np.minimum(bounds, parts.totals(shares, point.bid_prices * problem.capacity))
            before = problem.margin(point.prices, point.sales)
            if stuck or not tries_left or bounds.sum() - before <= OPTIMAL_GAP / 2 * abs(before):
                break
            with suppress(SolverFailed):
                point = _better(problem, parts, point, climb(problem, keep_links(problem, prices)))
            stuck = problem.margin(point.prices, point.sales) - before <= OPTIMAL_GAP * abs(before)
    return point, bounds


def _raise_unsold(problem: Problem, parts: Parts, point: Point) -> Point:
    """The margin is blind to the price of what is not sold, so a search can leave it anywhere. Left low, it would
    also understate what one more unit is worth. So it rises to its ceiling or its null price, unless that costs margin.
    """
    held = point.sales > 0
    if problem.cross is not None:
        held |= problem.cross.minimum(0).T @ problem.forecast < 0
    if (links := problem.links) is not None:
        held = any_by(links.group, held, links.count)[links.group]
    to_null = problem.reference * problem.relative_demand(point.prices) / np.maximum(problem.elasticity, 1e-12)
    wanted = np.minimum(point.prices + to_null, problem.ceiling)
    low = ~held & (wanted > point.prices * (1 + 1e-6))
    if not low.any():
        return point
    raised = climb(problem, keep_links(problem, np.where(low, wanted, point.prices)), point.sales, finely=True)
    return _better(problem, parts, point, raised, leeway=OPTIMAL_GAP / 100)


def _margins(problem: Problem, parts: Parts, point: Point) -> Floats:
    return parts.totals(problem.unit_margin(point.prices) * point.sales)


def _better(problem: Problem, parts: Parts, one: Point, other: Point, leeway: float | None = None) -> Point:
    """For each part, the plan that earns more. With `leeway`, `other` wins unless it earns that share less."""
    first, second = _margins(problem, parts, one), _margins(problem, parts, other)
    products, resources = parts.members(second > first if leeway is None else second >= first - leeway * np.abs(first))
    return Point(
        np.where(products, other.prices, one.prices),
        np.where(products, other.sales, one.sales),
        np.where(resources, other.bid_prices, one.bid_prices),
        np.where(_edges_of(problem, products), other.edge_worth, one.edge_worth),
    )


def _edges_of(problem: Problem, products: Mask) -> Mask:
    if (links := problem.links) is None:
        return np.zeros(0, bool)
    return max_by(links.group, 1.0 * products, links.count)[links.upper] > 0
