"""A local optimum of any problem, by a sequence of convex QPs.

The only thing that is not concave is price times sales. Around the current plan, for any weight w > 0,

    change in price x change in sales  >=  -(w change in price - change in sales / w)^2 / 4

so each QP's objective lies below the true margin and touches it at the current plan: no step loses margin.
With w^2 the demand's slope, the bound is exact for a move along the demand line, and steps are long.
"""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np

from ..arrays import Floats
from ..certificate import valid_bid_prices
from ..independent import separable
from ..prices import Prices
from ..problem import Problem
from ..solvers.backend import capacity_rows, first_success, modelling
from ..tidy import tidy_sales

AT_NULL = 1e-7
SMALL = 500  # products; steps are cheap below this


@dataclass(frozen=True, eq=False)
class Point:
    prices: Floats
    sales: Floats
    bid_prices: Floats
    edge_worth: Floats


def climb(problem: Problem, prices: Floats, sales: Floats | None = None, finely: bool = False) -> Point:
    """Improve on these prices until the steps no longer pay. Raises SolverFailed if no plan lies near them."""
    rounds, enough = (4, 2e-5) if problem.size > SMALL else (15, 1e-11) if finely else (8, 2e-6)
    margin = -np.inf
    for _ in range(rounds):
        sales = _best_sales(problem, prices) if sales is None else sales
        # A product at its null price is first let past it, and then let back.
        point = step(problem, prices, sales, AT_NULL)
        point = step(problem, point.prices, point.sales, -AT_NULL)
        before, margin = margin, problem.margin(point.prices, point.sales)
        if margin - before <= enough * abs(margin):
            break
        prices, sales = point.prices, None
    return point


def _best_sales(problem: Problem, prices: Floats) -> Floats:
    """The QPs move denied demand slowly; at fixed prices an LP does it at once."""
    fixed = problem.at_prices(prices)
    return separable.solve(fixed, least=False).sales if problem.rationing else fixed.forecast


def step(problem: Problem, prices: Floats, sales: Floats, least_share: float = -AT_NULL) -> Point:
    """One QP. A linked product whose relative demand is below `least_share` stays priced out."""
    money, live = problem.money_scale, problem.forecast > 0
    sells = live & (problem.interacting | (problem.relative_demand(prices) > least_share))
    selling = np.flatnonzero(sells)
    if not len(selling):
        edges = 0 if problem.links is None else len(problem.links.gap)
        return Point(prices, np.zeros(problem.size), np.zeros(len(problem.capacity)), np.zeros(edges))
    weight = np.sqrt(np.where(problem.slope > 0, problem.slope, problem.forecast / problem.reference))[selling]
    stiffness = (np.sqrt(problem.net_periods / money) / 2 * (problem.ceiling > problem.floor))[selling]
    with modelling():
        variables = Prices.of(problem)
        change, sold = variables.change_from(prices), cp.Variable(len(selling), bounds=[0, None])
        bend = cp.multiply(stiffness * weight, change[selling]) - cp.multiply(stiffness / weight, sold - sales[selling])
        margin = (problem.net_periods * sales / money) @ change + (problem.unit_margin(prices)[selling] / money) @ sold
        margin -= cp.sum_squares(bend)
        if not sells.all():  # keeps the price of a product with no sales from drifting
            margin -= 1e-4 * cp.sum_squares(cp.multiply(1 / problem.reference[~sells], change[~sells]))
        demand = variables.demand(selling)
        constraints = [*variables.order, sold <= demand if problem.rationing else sold == demand]
        if not problem.rationing and (live & ~sells).any():
            constraints.append(variables.demand(live & ~sells) <= AT_NULL * problem.forecast[live & ~sells])
        rows = capacity_rows(problem, sold, problem.footprint[selling], problem.capacity)
        model = cp.Problem(cp.Maximize(margin), constraints + rows)
        first_success(lambda solver: solver.run(model))
    prices, sales = variables.value(), np.zeros(problem.size)
    sales[selling] = sold.value
    bid_prices = valid_bid_prices(problem, rows[-1].dual_value * money)
    return Point(prices, tidy_sales(sales, problem.demand(prices)), bid_prices, variables.edge_worth() * money)


def with_more_room(problem: Problem, point: Point, extra: float) -> Floats:
    """The bid prices at this plan, with a little more of everything."""
    return step(replace(problem, capacity=problem.capacity + extra), point.prices, point.sales).bid_prices
