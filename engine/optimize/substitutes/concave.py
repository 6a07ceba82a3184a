"""Substitutes: the exact concave QP, which is also the upper bound for the harder cases.

By the paper's Proposition 1, demand for substitutes is denied only at the ceiling. So charge denied demand there:

    maximise  (net_periods p - cost) . demand(p) - (net_periods ceiling - cost) . (demand(p) - q)

This never exceeds the true margin, and equals it at an optimum. Without rationing q = demand(p), the second term
vanishes, and it is the paper's pure pricing model in prices, which holds for complements too.

Where the first term is not concave, adding  shift (p - floor)(ceiling - p)  makes it so. That is never negative
within the bounds, so the optimum is then an upper bound, and not the answer.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ..arrays import Floats
from ..bid_prices import NUDGE, lower_bid_prices
from ..model import CAPACITY, DEMAND, Prices, margin, maximise, within_capacity, within_demand
from ..noise import snap_sales
from ..problem import Problem, Solution
from ..solvers.backend import LIBRARY_SOLVERS, Solver, first_proven, first_success, modelling
from .concavity import curvature


@dataclass(frozen=True, eq=False)
class Optimum:
    prices: Floats
    sales: Floats
    bid_prices: Floats
    bound: Floats  # each product's share of the upper bound, which is their sum plus bid_prices . capacity


def solve(problem: Problem, solvers: tuple[Solver, ...] = LIBRARY_SOLVERS) -> Solution:
    """For a problem with no links whose revenue is concave."""
    no_shift = np.zeros(problem.size)

    def with_extra_capacity() -> Floats:
        roomier = replace(problem, capacity=problem.capacity + NUDGE)
        return first_success(lambda solver: optimum(roomier, no_shift, solver), solvers).bid_prices

    def attempt(solver: Solver) -> Solution:
        best = optimum(problem, no_shift, solver)
        bound = float(best.bound.sum() + best.bid_prices @ problem.capacity)
        bid_prices = lower_bid_prices(problem, best.sales, best.bid_prices, with_extra_capacity)
        return Solution(best.prices, best.sales, bid_prices, bound, solver.name)

    return first_proven(problem, attempt, solvers)


def optimum(problem: Problem, shift: Floats, solver: Solver) -> Optimum:
    floor, ceiling = problem.floor, problem.ceiling
    selling, at_ceiling = np.flatnonzero(problem.forecast > 0), problem.unit_margin(ceiling)
    sales, charge = np.zeros(problem.size), at_ceiling.copy()
    if not len(selling):
        return Optimum(floor, sales, np.zeros(len(problem.capacity)), sales)
    with modelling():
        prices = Prices.of(problem)
        sold = cp.Variable(len(selling), bounds=[0, None])
        hessian = prices.spread.T @ (curvature(problem) + sp.diags_array(shift)) @ prices.spread
        objective = (
            margin(problem, ceiling, sold, selling)
            + _gradient(problem, shift, floor, at_ceiling) @ prices.spread @ prices.position
            - cp.quad_form(prices.position, sp.csc_array((hessian + hessian.T) / 2), assume_PSD=True)
        )
        constraints = within_demand(problem, prices.expression, sold, selling)
        constraints |= within_capacity(problem, sold, problem.footprint[selling], problem.capacity)
        duals = maximise(problem, objective, constraints, [solver])
    chosen, bid_prices = prices.value(), duals[CAPACITY]
    sales[selling] = sold.value
    charge[selling] -= duals[DEMAND]
    bound = upper_bound(problem, shift, chosen, bid_prices, charge)
    return Optimum(chosen, snap_sales(sales, problem.demand(chosen)), bid_prices, bound)


def upper_bound(problem: Problem, shift: Floats, prices: Floats, bid_prices: Floats, charge: Floats) -> Floats:
    """The certificate, by product. It is true for any `prices`, `charge` and valid bid prices, and tight for the best.

    Charge each unit of demand no more than its hurdle, nor more than denying it would cost. Then no plan earns more
    than the rent of the capacity plus the most of (net_periods p - cost - charge) . demand(p). That is concave, so
    its tangent at `prices`, taken to the best corner of the bounds, lies above it.
    """
    charge = np.minimum(charge, problem.hurdles(bid_prices))
    if problem.rationing:
        charge = np.minimum(charge, problem.unit_margin(problem.ceiling))
    down, up = problem.floor - prices, problem.ceiling - prices
    line = problem.forecast * problem.relative_demand(prices)
    value = (problem.unit_margin(prices) - charge) * line - shift * down * up
    gradient = _gradient(problem, shift, prices, charge)
    return value + np.maximum(gradient * down, gradient * up)


def _gradient(problem: Problem, shift: Floats, prices: Floats, charge: Floats) -> Floats:
    demand = problem.forecast * problem.relative_demand(prices)
    through_demand = problem.response.T @ (problem.unit_margin(prices) - charge)
    return problem.net_periods * demand + through_demand + shift * (problem.floor + problem.ceiling - 2 * prices)


def relaxed(problem: Problem) -> Problem:
    """A problem of unlinked substitutes that earns at least as much: each complement counts as at its floor."""
    alone = ~problem.interacting & (problem.null_price <= problem.floor)
    problem = replace(problem.without(alone), links=None)
    if problem.cross is None or not problem.rationing:
        return problem
    level = np.maximum(1 + problem.cross.minimum(0) @ (problem.floor / problem.reference - 1), 1e-3)
    cross = sp.csr_array(sp.diags_array(1 / level) @ problem.cross.maximum(0))
    return replace(problem, forecast=problem.forecast * level, elasticity=problem.elasticity / level, cross=cross)
