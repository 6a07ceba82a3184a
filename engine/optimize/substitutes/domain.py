"""Where prices may lie when products act on each other.

Prices stay where the demand of every product in a cross effect is non-negative. A product that is only
linked to others may be priced past its null price, and then sells nothing.
"""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from ..arrays import Floats, Mask
from ..failures import Oversold, Unbounded
from ..model import Prices, demand, minimise, within_capacity
from ..problem import Problem
from ..solvers.backend import HIGHS, PIQP, modelling


def with_finite_ceilings(problem: Problem) -> Problem:
    """Where there is no ceiling, use the highest price at which any demand can be left."""
    open_ended = np.isinf(problem.ceiling)
    if not open_ended.any():
        return problem
    cross = sp.csr_array((problem.size, problem.size)) if problem.cross is None else problem.cross
    cross = sp.diags_array(1.0 * (problem.forecast > 0)) @ cross
    substitutes, complements = sp.csr_array(cross.maximum(0)), sp.csr_array(cross.minimum(0))
    rise = np.where(open_ended, 0, problem.ceiling / problem.reference - 1)
    fall = problem.floor / problem.reference - 1
    system = sp.csc_array((sp.diags_array(problem.elasticity) - substitutes)[open_ended][:, open_ended])
    # Measured from the floors, so that a product that is past its null price there asks for no rise at all.
    room = (1 + substitutes @ rise + complements @ fall)[open_ended] - system @ fall[open_ended]
    try:
        factors = splu(system)
        bounded = factors.solve(np.ones(len(room))) > 0
    except RuntimeError:  # singular
        bounded = ~problem.interacting[open_ended]
    if not bounded.all():
        raise Unbounded(np.flatnonzero(open_ended)[~bounded])
    ceiling = problem.ceiling.copy()
    ceiling[open_ended] = problem.floor[open_ended] + problem.reference[open_ended] * factors.solve(np.maximum(room, 0))
    return replace(problem, ceiling=ceiling)


def withdraw(problem: Problem) -> tuple[Problem, Mask, Floats]:
    """Take out products whose demand cannot be non-negative. Returns them, and prices that suit the rest."""
    prices = problem.floor
    watched = problem.interacting & (problem.forecast > 0)
    if (problem.relative_demand(prices)[watched] < 0).any():
        with modelling():
            variables = Prices.of(problem)
            shortfall = cp.neg(demand(problem, variables.expression, watched)) @ (1 / problem.forecast[watched])
            minimise(shortfall, variables.constraints, (HIGHS, PIQP))
        prices = variables.value()
    out = watched & (problem.relative_demand(prices) < -1e-9)
    # A withdrawn product's price is held, or it could be raised at no cost to send its substitutes demand.
    held = out if problem.links is None else out & ~problem.links.linked
    floor, ceiling = np.where(held, prices, problem.floor), np.where(held, prices, problem.ceiling)
    return replace(problem.without(out), floor=floor, ceiling=ceiling), out, prices


def prices_that_fit(problem: Problem) -> Floats:
    """Prices at which all demand can be served. Raises Oversold when there are none."""
    selling = np.flatnonzero(problem.forecast > 0)
    if not len(selling):
        return problem.floor
    with modelling():
        variables = Prices.of(problem)
        sales = cp.Variable(len(selling), bounds=[0, None])
        extra = cp.Variable(len(problem.capacity), bounds=[0, None])
        constraints = variables.constraints | {"all served": sales >= demand(problem, variables.expression, selling)}
        if (watched := problem.interacting & (problem.forecast > 0)).any():
            constraints["no negative demand"] = demand(problem, variables.expression, watched) >= 0
        constraints |= within_capacity(problem, sales, problem.footprint[selling], problem.capacity + extra)
        minimise(cp.sum(extra), constraints, (HIGHS, PIQP))
    prices = variables.value()
    require_fit(problem, prices)
    return prices


def require_fit(problem: Problem, prices: Floats) -> None:
    excess = problem.sold(problem.demand(prices)) - problem.capacity
    excess[excess <= 1e-7 * np.maximum(problem.capacity, 1)] = 0
    if excess.any():
        raise Oversold(excess)
