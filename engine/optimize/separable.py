"""Independent demand: the exact QP with split sales.

A product's sales are split in two. What sells at its highest useful price earns a constant margin. Selling
more needs a lower price for all, so that part's margin is a concave quadratic. The first part is always
worth more, so the QP fills it first, and demand is denied only at the ceiling.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, sum_by
from .backend import LIBRARY_SOLVERS, Solver, capacity_rows, first_proven, modelling
from .bid_prices import least_bid_prices
from .certificate import independent_bound, valid_bid_prices
from .newton_solver import NewtonSolver
from .problem import Problem, Solution
from .tidy import NOISE, spare, tidy_prices, tidy_sales

FEWEST_PIECES, FEWEST_PIECES_PER_ROW = 2000, 10


@dataclass(frozen=True)
class Pieces:
    """Selling v of a piece, from 0 to `most`, earns  gain * v - curvature * v^2."""

    product: Ints
    gain: Floats
    curvature: Floats
    most: Floats
    committed: Floats  # for each product, sales that are not a choice


def solve(
    problem: Problem, start: Floats | None = None, solvers: tuple[Solver, ...] | None = None, least: bool = True
) -> Solution:
    """The optimum. `start` is bid prices to begin from; `least=False` skips the search for the lowest valid ones."""
    pieces = split_sales(problem)

    def attempt(solver: Solver) -> Solution:
        sales, bid_prices = _solve_pieces(problem, pieces, solver)
        prices = _prices(problem, sales, bid_prices)
        sales = tidy_sales(sales, problem.demand(prices))
        if least:
            bid_prices = least_bid_prices(problem, prices, sales, bid_prices)
            prices = np.where(problem.forecast > 0, prices, problem.best_prices(problem.hurdles(bid_prices)))
        return Solution(prices, sales, bid_prices, independent_bound(problem, bid_prices), solver.name)

    return serve_free_demand(problem, first_proven(problem, attempt, solvers or _suited(problem, pieces, start)))


def newton(problem: Problem, start: Floats | None = None) -> Solver:
    return Solver("Newton", NewtonSolver(), {"start": None if start is None else start / problem.money_scale})


def _suited(problem: Problem, pieces: Pieces, start: Floats | None) -> tuple[Solver, ...]:
    """Newton wins where many products share each row. With few the dual is mostly kinks, and with long leases the
    band is wide: then PIQP is faster.
    """
    crowded = len(pieces.product) >= max(
        FEWEST_PIECES, FEWEST_PIECES_PER_ROW * len(problem.capacity), problem.usage.nnz / 4
    )
    return (newton(problem, start), *LIBRARY_SOLVERS) if crowded else LIBRARY_SOLVERS


def split_sales(problem: Problem) -> Pieces:
    top = np.clip(problem.null_price, problem.floor, problem.ceiling)
    at_top, top_margin = problem.demand(top), problem.unit_margin(top)
    flat = np.flatnonzero((at_top > 0) & (top_margin > 0) & problem.rationing)

    below = np.flatnonzero((problem.slope > 0) & (top > problem.floor))
    curvature = problem.keep[below] / problem.slope[below]
    gain = top_margin[below] - curvature * at_top[below]
    pays = gain > 0
    below, curvature, gain = below[pays], curvature[pays], gain[pays]
    return Pieces(
        product=np.concatenate([flat, below]),
        gain=np.concatenate([top_margin[flat], gain]),
        curvature=np.concatenate([np.zeros(len(flat)), curvature]),
        most=np.concatenate([at_top[flat], problem.slope[below] * (top[below] - problem.floor[below])]),
        committed=np.zeros(problem.size) if problem.rationing else at_top,
    )


def _solve_pieces(problem: Problem, pieces: Pieces, solver: Solver) -> tuple[Floats, Floats]:
    if not len(pieces.product):
        return pieces.committed, np.zeros(len(problem.capacity))
    money = problem.money_scale
    with modelling():
        sold = cp.Variable(len(pieces.product), bounds=[0, pieces.most])
        margin = (pieces.gain / money) @ sold
        if pieces.curvature.any():
            margin -= cp.quad_form(sold, sp.diags_array(pieces.curvature / money, format="csc"), assume_PSD=True)
        rows = capacity_rows(problem, sold, pieces.product, problem.capacity - problem.load(pieces.committed))
        solver.run(cp.Problem(cp.Maximize(margin), rows))
    sales = pieces.committed + sum_by(pieces.product, sold.value, problem.size)
    return sales, valid_bid_prices(problem, rows[-1].dual_value * money)


def _prices(problem: Problem, sales: Floats, bid_prices: Floats) -> Floats:
    """The prices that the bid prices call for, held to those at which these sales are what is demanded.

    The bid prices settle a tiny product's price, which its sales are too noisy to show. Sales settle a large one's.
    """
    prices = problem.best_prices(problem.hurdles(bid_prices))
    elastic = problem.slope > 0
    slope = problem.slope[elastic]
    implied, leeway = problem.null_price[elastic] - sales[elastic] / slope, NOISE / 100 / slope
    prices[elastic] = np.clip(prices[elastic], implied - leeway, implied + leeway)
    return tidy_prices(prices, problem.floor, problem.ceiling)


def serve_free_demand(problem: Problem, solution: Solution) -> Solution:
    """Accept denied demand that breaks even and fits. The objective is indifferent to it; a guest is not."""
    denied = problem.demand(solution.prices) - solution.sales
    free = (denied > 0) & (np.abs(problem.unit_margin(solution.prices)) <= 1e-9 * problem.keep * problem.reference)
    if not free.any():
        return solution
    ones = np.ones(problem.size)
    extra = replace(
        problem.at_prices(ones),
        forecast=np.where(free, denied, 0.0),
        reference=ones,
        keep=ones,
        cost=0 * ones,
        capacity=np.minimum(problem.sold(solution.sales), problem.capacity)
        + spare(problem, solution.sales)
        - problem.load(solution.sales),
    )
    sales = solution.sales + _solve_pieces(extra, split_sales(extra), LIBRARY_SOLVERS[0])[0]
    return replace(solution, sales=tidy_sales(sales, problem.demand(solution.prices)))
