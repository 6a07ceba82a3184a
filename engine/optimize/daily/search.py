"""Choices that the QP cannot make: among the local optima of a small card, and between round figures."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Floats, sum_by
from ..problem import Problem
from ..solvers.backend import SolverFailed
from .bound import upper_bound
from .card import Card, best_apart
from .rates import SMOOTHING, Optimum, local_optimum
from .sales import best_sales
from .surplus import Surplus

NEAR_ENOUGH = 0.002  # of the margin. It is also the most that is given up for smoothness.
SMALL = 300  # stays. With more, no one stay's kink is a noticeable part of the margin.
LEVELS = 17
MOST_SCANS = 3
COARSE = 0.02  # a rounding step, as a share of the usual rate


def improved(problem: Problem, card: Card, optimum: Optimum) -> Optimum:
    if problem.size > SMALL:
        return optimum
    bound = upper_bound(problem, card, optimum, card.singles.floor, card.singles.ceiling)
    margin, smoothing = _margin(problem, card, optimum.rates), SMOOTHING

    def starts() -> Iterator[tuple[Floats, float, float]]:
        """Rates, a smoothing, and the share of the margin that they must gain."""
        yield optimum.rates, SMOOTHING / 20, NEAR_ENOUGH
        yield card.order.fit(bound.rates, card.singles.floor, card.singles.ceiling), smoothing, 1e-5
        for _ in range(MOST_SCANS):
            before, rates = margin, _scanned(problem, card, optimum)
            if rates is not None:
                yield rates, smoothing, 1e-5
            if margin == before:
                break
        yield card.singles.ceiling, smoothing, 1e-5

    for rates, weight, least in starts():
        if margin >= (1 - NEAR_ENOUGH) * bound.margin:
            break
        with suppress(SolverFailed):
            prices = card.prices(rates)
            demand, (sales, bid_prices) = problem.demand(prices), best_sales(problem, prices)
            share = np.divide(sales, demand, out=np.zeros(problem.size), where=demand > 0)
            start = replace(optimum, rates=rates, share=share, bid_prices=bid_prices)
            other = local_optimum(problem, card, start, smoothing=weight)
            if (earned := _margin(problem, card, other.rates)) > margin * (1 + least):
                optimum, margin, smoothing = other, earned, weight
    return optimum


def rounded(problem: Problem, card: Card, optimum: Optimum) -> Floats:
    """The nearest round figures, or with a coarse step, those that lean upwards on full nights if they earn more."""
    rates, grid, order, bounds = optimum.rates, card.grid, card.order, (card.singles.floor, card.singles.ceiling)
    nearest = order.fit(rates, *bounds, grid)
    if not len(rates) or grid.step < COARSE * np.median(card.singles.reference):
        return nearest
    # When every room sells anyway, rounding down loses the difference on all of them.
    hurdles, accepted = problem.hurdles(optimum.bid_prices), optimum.share * problem.net_periods
    full = card.spread.T @ (accepted * problem.demand(card.prices(rates)) * (hurdles > 0))
    emptied = card.spread.T @ (optimum.share * problem.slope * hurdles)
    bend = card.spread.T @ (accepted * problem.slope * card.spread.sum(axis=1))
    down, up = rates - grid.down(rates), grid.up(rates) - rates
    wanted = np.where(down * (full + bend * down) > up * (emptied + bend * up), rates + up, rates - down)
    leaning = order.fit(np.where(full > 0, wanted, nearest), *bounds, grid)
    if np.array_equal(leaning, nearest):
        return nearest
    return max(nearest, leaning, key=lambda rates: _margin(problem, card, rates))


def _margin(problem: Problem, card: Card, rates: Floats) -> float:
    prices = card.prices(rates)
    return problem.margin(prices, best_sales(problem, prices)[0])


def _scanned(problem: Problem, card: Card, optimum: Optimum) -> Floats | None:
    """Try each rate alone across its range, which can jump a kink that the QP stops at. None if none does."""
    low, high, prices = card.singles.floor, card.singles.ceiling, card.prices(optimum.rates)
    pairs = card.spread.tocoo()
    surplus, now = Surplus.of(problem, optimum.bid_prices, prices)[pairs.row], prices[pairs.row]
    levels, pull = np.linspace(low, high, LEVELS), card.order.order.T @ optimum.order_duals
    gains = []
    for move in levels - optimum.rates:
        then = now + pairs.data * move[pairs.col]
        jumps = sum_by(pairs.col, (surplus.own(then) > 0) != (surplus.own(now) > 0), len(low)) > 0
        gains.append(jumps * (sum_by(pairs.col, surplus.total(then) - surplus.total(now), len(low)) + pull * move))
    moving = best_apart(np.max(gains, axis=0) - 1e-4 * problem.money_scale, pairs.row, pairs.col)
    if not moving.any():
        return None
    wanted = levels[np.argmax(gains, axis=0), np.arange(len(low))]
    return card.pushed(optimum.rates, moving, wanted, low, high)
