"""Rounding a plan's prices, and planning the sales again at the rounded ones."""

from dataclasses import replace

import numpy as np

from .arrays import Floats, any_by
from .failures import Oversold
from .independent import separable
from .links import Grid, Links
from .problem import Problem, Solution
from .solve import solve_problem
from .substitutes.domain import require_fit

MOST_ATTEMPTS = 5


def round_solution(problem: Problem, solution: Solution, grid: Grid) -> Solution:
    """The bid prices and the bound are kept. The sales LP has duals too, but they take every rate as frozen, so a
    fraction of a room left over by rounding would swing them between 0 and a whole rate.
    """
    prices = _round_prices(problem, solution, grid)
    if not problem.rationing:
        prices = _fitted_without_rationing(problem, prices, grid)
    fixed = problem.at_prices(prices)
    if solution.withdrawn is not None:
        fixed = fixed.without(np.isin(np.arange(problem.size), solution.withdrawn))
    if not problem.rationing:
        return replace(solution, prices=prices, sales=fixed.forecast)
    return replace(solution, prices=prices, sales=separable.solve(fixed, solution.bid_prices, least=False).sales)


def _fitted_without_rationing(problem: Problem, prices: Floats, grid: Grid) -> Floats:
    """Rounding up can still oversell, under a ceiling or through a substitute. Then price again, with room to spare."""
    links = problem.rate_links
    highest = links.prices(links.span(problem.floor, problem.ceiling, _usable(problem, links, grid))[1])
    tighter = replace(problem, ceiling=np.minimum(problem.ceiling, highest))
    for attempt in range(MOST_ATTEMPTS):
        try:
            require_fit(problem, prices)
            return prices
        except Oversold as oversold:
            tighter = replace(tighter, capacity=np.maximum(tighter.capacity - attempt * oversold.excess, 0))
            prices = _round_prices(problem, solve_problem(tighter, time_limit=0), grid)
    require_fit(problem, prices)
    return prices


def _usable(problem: Problem, links: Links, grid: Grid) -> Grid:
    return grid.between(*links.bounds(problem.floor, problem.ceiling))


def _round_prices(problem: Problem, solution: Solution, grid: Grid) -> Floats:
    links = problem.rate_links
    grid = _usable(problem, links, grid)
    least, greatest = links.span(problem.floor, problem.ceiling, grid)
    wanted = links.rates(solution.prices)
    # With no way to deny demand, rounding down could oversell.
    rates = links.fit(wanted if problem.rationing else grid.up(wanted), least, greatest, grid)

    # Past its null price a product would send its substitutes demand that it never had.
    watched = problem.interacting & (problem.forecast > 0) & (problem.relative_demand(solution.prices) >= -1e-7)
    while True:
        past = any_by(links.group, watched & (problem.relative_demand(links.prices(rates)) < -1e-7), links.count)
        lowered = np.maximum(links.lowered(np.where(past, rates - grid.step, rates), grid), least)
        if not past.any() or (lowered >= rates).all() or not problem.rationing:
            return links.prices(rates)
        rates = lowered
