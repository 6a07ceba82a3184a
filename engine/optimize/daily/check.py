"""The check of a card as it is sold. It is arithmetic on the nights, and shares none with the search."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..certificate import violations
from ..problem import Problem, Solution
from .card import CENT, Card, Restrictions

SLACK = 1e-6


def card_violations(
    problem: Problem,
    card: Card,
    rates: Floats,
    restrictions: Restrictions,
    bounds: tuple[Floats, Floats],
    is_open: Mask,
    solution: Solution,
) -> list[str]:
    """`rates` are by cell, and `bounds` by free rate. The comparisons are written so that NaN fails them."""
    stays, free, imposed = card.stays, rates[card.own_cell], card.imposed
    order, first, last = card.order, stays.arrival, stays.arrival + stays.length * stays.lanes

    def over_stays(values: np.ndarray) -> Floats:
        running = np.pad(values.reshape(stays.nights, stays.lanes).cumsum(axis=0), ((1, 0), (0, 0))).ravel()
        return running[last] - running[first]

    allowed = (
        (over_stays(restrictions.closed) == 0)
        & ~restrictions.closed_to_arrival[first]
        & (stays.length >= restrictions.min_nights[first])
    )
    cells = [(getattr(restrictions, name), getattr(imposed, name)) for name in vars(imposed)]
    holds = {
        "a night has no rate": rates > 0,
        "a stay is not the sum of its nights": np.isclose(solution.prices * stays.length, over_stays(rates), 1e-8, 0),
        "a derived rate, supplement or contract is not kept": np.abs(card.ties @ free + card.offset - rates)
        <= CENT / 2 + SLACK,
        "a rate is outside its bounds": (free >= bounds[0] - SLACK) & (free <= bounds[1] + SLACK),
        "a rate breaks a bound in money": (free >= card.firm[0] - SLACK) & (free <= card.firm[1] + SLACK),
        "a rate is not rounded": np.abs(card.grid.nearest(free) - free) <= SLACK,
        "room types are out of order": free[order.upper] >= order.ratio * free[order.lower] + order.gap - SLACK,
        "a restriction by hand is not kept": [np.where(card.decided, has == must, has >= must) for has, must in cells],
        "a stay's status is not what its restrictions say": is_open == allowed,
        "a closed stay has sales": allowed | (solution.sales == 0),
    }
    faults = [fault for fault, good in holds.items() if not np.all(good)]
    return faults + violations(replace(problem, floor=solution.prices, ceiling=solution.prices), solution)
