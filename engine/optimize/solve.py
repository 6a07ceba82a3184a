"""Recognising a problem's structure, and giving each part to the method that is exact for it, if one is."""

import logging
from dataclasses import replace

import numpy as np

from .arrays import Floats, Mask, any_by, max_by, min_by
from .independent import separable
from .nonconvex.search import search
from .parts import Parts
from .problem import Problem, Solution
from .substitutes import concave
from .substitutes.concavity import concavity_shift
from .substitutes.domain import prices_that_fit, require_fit, with_finite_ceilings, withdraw

log = logging.getLogger(__name__)


def solve_problem(problem: Problem, start: Floats | None = None, time_limit: float = 20.0) -> Solution:
    """Raises Oversold or Unbounded when there is no answer. `start` is bid prices to begin from."""
    if not _coupled(problem).any():
        return _solve_independent(problem, start)
    live = problem.interacting | (problem.forecast > 0)
    prices, sales = np.zeros(problem.size), np.zeros(problem.size)
    core = _solve_live(_tightened(problem).part(live, np.ones(len(problem.capacity), bool)), time_limit)
    prices[live], sales[live] = core.prices, core.sales
    withdrawn = None if core.withdrawn is None else np.flatnonzero(live)[core.withdrawn]
    return replace(
        core, prices=_price_the_rest(problem, live, prices, core.bid_prices), sales=sales, withdrawn=withdrawn
    )


def _coupled(problem: Problem) -> Mask:
    return problem.interacting if problem.links is None else problem.interacting | problem.links.linked


def _solve_independent(problem: Problem, start: Floats | None = None) -> Solution:
    problem = replace(problem, cross=None, links=None)
    if not problem.rationing:
        require_fit(problem, np.clip(problem.null_price, problem.floor, problem.ceiling))
    return separable.solve(problem, start)


def _tightened(problem: Problem) -> Problem:
    """The same problem, with each bound as tight as the links make it."""
    if (links := problem.links) is None:
        return problem
    least, greatest = links.span(problem.floor, problem.ceiling)
    greatest = np.where(greatest > least * (1 + 1e-8), greatest, least)
    return replace(problem, floor=links.prices(least), ceiling=links.prices(greatest))


def _solve_live(problem: Problem, time_limit: float) -> Solution:
    if not _coupled(problem).any():
        return _solve_independent(problem)
    problem, withdrawn, feasible = withdraw(with_finite_ceilings(problem))
    if not problem.rationing:
        feasible = prices_that_fit(problem)
    elif problem.cross is not None:
        # A substitute with no demand of its own loses nothing at its ceiling, and sends the others most from there.
        idle = (problem.forecast == 0) & ~_hard_products(problem, np.zeros(problem.size))
        problem = replace(problem, floor=np.where(idle, problem.ceiling, problem.floor))
        feasible = np.maximum(feasible, problem.floor)

    parts = Parts.of(problem)
    hard = parts.totals(_hard_products(problem, concavity_shift(problem))) > 0
    coupled = hard | (parts.totals(problem.interacting) > 0)
    prices, sales, bid_prices = np.zeros(problem.size), np.zeros(problem.size), np.zeros(len(problem.capacity))
    solutions = []
    for chosen in (hard, coupled & ~hard, ~coupled):
        products, resources = parts.members(chosen)
        if not products.any():
            continue
        part = problem.part(products, resources)
        if chosen is hard:
            solution = search(part, feasible[products], time_limit)
        elif part.interacting.any():
            solution = concave.solve(concave.relaxed(part))  # nothing is lost: what it relaxes is fixed here
        else:
            solution = _solve_independent(part)
        prices[products], sales[products], bid_prices[resources] = solution.prices, solution.sales, solution.bid_prices
        log.info("%d products in %d separate parts: %s", part.size, chosen.sum(), solution.solver)
        solutions.append(solution)
    bound = sum(solution.upper_bound for solution in solutions)
    names = ", ".join(dict.fromkeys(solution.solver for solution in solutions))
    return separable.serve_free_demand(
        problem, Solution(prices, sales, bid_prices, bound, names, np.flatnonzero(withdrawn))
    )


def _hard_products(problem: Problem, shift: Floats) -> Mask:
    """Products that no exact QP covers: free linked rates, complements, and those whose revenue is not concave."""
    hard = shift > 0
    if problem.links is not None:
        hard |= problem.links.linked & (problem.ceiling > problem.floor)
    if problem.cross is not None and problem.rationing:
        hard |= (problem.cross.minimum(0).T @ problem.forecast < 0) & (problem.ceiling > problem.floor)
    return hard


def _price_the_rest(problem: Problem, live: Mask, prices: Floats, bid_prices: Floats) -> Floats:
    """Products with no demand take the price that the bid prices call for, as far as the links allow."""
    hurdles = problem.hurdles(bid_prices)
    if (links := problem.links) is None:
        return np.where(live, prices, problem.best_prices(hurdles))
    settled = any_by(links.group, live, links.count)
    # Tied products agree on a rate first, and then keep all their bounds, so one that does not bind has no say.
    ideal = replace(problem, floor=np.zeros(problem.size), ceiling=np.full(problem.size, np.inf)).best_prices(hurdles)
    floor = max_by(links.group, problem.floor / links.scale, links.count)
    ceiling = min_by(links.group, problem.ceiling / links.scale, links.count)
    wanted = np.clip(
        links.average(ideal, np.ones(problem.size)), np.minimum(floor, ceiling), np.maximum(floor, ceiling)
    )
    rates = np.where(settled, links.rates(np.where(live, prices, 0.0)), wanted)
    low, high = links.bounds(problem.floor, problem.ceiling)
    least, greatest = links.raised(np.where(settled, rates, low)), links.lowered(np.where(settled, rates, high))
    return links.prices(np.where(settled, rates, links.fit(rates, least, greatest)))
