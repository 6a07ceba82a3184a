"""Sales at fixed prices: those that are planned, and those that come if nobody stops them."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask, max_by
from ..certificate import independent_bound, valid_bid_prices
from ..independent import separable
from ..problem import Problem, Solution
from .pooling import Pools, asked_of, contested

BOOKING_STEPS = 24


def best_by_stay(problem: Problem) -> Solution:
    """The optimum for independent demand and no links. Products that compete for nothing need no solver."""
    prices, bid_prices = problem.best_prices(0.0), np.zeros(len(problem.capacity))
    sales = problem.demand(prices) * (problem.unit_margin(prices) >= 0)
    pools = Pools.of(problem, sales)
    if pools.products.any():
        part = separable.solve(pools.problem, least=False)
        prices[pools.products], sales[pools.products] = part.prices, part.sales
        bid_prices = part.bid_prices @ pools.members
    return Solution(prices, sales, valid_bid_prices(problem, bid_prices), independent_bound(problem, bid_prices), "")


def best_sales(problem: Problem, prices: Floats) -> tuple[Floats, Floats]:
    """The sales that earn most at these prices, and their bid prices."""
    solution = best_by_stay(problem.at_prices(prices))
    return solution.sales, solution.bid_prices


def set_aside(problem: Problem, guaranteed: Mask) -> tuple[Problem, Floats]:
    """The problem that is left once these fixed-price products have all the rooms they ask for, and their sales."""
    if not guaranteed.any():
        return problem, np.zeros(problem.size)
    sales = best_sales(replace(problem.without(~guaranteed), cost=0 * problem.cost), problem.floor)[0]
    return replace(problem.without(guaranteed), capacity=np.maximum(problem.capacity - problem.sold(sales), 0)), sales


def first_come_sales(problem: Problem, demand: Floats) -> Floats:
    """What sells if all this demand arrives at an even pace, and each stay is taken until one of its nights is full."""
    sales = demand.copy()
    products, resources = contested(problem, demand)
    if not products.any():
        return sales
    part, step = problem.at_prices(problem.reference).part(products, resources), demand[products] / BOOKING_STEPS
    usage, source = part.usage.tocoo(), np.flatnonzero(part.upgrade_to >= 0)

    def refused(wanted: Floats, left: Floats) -> Floats:
        """The share of each product that finds no room on its fullest night."""
        asked = asked_of(part, part.load(wanted), left) + 1e-15
        over = np.maximum(1 - (left + 1e-12) / asked, 0)
        share = over.copy()
        while not np.array_equal(onward := over[source] * share[part.upgrade_to[source]], share[source]):
            share[source] = onward
        return max_by(usage.col, share[usage.row], usage.shape[1], 0.0)[part.footprint]

    sold = np.zeros(part.size)
    for _ in range(BOOKING_STEPS):
        left = np.maximum(part.capacity - part.sold(sold), 0)
        wanted = np.where(refused(step, np.where(left > 1e-9, np.inf, 0)) > 0.5, 0, step)
        sold += wanted * (1 - refused(wanted, left))
    sales[products] = sold
    return sales
