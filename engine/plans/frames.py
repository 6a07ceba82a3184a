"""A solution as the frames of a plan: rates with their statuses, and bid prices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..markets.apartments.weeks import smoothed
from ..markets.market import Market, with_bound
from ..optimize.arrays import Floats, max_by
from ..optimize.noise import spare
from ..optimize.problem import Problem, Solution, exhausted

STATUSES = pd.array(["open", "limited", "closed"], dtype="str")


def product_frame(market: Market, solution: Solution, unrounded: Solution) -> pd.DataFrame:
    problem, prices, sales = market.problem, solution.prices, solution.sales
    products = market.products.drop(columns="segment_row")
    forecast, periods = products["reference_demand"].to_numpy(), products["periods"].to_numpy()
    demand = replace(problem, forecast=forecast).demand(prices)
    hurdle, unit_margin = problem.hurdles(solution.bid_prices), problem.unit_margin(prices)

    barred = products["closed_by_override"].to_numpy().copy()
    if solution.withdrawn is not None:
        barred[solution.withdrawn] = True
    covers = unit_margin >= hurdle - 1e-7 * problem.net_periods * problem.reference
    no_room = problem.hurdles(1.0 * exhausted(problem.capacity, problem.upgrade_to)) > 0
    closed = barred | no_room | np.where(demand > 0, sales == 0, ~covers)
    status = np.where(closed, 2, sales < demand)

    # Rules may move a filled cell past bounds that were only ever a guide.
    products = with_bound(products, "floor", prices < problem.floor * (1 - 1e-8), prices, "widened")
    products = with_bound(products, "ceiling", prices > problem.ceiling * (1 + 1e-8), prices, "widened")
    return products.assign(
        rate=prices,
        demand=demand,
        sales=sales,
        status=STATUSES.take(status),
        hurdle=hurdle,
        null_price=problem.null_price + _null_shift(problem, prices),
        cross_effect=_cross_effect(problem, unrounded),
        rule=_binding_rules(market, unrounded.prices),
        unrounded_rate=unrounded.prices,
        revenue=periods * prices * sales,
        margin=unit_margin * sales,
    )


def resource_frame(market: Market, solution: Solution) -> pd.DataFrame:
    exact = solution.bid_prices[: len(market.resources)]
    resources = market.resources.assign(sold=units_sold(market, solution.sales), bid_price=exact)
    if "week" not in resources:
        return resources
    return resources.assign(bid_price=smoothed(exact, resources["unit_type"].nunique()), exact_bid_price=exact)


def units_sold(market: Market, sales: Floats) -> Floats:
    problem = market.problem
    return np.where(spare(problem, sales) == 0, problem.capacity, problem.sold(sales))[: len(market.resources)]


def _null_shift(problem: Problem, prices: Floats) -> Floats | float:
    """How far the other products' prices move each one's null price."""
    if problem.cross is None:
        return 0.0
    shift = problem.reference * (problem.cross @ (prices / problem.reference - 1))
    return np.divide(shift, problem.elasticity, out=np.zeros(problem.size), where=problem.elasticity > 0)


def _cross_effect(problem: Problem, solution: Solution) -> Floats | float:
    """The move in each ideal price from the demand that others send it, and the worth of what it sends them."""
    if problem.cross is None:
        return 0.0
    surplus = problem.unit_margin(solution.prices) - problem.hurdles(solution.bid_prices)
    worth = np.maximum(surplus, 0) if problem.rationing else surplus
    sent = problem.cross.T @ (worth * problem.forecast) / problem.reference
    pull = np.divide(sent, problem.net_periods * problem.slope, out=np.zeros(problem.size), where=problem.slope > 0)
    return (_null_shift(problem, solution.prices) + pull) / 2


def _binding_rules(market: Market, prices: Floats) -> pd.Categorical:
    if market.rules is None:
        return pd.Categorical.from_codes(np.zeros(len(prices), np.int8), [""])
    links = market.rules.links
    rates = links.rates(prices)
    tight = np.flatnonzero(links.order @ rates <= links.gap + 1e-6 * rates[links.upper])
    edge = max_by(np.r_[links.lower[tight], links.upper[tight]], np.tile(tight, 2), links.count, -1).astype(int)
    ordered = np.append(market.rules.edges, "")[edge][links.group]
    return pd.Categorical(np.where(market.rules.ties != "", market.rules.ties, ordered))
