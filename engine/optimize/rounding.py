"""Rounding a plan's prices, and planning the sales again at the rounded ones."""

from dataclasses import replace

import numpy as np

from .arrays import Floats, any_by
from .failures import Oversold
from .independent import separable
from .links import Grid
from .neighbours import better_neighbours
from .parts import Parts
from .problem import Problem, Solution
from .solve import solve_problem
from .substitutes.domain import require_fit

MOST_ATTEMPTS = 5


def round_solution(problem: Problem, solution: Solution, grid: Grid) -> Solution:
    """The bid prices and the bound are kept. The sales LP has duals too, but they take every rate as frozen, so a
    fraction of a room left over by rounding would swing them between 0 and a whole rate.
    """
    grid = grid.between(*problem.rate_links.bounds(problem.floor, problem.ceiling))
    selling = problem
    if solution.withdrawn is not None:
        selling = problem.without(np.isin(np.arange(problem.size), solution.withdrawn))
    if problem.rationing:
        prices, sales = _best_rounded(selling, solution, grid)
    else:
        prices = _fitted_without_rationing(problem, solution, grid)
        sales = selling.demand(prices)
    return replace(solution, prices=prices, sales=sales)


def _best_rounded(problem: Problem, solution: Solution, grid: Grid) -> tuple[Floats, Floats]:
    """The prices and sales of the nearest round figures or, in each part where they earn more, of their neighbours."""
    links = problem.rate_links
    least, greatest = links.span(problem.floor, problem.ceiling, grid)
    wanted = links.rates(solution.prices)

    def with_sales(rates: Floats) -> Solution:
        prices = links.prices(rates)
        return replace(separable.solve(problem.at_prices(prices), solution.bid_prices, least=False), prices=prices)

    rates = _below_null_prices(problem, solution, links.fit(wanted, least, greatest, grid), least, grid)
    down = np.minimum(np.maximum(links.lowered(wanted, grid), least), rates)
    up = np.maximum(np.minimum(links.raised(wanted, grid), greatest), rates)
    nearest = with_sales(rates)
    moved = np.select(better_neighbours(problem, nearest, down, up), [down, up], rates)
    if np.array_equal(moved, rates):
        return nearest.prices, nearest.sales

    other, parts = with_sales(_below_null_prices(problem, solution, moved, least, grid)), Parts.of(problem)
    before, after = (parts.totals(problem.unit_margin(plan.prices) * plan.sales) for plan in (nearest, other))
    better = parts.members(after > before + 1e-9 * np.abs(before))[0]
    return np.where(better, other.prices, nearest.prices), np.where(better, other.sales, nearest.sales)


def _below_null_prices(problem: Problem, solution: Solution, rates: Floats, least: Floats, grid: Grid) -> Floats:
    """Past its null price a product would send its substitutes demand that it never had, so such rates step down."""
    links = problem.rate_links
    watched = problem.interacting & (problem.forecast > 0) & (problem.relative_demand(solution.prices) >= -1e-7)
    while (past := watched & (problem.relative_demand(links.prices(rates)) < -1e-7)).any():
        stepped = np.where(any_by(links.group, past, links.count), rates - grid.step, rates)
        lowered = np.maximum(links.lowered(stepped, grid), least)
        if (lowered >= rates).all():
            break
        rates = lowered
    return rates


def _fitted_without_rationing(problem: Problem, solution: Solution, grid: Grid) -> Floats:
    """With no way to deny demand, rounding down could oversell, so rates go up. That can still oversell, under a
    ceiling or through a substitute. Then price again, with room to spare.
    """
    links = problem.rate_links
    least, greatest = links.span(problem.floor, problem.ceiling, grid)

    def rounded_up(plan: Solution) -> Floats:
        return links.prices(links.fit(grid.up(links.rates(plan.prices)), least, greatest, grid))

    prices, tighter = (
        rounded_up(solution),
        replace(problem, ceiling=np.minimum(problem.ceiling, links.prices(greatest))),
    )
    for attempt in range(MOST_ATTEMPTS):
        try:
            require_fit(problem, prices)
            return prices
        except Oversold as oversold:
            tighter = replace(tighter, capacity=np.maximum(tighter.capacity - attempt * oversold.excess, 0))
            prices = rounded_up(solve_problem(tighter, time_limit=0))
    require_fit(problem, prices)
    return prices
