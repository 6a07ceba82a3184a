"""The daily card as arrays.

A *cell* is a night, segment and room type. Cells are numbered night by night, `lanes` to a night. Each cell's rate
follows one *free rate*, or none if it is fixed, and a stay's price per night is the mean of its cells' rates.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Mask, any_by, max_by
from ..links import NO_GRID, Grid, Links
from ..problem import Problem

CENT = 0.01


def in_cents(rates: Floats) -> Floats:
    return np.floor(rates * 100 + 0.5 + 1e-6) / 100


@dataclass(frozen=True, eq=False)
class Restrictions:
    """For each cell."""

    closed: Mask
    closed_to_arrival: Mask
    min_nights: Ints

    @classmethod
    def none(cls, cells: int) -> Self:
        return cls(np.zeros(cells, bool), np.zeros(cells, bool), np.ones(cells, int))

    @property
    def restricted(self) -> Mask:
        return self.closed | self.closed_to_arrival | (self.min_nights > 1)


@dataclass(frozen=True, eq=False)
class Stays:
    """Where the products lie on the card. `stay` and `cell` list each night of each stay."""

    arrival: Ints  # the cell of the first night
    length: Ints
    nights: int
    lanes: int

    @property
    def cells(self) -> int:
        return self.nights * self.lanes

    @cached_property
    def stay(self) -> Ints:
        return np.repeat(np.arange(len(self.length)), self.length)

    @cached_property
    def cell(self) -> Ints:
        later = np.arange(len(self.stay)) - (np.cumsum(self.length) - self.length)[self.stay]
        return self.arrival[self.stay] + later * self.lanes

    @cached_property
    def means(self) -> sp.csr_array:
        """Each stay's mean of a value by cell."""
        return sp.csr_array((1 / self.length[self.stay], (self.stay, self.cell)), shape=(len(self.length), self.cells))

    def by_cell(self, amounts: Floats) -> Floats:
        """For each cell, the sum over the stays that include it."""
        return self.means.T @ (amounts * self.length)

    def including(self, cells: Mask) -> Mask:
        return any_by(self.stay, cells[self.cell], len(self.length))

    def open(self, restrictions: Restrictions) -> Mask:
        arrives = ~restrictions.closed_to_arrival[self.arrival] & (self.length >= restrictions.min_nights[self.arrival])
        return arrives & ~self.including(restrictions.closed)

    def among(self, stays: Mask) -> Self:
        return type(self)(self.arrival[stays], self.length[stays], self.nights, self.lanes)


@dataclass(frozen=True, eq=False)
class Card:
    """The rules of a card. Every range here is on the grid and keeps the order, as `Links.span` leaves it."""

    stays: Stays
    ties: sp.csr_array  # cell rates = ties @ free rates + offset
    offset: Floats
    own_cell: Ints  # the cell whose rate each free rate is
    resource: Ints  # of each cell, or -1 where rooms are unlimited
    singles: Problem  # a one-night stay with no demand at each free rate. It carries their bounds and order.
    grid: Grid
    smoothed: Ints  # pairs of free rates on neighbouring nights: 2 rows

    # Overrides. One that changes a free rate acts on its optimum, within the range that is firm.
    factor: Floats
    amount: Floats
    firm: tuple[Floats, Floats]
    imposed: Restrictions  # with the nights that have no room left
    decided: Mask  # cells that take no restriction but those imposed
    guaranteed: Mask  # stays that must be accepted while a room is left

    # What is on sale.
    published: Floats  # for each free rate; NaN where there is none
    published_restrictions: Restrictions
    tolerated: tuple[Floats, Floats]  # the range within which a published rate may stay
    limited: tuple[Mask, Mask]  # the floors and the ceilings that come from the move limit
    hold: float  # as a fraction

    reserve: Floats | float = 0.0  # of each resource: rates and restrictions are chosen as if it had this much less

    @property
    def order(self) -> Links:
        return self.singles.rate_links

    @property
    def adjusted(self) -> Mask:
        return (self.factor != 1) | (self.amount != 0)

    @cached_property
    def night(self) -> Ints:
        """Of each free rate."""
        return self.own_cell // self.stays.lanes

    @cached_property
    def resource_night(self) -> Floats:
        """NaN for a resource on which no rate is free."""
        entries, night = self.singles.usage.tocoo(), np.full(len(self.singles.capacity), np.nan)
        night[entries.row] = self.night[entries.col]
        return night

    @cached_property
    def spread(self) -> sp.csr_array:
        """The change in each stay's price for one unit of money on each free rate."""
        return sp.csr_array(self.stays.means @ self.ties)

    @cached_property
    def _fixed_prices(self) -> Floats:
        return self.stays.means @ self.offset

    def reserved(self, capacity: Floats) -> Floats:
        return np.minimum(self.reserve, capacity / 2)

    def prices(self, rates: Floats) -> Floats:
        """Of the stays, before any rounding."""
        return self.spread @ rates + self._fixed_prices

    def cell_rates(self, rates: Floats) -> Floats:
        """As they are sold: in cents."""
        cells = in_cents(self.ties @ rates + self.offset)
        cells[self.own_cell] = rates
        return cells

    def pushed(
        self, rates: Floats, moving: Mask, to: Floats, low: Floats, high: Floats, grid: Grid = NO_GRID
    ) -> Floats:
        """With some rates moved, and the other room types pushed as far as the order needs."""
        order, to = self.order, np.clip(grid.nearest(to), low, high)
        least, greatest = order.raised(np.where(moving, to, low), grid), order.lowered(np.where(moving, to, high), grid)
        return np.maximum(order.lowered(np.minimum(np.where(moving, greatest, rates), greatest), grid), least)


def best_apart(gain: Floats, stay: Ints, choice: Ints) -> Mask:
    """Choices that gain, of which no two touch one stay, so that their gains add up. The best is always among them.

    `stay` and `choice` list which choices touch which stays.
    """
    rank = np.zeros(len(gain))
    gaining = np.flatnonzero(gain > 0)
    rank[gaining[np.argsort(gain[gaining], kind="stable")]] = np.arange(1, len(gaining) + 1)
    stay, choice = stay[rank[choice] > 0], choice[rank[choice] > 0]
    best = max_by(stay, rank[choice], int(stay.max(initial=0)) + 1)
    return (rank > 0) & ~any_by(choice, best[stay] > rank[choice], len(gain))
