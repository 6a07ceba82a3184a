"""An upper bound on what any card can earn.

Rent out the rooms at bid prices, the room order at its duals, and charge each stay for its price. The stays and
the free rates then each do their best alone, in closed form. Any rents and charges give a true bound, so it trusts
no solver; the search for good ones only makes it tighter. Restrictions can only lower the margin, and are left out.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..certificate import OPTIMAL_GAP
from ..problem import Problem
from .card import CENT, Card, in_cents
from .rates import Optimum
from .surplus import Surplus

STEPS, STEPS_BETWEEN_TRIALS, STEP_BUDGET = 200, 20, 1_000_000  # the budget is in stays times steps


@dataclass(frozen=True, eq=False)
class Bound:
    margin: float
    rates: Floats  # where the concave relaxation behind it is highest: a good place to search from


def upper_bound(problem: Problem, card: Card, optimum: Optimum, low: Floats, high: Floats) -> Bound:
    """For free rates from `low` to `high`."""
    cheapest, dearest, prices = card.prices(low), card.prices(high), card.prices(optimum.rates)
    surplus = Surplus.of(problem, optimum.bid_prices, prices)
    order, gap, gather = card.order.order, card.order.gap, card.spread.T.tocsr()
    rent = float(optimum.bid_prices @ problem.capacity)
    # A rate that follows another is sold in whole cents, so it can be half a cent from where it is taken to be.
    scale = card.ties @ np.ones(len(low))
    whole = (scale % 1 == 0) & np.isclose(in_cents(card.offset), card.offset, 0, 1e-9)
    whole &= (scale == 0) | np.isclose(in_cents(np.array(card.grid.step)), card.grid.step, 0, 1e-9)
    whole &= np.isclose(card.cell_rates(low), card.ties @ low + card.offset, 0, 1e-9)
    rounding = card.stays.means @ (CENT / 2 * ~whole)
    cheapest, dearest = cheapest - rounding, dearest + rounding

    # Demand that cross effects bring is charged for in the same way. A stay does best with the least or the most.
    extremes, crossed = [surplus], np.zeros(problem.size)
    if problem.cross is not None:
        crossed[:] = surplus.net * np.maximum(prices - surplus.break_even, 0) * (surplus.demand(prices) > 0)
        surplus = replace(surplus, sent=problem.cross.T @ (crossed * problem.forecast) / problem.reference)
        moves = (cheapest - prices) / problem.reference, (dearest - prices) / problem.reference
        raising, lowering = problem.cross.maximum(0), problem.cross.minimum(0)
        ends = (problem.forecast * (raising @ one + lowering @ other) for one, other in (moves, moves[::-1]))
        extremes = [surplus.with_demand(more) for more in ends]

    def at(charge: Floats, duals: Floats) -> float:
        stays = np.max(
            [end.most(charge, cheapest, dearest) - crossed * (end.intercept - surplus.intercept) for end in extremes], 0
        )
        paid = charge + surplus.sent
        pull = gather @ paid + order.T @ duals
        rates = np.sum(np.maximum(pull * low, pull * high)) - duals @ gap
        fixed = paid @ card.prices(0 * low) - surplus.sent @ prices + np.abs(paid) @ rounding
        return rent + float(stays.sum() + rates + fixed)

    # The best charges are the slopes of the stays' concave envelopes, at the rates that maximise their sum.
    # Accelerated gradient steps find those, with an augmented Lagrangian for the order.
    least, most = surplus.envelope_slopes(cheapest, dearest)
    bend = gather @ (2 * surplus.net * surplus.slope * (card.spread @ np.ones(len(low))))
    bend = np.maximum(bend, 1e-3 * (gather @ (surplus.net * problem.forecast / problem.reference)))
    bend += 1e-6 * (bend.mean() if bend.any() else 1)
    stiffness = np.minimum(bend[card.order.lower], bend[card.order.upper]) / 2
    bend += abs(order).T @ (stiffness * (abs(order) @ np.ones(len(low))))
    rates = ahead = np.clip(optimum.rates, low, high)
    duals = optimum.order_duals
    selling = surplus.own(prices) > 0
    best = min(at(surplus.gradient(prices) * selling, duals), at(-surplus.sent, 0 * duals))
    reached = rent + surplus.own(prices).sum()  # no charges give less
    for step in range(min(STEPS, max(STEP_BUDGET // problem.size, 3 * STEPS_BETWEEN_TRIALS)) + 1):
        charge = np.clip(surplus.gradient(card.prices(ahead)), least, most)
        pressed = np.maximum(duals - stiffness * (order @ ahead - gap), 0)
        if step % STEPS_BETWEEN_TRIALS == 0:
            best, duals = min(best, at(charge, pressed)), pressed
        moved = np.clip(ahead + (gather @ (charge + surplus.sent) + order.T @ pressed) / bend, low, high)
        if best <= reached + OPTIMAL_GAP / 10 * abs(reached):
            break
        ahead, rates = moved + step / (step + 4) * (moved - rates), moved
    return Bound(best, rates)
