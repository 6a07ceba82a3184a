"""The paper's pure pricing model, written in prices and in quantities. Both need concave revenue and no links."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

from ..arrays import Floats
from ..problem import Problem
from ..solvers.backend import capacity_rows, first_success, modelling
from . import concave
from .domain import with_finite_ceilings


def in_prices(problem: Problem) -> tuple[Floats, Floats]:
    """Choose p to maximise (keep p - cost) . demand(p). Returns the prices and the sales."""
    solution = concave.solve(with_finite_ceilings(replace(problem, rationing=False)))
    return solution.prices, solution.sales


def in_quantities(problem: Problem) -> tuple[Floats, Floats]:
    """Choose q to maximise (keep price(q) - cost) . q. Demand must be invertible: no forecast or elasticity of 0."""
    inverse = sp.csr_array(spsolve(sp.csc_array(-problem.response), sp.eye_array(problem.size, format="csc")))
    null_prices = problem.reference + inverse @ problem.forecast
    bend = sp.diags_array(problem.net_periods / problem.money_scale) @ inverse
    capped = np.flatnonzero(np.isfinite(problem.ceiling))
    with modelling():
        sales = cp.Variable(problem.size, bounds=[0, None])
        prices = null_prices - inverse @ sales
        margin = (problem.unit_margin(null_prices) / problem.money_scale) @ sales
        margin -= cp.quad_form(sales, sp.csc_array((bend + bend.T) / 2), assume_PSD=True)
        constraints = [
            prices >= problem.floor,
            *capacity_rows(problem, sales, problem.footprint, problem.capacity),
        ]
        if len(capped):
            constraints.append(prices[capped] <= problem.ceiling[capped])
        model = cp.Problem(cp.Maximize(margin), constraints)
        first_success(lambda solver: solver.run(model))
    return prices.value, sales.value
