"""Independent demand: the exact QP with split sales, from the choice of solver to clean prices."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, sum_by
from ..bid_prices import least_bid_prices
from ..certificate import independent_bound
from ..noise import NOISE, snap_prices, snap_sales, spare
from ..problem import Problem, Solution
from ..solvers.backend import LIBRARY_SOLVERS, PIQP, PLAIN_PIQP, Solver, first_proven
from ..solvers.newton_solver import NewtonSolver
from ..solvers.polish import MOST_VARIABLES
from .lumping import lump
from .sifting import sift
from .tranches import Tranches, solve_tranches, split_sales

NEWTON = Solver("Newton", NewtonSolver())
FEWEST_TRANCHES, FEWEST_IF_LINEAR, FEWEST_TRANCHES_PER_ROW = 2000, 25_000, 25
FEWEST_TO_SIFT, FEWEST_TO_LUMP = 16, 8  # tranches for each footprint


def solve(
    problem: Problem, start: Floats | None = None, solvers: tuple[Solver, ...] | None = None, least: bool = True
) -> Solution:
    """The optimum. `start` is bid prices to begin from; `least=False` skips the search for the lowest valid ones."""
    tranches, product, committed = split_sales(problem)
    left = problem.capacity if problem.rationing else problem.capacity - problem.load(committed)
    crowding = len(tranches) / max(problem.usage.shape[1], 1)

    def by(solver: Solver, tranches: Tranches, start: Floats | None) -> tuple[Floats, Floats]:
        if solver is NEWTON:
            solver = replace(NEWTON, options={"start": None if start is None else start / problem.money_scale})
        return solve_tranches(problem, tranches, left, solver)

    def attempt(solver: Solver) -> Solution:
        # An LP this large is not polished, and its lumps need not be.
        if len(tranches) > MOST_VARIABLES and crowding >= FEWEST_TO_LUMP and not tranches.curvature.any():
            sold, bid_prices = lump(problem, tranches, partial(by, PLAIN_PIQP if solver is PIQP else solver), start)
        elif solver is NEWTON and crowding >= FEWEST_TO_SIFT:
            sold, bid_prices = sift(problem, tranches, partial(by, solver), start)
        else:
            sold, bid_prices = by(solver, tranches, start)
        sales: Floats = committed + sum_by(product, sold, problem.size)
        prices = _prices(problem, sales, bid_prices)
        sales = snap_sales(sales, problem.demand(prices))
        if least:
            bid_prices = least_bid_prices(problem, prices, sales, bid_prices)
            prices = np.where(problem.forecast > 0, prices, problem.best_prices(problem.hurdles(bid_prices)))
        return Solution(prices, sales, bid_prices, independent_bound(problem, bid_prices), solver.name)

    return serve_free_demand(problem, first_proven(problem, attempt, solvers or _solvers_for(problem, tranches)))


def _solvers_for(problem: Problem, tranches: Tranches) -> tuple[Solver, ...]:
    """Newton wins where many products share each row. With few the dual is mostly kinks, the more so in an LP, and
    with long leases the band is wide: then PIQP is faster.
    """
    fewest = FEWEST_TRANCHES if tranches.curvature.any() else FEWEST_IF_LINEAR
    enough = max(fewest, FEWEST_TRANCHES_PER_ROW * len(problem.capacity), problem.usage.nnz / 4)
    return (NEWTON, *LIBRARY_SOLVERS) if len(tranches) >= enough else LIBRARY_SOLVERS


def _prices(problem: Problem, sales: Floats, bid_prices: Floats) -> Floats:
    """The prices that the bid prices call for, held to those at which these sales are what is demanded.

    The bid prices settle a tiny product's price, which its sales are too noisy to show. Sales settle a large one's.
    """
    prices = problem.best_prices(problem.hurdles(bid_prices))
    elastic = problem.slope > 0
    slope = problem.slope[elastic]
    implied, leeway = problem.null_price[elastic] - sales[elastic] / slope, NOISE / 100 / slope
    prices[elastic] = np.clip(prices[elastic], implied - leeway, implied + leeway)
    return snap_prices(prices, problem.floor, problem.ceiling)


def serve_free_demand(problem: Problem, solution: Solution) -> Solution:
    """Accept denied demand that breaks even and fits. The objective is indifferent to it; a guest is not."""
    denied = problem.demand(solution.prices) - solution.sales
    free = (denied > 0) & (
        np.abs(problem.unit_margin(solution.prices)) <= 1e-9 * problem.net_periods * problem.reference
    )
    if not free.any():
        return solution
    ones = np.ones(problem.size)
    extra = replace(
        problem.at_prices(ones),
        forecast=np.where(free, denied, 0.0),
        reference=ones,
        net_periods=ones,
        cost=0 * ones,
        capacity=np.minimum(problem.sold(solution.sales), problem.capacity)
        + spare(problem, solution.sales)
        - problem.load(solution.sales),
    )
    sales = solution.sales + solve(extra, least=False).sales
    return replace(solution, sales=snap_sales(sales, problem.demand(solution.prices)))
