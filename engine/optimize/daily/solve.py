"""From a card's rules to its rates, restrictions and sales, with a bound."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Mask
from ..certificate import valid_bid_prices
from ..problem import Problem, Solution
from ..solve import solve_problem
from .bound import upper_bound
from .card import Card, Restrictions
from .holding import hold_rates
from .rates import Optimum, local_optimum
from .restrictions import choose_restrictions
from .sales import best_by_stay, best_sales, set_aside
from .search import improved, rounded

SOLVER = "sequential QP"


@dataclass(frozen=True, eq=False)
class CardSolution:
    rates: Floats  # free rates
    restrictions: Restrictions
    bounds: tuple[Floats, Floats]  # those in force on the free rates, over which the upper bound holds
    is_open: Mask
    solution: Solution  # by stay
    best_rates: Floats  # what the free rates would be if none were held
    holding_cost: Callable[[], float]  # it takes two more solves, so it waits to be asked for
    unrounded_rates: Floats  # the optimum, before rounding and relative overrides
    by_stay: Solution  # each stay priced on its own, within what its nights allow


def solve_card(problem: Problem, card: Card) -> CardSolution:
    """`problem` has the stays, each bounded by its nights' bounds, and no demand for those that overrides close.

    The reserve steers the rates and restrictions. Sales and the bound are for all the rooms that there are.
    """
    whole, guaranteed = set_aside(problem, card.guaranteed)
    fixed_margin = problem.margin(problem.floor, guaranteed)
    by_stay, rest = _by_stay(whole), less_reserve(whole, card)
    optimum = _optimum(rest, card, by_stay)
    best = rounded(rest, card, optimum)
    best = card.pushed(best, card.adjusted, best * card.factor + card.amount, *card.firm, card.grid)

    def prices_of(rates: Floats) -> Floats:
        return card.stays.means @ card.cell_rates(rates)

    def sales_under(rates: Floats, restrictions: Restrictions, within: Problem) -> Floats:
        is_open = card.stays.open(restrictions)
        return best_sales(within.without(~is_open), prices_of(rates))[0] + guaranteed * is_open

    bid_prices, exact = optimum.bid_prices, optimum.rates
    if card.adjusted.any():
        # The optimum's bid prices know nothing of the changes, so those nights take the ones of the changed rates.
        exact = np.where(card.adjusted, best, optimum.rates)
        changed = card.stays.including(card.ties @ card.adjusted > 0)
        bid_prices = _repriced(rest, card.prices(exact), bid_prices, changed)

    restrictions = choose_restrictions(rest, card, exact, bid_prices, card.published_restrictions)
    rates = hold_rates(rest, card, best, optimum.share, bid_prices)
    is_open = card.stays.open(restrictions)
    sales = sales_under(rates, restrictions, whole)

    def holding_cost() -> float:
        sticky = card.hold and card.published_restrictions.restricted.any()
        fresh = choose_restrictions(rest, card, exact, bid_prices) if sticky else restrictions
        if np.array_equal(rates, best) and np.array_equal(is_open, card.stays.open(fresh)):
            return 0.0
        held = problem.margin(prices_of(rates), sales if rest is whole else sales_under(rates, restrictions, rest))
        return max(problem.margin(prices_of(best), sales_under(best, fresh, rest)) - held, 0.0)

    low, high = _bounds_in_force(card, rates, best)
    # Any bid prices give a true bound. Those that a reserve has lifted would give a loose one.
    rents = bid_prices if rest is whole else by_stay.bid_prices
    bound = upper_bound(whole, card, replace(optimum, bid_prices=rents), low, high).margin + fixed_margin
    return CardSolution(
        rates,
        restrictions,
        (low, high),
        is_open,
        Solution(prices_of(rates), sales, bid_prices, bound, SOLVER),
        best,
        holding_cost,
        optimum.rates,
        replace(by_stay, sales=by_stay.sales + guaranteed, upper_bound=by_stay.upper_bound + fixed_margin),
    )


def solve_unrounded(problem: Problem, card: Card) -> Solution:
    """The best rates for a variation on the card's problem, before rounding, relative overrides and holding."""
    rest, guaranteed = set_aside(problem, card.guaranteed)
    rest = less_reserve(rest, card)
    optimum = _optimum(rest, card, _by_stay(rest))
    prices = card.prices(optimum.rates)
    bound = upper_bound(rest, card, optimum, card.singles.floor, card.singles.ceiling).margin
    bound += problem.margin(problem.floor, guaranteed)
    return Solution(prices, best_sales(rest, prices)[0] + guaranteed, optimum.bid_prices, bound, SOLVER)


def less_reserve(problem: Problem, card: Card) -> Problem:
    left = problem.capacity - card.reserved(problem.capacity)
    return replace(problem, capacity=left) if np.any(card.reserve) else problem


def _by_stay(problem: Problem) -> Solution:
    return solve_problem(problem, time_limit=0) if problem.cross is not None else best_by_stay(problem)


def _optimum(problem: Problem, card: Card, by_stay: Solution) -> Optimum:
    """Start from the by-stay optimum: its mean by night, and the share of each stay that it accepts."""
    singles, weight = card.singles, problem.net_periods * problem.forecast + 1e-12
    asked = card.spread.T @ (weight * (by_stay.prices - card.prices(singles.reference)))
    rates = singles.reference + asked / (card.spread.T @ (weight * card.spread.sum(axis=1)) + 1e-30)
    rates = card.order.fit(rates, singles.floor, singles.ceiling)
    demand = problem.demand(by_stay.prices)
    share = np.divide(by_stay.sales, demand, out=np.zeros(problem.size), where=demand > 0)
    start = Optimum(rates, share, by_stay.bid_prices, np.zeros(len(card.order.gap)))
    return improved(problem, card, local_optimum(problem, card, start, problem.unit_margin(by_stay.prices)))


def _repriced(problem: Problem, prices: Floats, bid_prices: Floats, changed: Mask) -> Floats:
    touched = problem.load(1.0 * changed) > 0
    return valid_bid_prices(problem, np.where(touched, best_sales(problem, prices)[1], bid_prices))


def _bounds_in_force(card: Card, rates: Floats, best: Floats) -> tuple[Floats, Floats]:
    """The optimiser's bounds give way to what is held within its tolerance, and to relative overrides."""
    usual, held = (card.singles.floor, card.singles.ceiling), np.clip(rates, *card.tolerated)
    pushed = np.where(np.isin(card.night, card.night[card.adjusted]), best, held)
    low, high = np.min([usual[0], held, pushed], axis=0), np.max([usual[1], held, pushed], axis=0)
    return np.where(card.adjusted, rates, low), np.where(card.adjusted, rates, high)
