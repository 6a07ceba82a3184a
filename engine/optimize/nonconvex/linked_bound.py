"""Linked prices with independent demand: each rate's best value against the bid prices, found exactly.

With capacity and the order between rates priced by their duals, every rate stands alone. Its products' surplus
is a parabola each, over the rates at which they both cover their hurdle and have demand. A sweep along the rate
finds the best point. The values add up to an upper bound, and the points are a fresh start for the local search.
"""

import numpy as np

from ..arrays import Floats, max_by, sum_by
from ..links import Links
from ..problem import Problem


def best_rates(problem: Problem, links: Links, bid_prices: Floats, order_duals: Floats) -> tuple[Floats, Floats]:
    """The best prices, and each product's share of the bound (which is their sum plus bid_prices . capacity)."""
    low, high = links.bounds(problem.floor, problem.ceiling)
    net, slope = problem.net_periods * links.scale, problem.slope * links.scale
    cost = problem.cost + problem.hurdles(bid_prices)
    intercept = problem.forecast * (1 + problem.elasticity)
    enters = np.clip(cost / net if problem.rationing else -np.inf, low[links.group], high[links.group])
    leaves = np.clip(problem.null_price / links.scale, low[links.group], high[links.group])
    earns = (problem.null_price / links.scale > low[links.group]) & (leaves >= enters)
    earns &= (cost / net < high[links.group]) | (not problem.rationing)

    # (net r - cost)(intercept - slope r), by powers of r. A product that still sells at the ceiling never leaves.
    terms = np.column_stack([-cost * intercept, net * intercept + cost * slope, -net * slope])
    stops = earns & (problem.null_price / links.scale < high[links.group])
    rates = np.arange(links.count)
    group = np.r_[rates, links.group[earns], links.group[stops]]
    begin = np.r_[low, enters[earns], leaves[stops]]
    order = np.lexsort((begin, group))
    group, begin = group[order], begin[order]
    totals = np.cumsum(np.vstack([np.zeros((links.count, 3)), terms[earns], -terms[stops]])[order], 0, np.longdouble)
    constant, linear, square = (totals - totals[np.searchsorted(group, group)]).astype(float).T
    linear = linear + (links.order.T @ order_duals)[group]

    last = np.r_[group[1:] != group[:-1], True]
    end = np.where(last, high[group], np.roll(begin, -1))
    with np.errstate(divide="ignore", invalid="ignore"):
        peak = np.clip(np.where(square < 0, -linear / (2 * square), np.where(linear >= 0, end, begin)), begin, end)
    # Between two events at the same rate only some of the products are counted, which is no value of that rate.
    value = np.where((end > begin) | last, constant + peak * (linear + peak * square), -np.inf)

    best = max_by(group, value, links.count)
    winners = value == best[group]
    prices = links.prices(max_by(group[winners], peak[winners], links.count))
    best -= sum_by(links.upper, order_duals * links.gap, links.count)
    return prices, (best / np.bincount(links.group))[links.group]
