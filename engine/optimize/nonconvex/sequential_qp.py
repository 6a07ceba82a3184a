"""A local optimum of any problem, by a sequence of convex QPs.

Each QP maximises `model.margin_near`, which lies below the true margin and touches it at the current plan, so no step
loses margin. This is the minorise-maximise method.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np

from ..arrays import Floats
from ..bid_prices import NUDGE
from ..independent import separable
from ..model import CAPACITY, Prices, demand, margin_near, maximise, within_capacity, within_demand
from ..noise import snap_sales
from ..problem import Problem
from ..solvers.backend import modelling

AT_NULL = 1e-7
SMALL = 500  # products; steps are cheap below this


@dataclass(frozen=True, eq=False)
class Iterate:
    prices: Floats
    sales: Floats
    bid_prices: Floats
    order_duals: Floats


def local_optimum(problem: Problem, prices: Floats, sales: Floats | None = None, precise: bool = False) -> Iterate:
    """Improve on these prices until the steps no longer pay. Raises SolverFailed if no plan lies near them."""
    rounds, least_gain = (4, 5e-5) if problem.size > SMALL else (15, 1e-11) if precise else (8, 1e-6)
    for _ in range(rounds):
        # A product at its null price is first let past it, and then let back.
        first = step(problem, prices, _best_sales(problem, prices) if sales is None else sales, AT_NULL)
        plan = step(problem, first.prices, _best_sales(problem, first.prices), -AT_NULL)
        margin = problem.margin(plan.prices, plan.sales)
        if margin - problem.margin(first.prices, first.sales) <= least_gain * abs(margin):
            break
        prices, sales = plan.prices, None
    return plan


def _best_sales(problem: Problem, prices: Floats) -> Floats:
    """The QPs move denied demand slowly; at fixed prices an LP does it at once."""
    fixed = problem.at_prices(prices)
    return separable.solve(fixed, least=False).sales if problem.rationing else fixed.forecast


def step(problem: Problem, prices: Floats, sales: Floats, least_share: float = -AT_NULL) -> Iterate:
    """One QP. A linked product whose relative demand is below `least_share` stays priced out."""
    live = problem.forecast > 0
    sells = live & (problem.interacting | (problem.relative_demand(prices) > least_share))
    selling = np.flatnonzero(sells)
    if not len(selling):
        edges = 0 if problem.links is None else len(problem.links.gap)
        return Iterate(prices, np.zeros(problem.size), np.zeros(len(problem.capacity)), np.zeros(edges))
    with modelling():
        variables, sold = Prices.of(problem), cp.Variable(len(selling), bounds=[0, None])
        new_prices = variables.expression
        objective = margin_near(problem, (prices, sales), new_prices, sold, selling)
        if not sells.all():  # keeps the price of a product with no sales from drifting
            drift = cp.multiply(1 / problem.reference[~sells], (new_prices - prices)[~sells])
            objective -= 1e-4 * problem.money_scale * cp.sum_squares(drift)
        constraints = variables.constraints | within_demand(problem, new_prices, sold, selling)
        if not problem.rationing and (out := live & ~sells).any():
            constraints["priced out"] = demand(problem, new_prices, out) <= AT_NULL * problem.forecast[out]
        constraints |= within_capacity(problem, sold, problem.footprint[selling], problem.capacity)
        duals = maximise(problem, objective, constraints)
    prices, sales = variables.value(), np.zeros(problem.size)
    sales[selling] = sold.value
    return Iterate(prices, snap_sales(sales, problem.demand(prices)), duals[CAPACITY], variables.order_duals(duals))


def nudged_bid_prices(problem: Problem, plan: Iterate) -> Floats:
    """The bid prices at this plan, with `NUDGE` more units of every resource."""
    return step(replace(problem, capacity=problem.capacity + NUDGE), plan.prices, plan.sales).bid_prices
