"""The paper's pure pricing model, written in prices and in quantities. Both need concave revenue and no links."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

from ..arrays import Floats
from ..model import margin, maximise, within_capacity
from ..problem import Problem
from ..solvers.backend import modelling
from . import concave
from .domain import with_finite_ceilings


def in_prices(problem: Problem) -> tuple[Floats, Floats]:
    """Choose p to maximise (net_periods p - cost) . demand(p). Returns the prices and the sales."""
    solution = concave.solve(with_finite_ceilings(replace(problem, rationing=False)))
    return solution.prices, solution.sales


def in_quantities(problem: Problem) -> tuple[Floats, Floats]:
    """Choose q to maximise (net_periods price(q) - cost) . q. No forecast or elasticity may be 0."""
    inverse = sp.csr_array(spsolve(sp.csc_array(-problem.response), sp.eye_array(problem.size, format="csc")))
    null_prices = problem.reference + inverse @ problem.forecast
    hessian = sp.diags_array(problem.net_periods) @ inverse
    capped = np.flatnonzero(np.isfinite(problem.ceiling))
    with modelling():
        sales = cp.Variable(problem.size, bounds=[0, None])
        prices = null_prices - inverse @ sales
        objective = margin(problem, null_prices, sales, np.arange(problem.size))
        objective -= cp.quad_form(sales, sp.csc_array((hessian + hessian.T) / 2), assume_PSD=True)
        constraints = within_capacity(problem, sales, problem.footprint, problem.capacity)
        constraints["floor"] = prices >= problem.floor
        if len(capped):
            constraints["ceiling"] = prices[capped] <= problem.ceiling[capped]
        maximise(problem, objective, constraints)
    return prices.value, sales.value
