"""Clearing solver noise from a solution, so that 1e-9 of a room is not a limit."""

import numpy as np

from .arrays import Floats
from .problem import Problem

NOISE = 1e-7


def snap_prices(prices: Floats, floor: Floats, ceiling: Floats) -> Floats:
    """Prices within noise of a bound, or past it, move onto it."""
    prices = np.where(prices >= ceiling * (1 - NOISE / 100), ceiling, prices)
    return np.where(prices <= floor + NOISE / 100 * np.where(np.isfinite(ceiling), ceiling, floor), floor, prices)


def snap_sales(sales: Floats, demand: Floats) -> Floats:
    """Sales within noise of 0 or of demand, or past them, move onto them."""
    noise = np.minimum(NOISE * np.maximum(demand, 1), demand / 2)
    return np.where(sales <= noise, 0.0, np.where(sales >= demand - noise, demand, sales))


def spare(problem: Problem, sales: Floats) -> Floats:
    """Units left on each resource, after upgrades."""
    left = problem.capacity - problem.sold(sales)
    return np.where(left > 10 * NOISE * np.maximum(problem.capacity, 1), left, 0.0)
