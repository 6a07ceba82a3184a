"""Taking booking requests in order, for many simulated years at once.

Arrays of stock have a row for each resource and a column for each year. A guest takes the lowest free room along
the upgrade chain, night by night. Guests who were upgraded move back when a room is freed, so that houses everyone who
can be housed.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from ...optimize.arrays import Floats, Ints, Mask, sum_by

SLIVER = 1e-9  # of a unit


@dataclass(frozen=True, eq=False)
class Needs:
    """An entry for each resource of each request. `cell` is its place in a flattened array of stock."""

    request: Ints
    cell: Ints
    units: Floats

    def total(self, requests: Mask, shape: tuple[int, ...]) -> Floats:
        return sum_by(self.cell, self.units * requests[self.request], shape[0] * shape[1]).reshape(shape)


@dataclass(frozen=True, eq=False)
class Stock:
    """What one sale of each footprint takes, and where each resource overflows to."""

    usage: sp.csc_array
    upgrade_to: Ints

    @cached_property
    def rungs(self) -> list[Ints]:
        """The resources that have an upgrade, grouped by their distance from the chain's end, furthest first."""
        rungs: list[Ints] = []
        reached = self.upgrade_to < 0
        while len(rung := np.flatnonzero(~reached & reached[self.upgrade_to])):
            rungs.append(rung)
            reached[rung] = True
        return rungs[::-1]

    def opening(self, capacity: Floats, years: int) -> Floats:
        """A guest cannot be split between two room types, so a part of a room in an upgrade chain is no use."""
        chained = (self.upgrade_to >= 0) | np.isin(np.arange(len(capacity)), self.upgrade_to)
        capacity = capacity.reshape(len(chained), -1) + np.zeros(years)
        return np.where(chained[:, None], np.floor(capacity + SLIVER), capacity)

    def needs(self, year: Ints, footprint: Ints, years: int) -> Needs:
        taken = self.usage[:, footprint]
        request = np.repeat(np.arange(len(year)), np.diff(taken.indptr))
        return Needs(request, taken.indices * np.intp(years) + year[request], taken.data)

    def after(self, left: Floats, needs: Needs, accepted: Mask) -> Floats:
        """What is left after these sales. It is negative at the end of a chain that cannot house them."""
        return self.housed(left - needs.total(accepted, left.shape))

    def housed(self, unsettled: Floats) -> Floats:
        """With each resource's overflow moved up its chain."""
        left = unsettled.copy()
        for rung in self.rungs:
            overflow = np.minimum(left[rung], 0)
            left[rung] -= overflow
            np.add.at(left, self.upgrade_to[rung], overflow)
        return left

    def within_reach(self, left: Floats) -> Floats:
        """The units left for each resource's guests, upgrades included."""
        reach = left.copy()
        for rung in self.rungs[::-1]:
            reach[rung] += reach[self.upgrade_to[rung]]
        return reach


def take_bookings(stock: Stock, left: Floats, year: Ints, footprint: Ints) -> tuple[Mask, Floats]:
    """Which requests find room, and what is then left. They are sorted by year, and in order of arrival within it.

    Order matters only where a resource runs out during these requests, so only those go one at a time. Short
    stretches of the booking period keep them few.
    """
    needs, accepted = stock.needs(year, footprint, left.shape[1]), np.ones(len(year), bool)
    accepted[needs.request[(stock.within_reach(left) <= SLIVER).ravel()[needs.cell]]] = False
    contested = _contested(stock, stock.after(left, needs, accepted))
    queued = np.flatnonzero(contested.ravel()[needs.cell])
    queued = queued[accepted[needs.request[queued]]]
    accepted[_refused(stock, left, Needs(needs.request[queued], needs.cell[queued], needs.units[queued]))] = False
    return accepted, stock.after(left, needs, accepted)


def _contested(stock: Stock, left: Floats) -> Mask:
    """Resources that would be oversold, and the full ones that overflow into them."""
    contested = left < -SLIVER
    for rung in stock.rungs[::-1]:
        contested[rung] = (left[rung] <= SLIVER) & contested[stock.upgrade_to[rung]]
    return contested


def _refused(stock: Stock, left: Floats, needs: Needs) -> Ints:
    """The requests that find no room. Each turn of the loop serves the next request of every year."""
    years = left.shape[1]
    requests, first_need, request = np.unique(needs.request, return_index=True, return_inverse=True)
    year = needs.cell[first_need] % years
    turn = (np.arange(len(requests)) - np.searchsorted(year, year))[request]
    order = np.argsort(turn, kind="stable")
    turn, request, cell, units = turn[order], request[order], needs.cell[order], needs.units[order]

    # A chain's end points to itself.
    onward = np.where(stock.upgrade_to < 0, np.arange(len(left)), stock.upgrade_to)[:, None] * years + np.arange(years)
    onward, remaining, accepted = onward.ravel(), left.flatten(), np.ones(len(requests), bool)
    for first, last in pairwise(np.searchsorted(turn, np.arange(turn.max(initial=-1) + 2))):
        asking, cells, wanted = request[first:last], cell[first:last], units[first:last]
        short = np.flatnonzero(remaining[cells] < wanted - SLIVER)
        for _ in stock.rungs:
            if not len(short):
                break
            cells[short] = moved = onward[cells[short]]
            short = short[remaining[moved] < wanted[short] - SLIVER]
        accepted[asking[short]] = False
        remaining[cells] -= wanted * accepted[asking]
    return requests[~accepted]
