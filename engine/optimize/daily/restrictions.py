"""Restrictions from the hurdles.

An open stay is worth its demand times its margin over its hurdle, which is negative for one that displaces better
business. Each cell takes the one restriction that leaves the most worth open, less a charge for having any. Cells
change, starting from what is published, until no change gains enough.

A cell with next to no forecast never gains enough. It would be left as the cheap way into a night on which better
rates are restricted, so on such a night it is restricted by its rate alone.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Ints, Mask, any_by, min_by, sum_by
from ..problem import Problem
from .card import Card, Restrictions, Stays, best_apart

OPEN, CLOSED, CLOSED_TO_ARRIVAL = range(3)  # the choices for a cell. Those after these are minimum stays, from 2.
LONGEST_MINIMUM = 7
CHOICES = CLOSED_TO_ARRIVAL + LONGEST_MINIMUM
LEAST_GAIN = 0.25  # of a typical night's rate
NEAR_HURDLE = 0.05  # a stay that is less than this share below its hurdle counts as partly at it
NOTICEABLE = 0.002  # of the margin
LOW, STILL_LOW = 0.7, 2  # times its hurdle: a thin cell is restricted at a rate below the one, until above the other
STICKINESS = 15  # times the card's `hold`, as a share of the least gain


def choose_restrictions(
    problem: Problem, card: Card, rates: Floats, bid_prices: Floats, published: Restrictions | None = None
) -> Restrictions:
    prices = card.prices(rates)
    demand, hurdles = problem.demand(prices), problem.hurdles(bid_prices)
    surplus = problem.unit_margin(prices) - hurdles
    # A stay at its hurdle is one that fills the last rooms, so closing it would lose its whole margin.
    needed = np.clip(hurdles + surplus / NEAR_HURDLE, 0, hurdles)
    worth = demand * (surplus + needed)
    # One that is a noticeable part of the whole plan is not given up in order to stop others.
    worth *= 1 + np.maximum(worth, 0) / (NOTICEABLE * np.maximum(worth, 0).sum() + 1e-30)
    stays, worth = card.stays.among(demand > 0), worth[demand > 0]

    rate = float(np.average(problem.reference, weights=problem.forecast * card.stays.length + 1e-12))
    stickiness = min(STICKINESS * card.hold, 0.9)
    # A restriction comes when it gains `charge + change`, and goes when it gains less than `charge - change`.
    charge = LEAST_GAIN * rate
    change = stickiness * charge + 1e-9 * rate
    before = np.zeros(stays.cells, int) if published is None or not card.hold else _choices(published)
    thin = ~card.decided & (stays.by_cell(np.maximum(-worth, 0)) < charge - change)
    choice, cells = np.where(card.decided | thin, OPEN, before), np.flatnonzero(~card.decided & ~thin)
    while True:
        values = _values(stays, worth, _restrictions(card, choice), cells) - charge * (np.arange(CHOICES) != OPEN)
        best = (values >= values.max(axis=1, keepdims=True) - 1e-10 * rate).argmax(axis=1)
        gain = np.zeros(len(choice))
        gain[cells] = values.max(axis=1) - values[np.arange(len(cells)), choice[cells]] - change
        changing = best_apart(gain, stays.stay, stays.cell)[cells]
        if not changing.any():
            break
        choice[cells[changing]] = best[changing]

    cell_hurdles = np.append(bid_prices, 0.0)[card.resource]
    changed = ~card.decided & ~thin & (choice != before)
    following = _thin_choices(stays, worth, thin, before, changed, change, card.cell_rates(rates), cell_hurdles)
    return _restrictions(card, np.where(thin & _on_its_night(stays, choice != OPEN), following, choice))


def _thin_choices(
    stays: Stays, worth: Floats, thin: Mask, before: Ints, changed: Mask, change: float, rates: Floats, hurdles: Floats
) -> Ints:
    """Thin cells are chosen anew only when their night has `changed` anyway, or one of them is plainly out of date."""
    wanted, kept = stays.among(worth > 0), np.flatnonzero(thin & (before != OPEN))
    values = _values(wanted, worth[worth > 0], Restrictions.none(stays.cells), kept)
    costly = values[:, OPEN] - values[np.arange(len(kept)), before[kept]] > change
    outdated = changed.copy()
    outdated[kept] = costly | (rates > STILL_LOW * hurdles)[kept]
    return np.where(_on_its_night(stays, outdated), _by_rate(wanted, rates - LOW * hurdles), before)


def _on_its_night(stays: Stays, cells: Mask) -> Mask:
    return cells.reshape(stays.nights, stays.lanes).any(axis=1).repeat(stays.lanes)


def _by_rate(wanted: Stays, surplus: Floats) -> Ints:
    """For each cell, the choice that stops arrivals whose `surplus` adds up to a loss, but no `wanted` stay."""
    by_night = np.pad(surplus.reshape(wanted.nights, wanted.lanes), ((0, LONGEST_MINIMUM - 1), (0, 0)))
    pays = sliding_window_view(by_night, LONGEST_MINIMUM, axis=0).cumsum(axis=2).reshape(-1, LONGEST_MINIMUM) >= 0
    shortest = min_by(wanted.arrival, 1.0 * wanted.length, wanted.cells)
    least = np.minimum(np.where(pays.any(axis=1), pays.argmax(axis=1) + 1, np.inf), shortest)
    used = any_by(wanted.cell, np.ones(len(wanted.cell), bool), wanted.cells)
    minimum = np.minimum(least, LONGEST_MINIMUM).astype(int)
    return np.select([least == 1, np.isfinite(least), used], [OPEN, minimum + 1, CLOSED_TO_ARRIVAL], CLOSED)


def _values(stays: Stays, worth: Floats, now: Restrictions, cells: Ints) -> Floats:
    """For these cells and each choice: the worth of the open stays that include it, with the rest as they are."""
    closures = sum_by(stays.stay, now.closed[stays.cell], len(worth))
    elsewhere = closures[stays.stay] - now.closed[stays.cell] > 0
    arrives = ~now.closed_to_arrival[stays.arrival] & (stays.length >= now.min_nights[stays.arrival])
    passing = (stays.cell != stays.arrival[stays.stay]) & arrives[stays.stay] & ~elsewhere
    through = sum_by(stays.cell, worth[stays.stay] * passing, stays.cells)[cells]

    place = stays.arrival * LONGEST_MINIMUM + np.minimum(stays.length, LONGEST_MINIMUM) - 1
    by_length = sum_by(place, worth * (closures == now.closed[stays.arrival]), stays.cells * LONGEST_MINIMUM)
    at_least = by_length.reshape(-1, LONGEST_MINIMUM)[cells, ::-1].cumsum(axis=1)[:, ::-1] + through[:, None]
    return np.column_stack([at_least[:, 0], 0 * through, through, at_least[:, 1:]])


def _choices(restrictions: Restrictions) -> Ints:
    least = restrictions.min_nights
    minimum = np.where((least > 1) & (least <= LONGEST_MINIMUM), least + 1, OPEN)
    return np.select([restrictions.closed, restrictions.closed_to_arrival], [CLOSED, CLOSED_TO_ARRIVAL], minimum)


def _restrictions(card: Card, choice: Ints) -> Restrictions:
    imposed = card.imposed
    return Restrictions(
        imposed.closed | (choice == CLOSED),
        imposed.closed_to_arrival | (choice == CLOSED_TO_ARRIVAL),
        np.maximum(imposed.min_nights, (choice - 1) * ~imposed.closed_to_arrival),
    )
