"""The check that every plan must pass. It is arithmetic on the problem, and trusts no solver."""

import numpy as np

from .arrays import Floats
from .problem import Problem, Solution

OPTIMAL_GAP = 1e-6
TOLERANCE = 1e-6  # of a unit, or relative for amounts above 1


def violations(problem: Problem, solution: Solution) -> list[str]:
    """What is wrong with a solution. The comparisons are written so that NaN fails them."""
    prices, sales = solution.prices, solution.sales
    if not all(np.isfinite(values).all() for values in (prices, sales, solution.bid_prices, solution.upper_bound)):
        return ["it has numbers that are not finite"]
    demand = problem.demand(prices)
    floor, ceiling = problem.floor, problem.ceiling
    if problem.links is not None:
        floor, ceiling = problem.links.firm_bounds(floor, ceiling)
    holds = {
        "a rate is outside its bounds": (prices >= floor * (1 - 1e-8)) & (prices <= ceiling * (1 + 1e-8)),
        "sales are negative": sales >= 0,
        "sales exceed demand": _at_most(sales, demand),
        "demand is denied without rationing": problem.rationing or _at_most(demand, sales),
        "capacity is exceeded": _at_most(problem.sold(sales), problem.capacity),
        "a bid price is negative": solution.bid_prices >= 0,
        "the margin exceeds its upper bound": gap(problem, solution) >= -OPTIMAL_GAP,
    }
    if (links := problem.links) is not None:
        rates = links.rates(prices)
        holds["tied rates differ"] = np.isclose(links.prices(rates), prices, rtol=1e-8, atol=0)
        holds["linked rates are out of order"] = links.order @ rates >= links.gap - 1e-8 * rates[links.upper]
    return [fault for fault, good in holds.items() if not np.all(good)]


def gap(problem: Problem, solution: Solution) -> float:
    """1 - margin / upper_bound, made safe for a bound of 0 or less."""
    margin = problem.margin(solution.prices, solution.sales)
    shortfall = solution.upper_bound - margin
    if abs(shortfall) <= 1e-9 * problem.money_scale:
        return 0.0
    return shortfall / (abs(solution.upper_bound) or abs(margin))


def valid_bid_prices(problem: Problem, bid_prices: Floats) -> Floats:
    """Raise bid prices until none is negative and no upgrade is cheaper than the resource it relieves."""
    source = np.flatnonzero(problem.upgrade_to >= 0)
    target = problem.upgrade_to[source]
    bid_prices = np.maximum(bid_prices, 0.0)
    while (bid_prices[source] > bid_prices[target]).any():
        np.maximum.at(bid_prices, target, bid_prices[source])
    return bid_prices


def independent_bound(problem: Problem, bid_prices: Floats) -> float:
    """The Lagrangian bound for independent demand: rent out the capacity, and let each product do its best."""
    bid_prices = valid_bid_prices(problem, bid_prices)
    hurdles = problem.hurdles(bid_prices)
    prices = problem.best_prices(hurdles)
    surplus = problem.unit_margin(prices) - hurdles
    if problem.rationing:
        surplus = np.maximum(surplus, 0)
    return float(np.sum(bid_prices * problem.capacity) + np.sum(surplus * problem.demand(prices)))


def _at_most(amount: Floats, limit: Floats) -> np.ndarray:
    return amount <= limit + TOLERANCE * np.maximum(limit, 1)
