"""Taking booking requests in order, for many simulated years at once.

Arrays of stock have a row for each resource and a column for each year. A guest takes the lowest free room along
the upgrade chain, night by night. Nothing is ever cancelled, so that houses everyone who can be housed.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from ..optimize.arrays import Floats, Ints, Mask

SLIVER = 1e-9  # of a unit


@dataclass(frozen=True, eq=False)
class Stock:
    """What one sale of each footprint takes, and where each resource overflows to."""

    usage: sp.csc_array
    upgrade_to: Ints

    @cached_property
    def rungs(self) -> list[Ints]:
        """The resources that have an upgrade, grouped by their distance from the chain's end, furthest first."""
        rungs, reached = [], self.upgrade_to < 0
        while len(rung := np.flatnonzero(~reached & reached[self.upgrade_to])):
            rungs.append(rung)
            reached[rung] = True
        return rungs[::-1]

    def touching(self, resources: Mask) -> Mask:
        """For each footprint and year, whether it uses any of these resources."""
        return self.usage.T @ resources.astype(float) > 0

    def opening(self, capacity: Floats, years: int) -> Floats:
        """A guest cannot be split between two room types, so a part of a room in an upgrade chain is no use."""
        chained = (self.upgrade_to >= 0) | np.isin(np.arange(len(capacity)), self.upgrade_to)
        return np.repeat(np.where(chained, np.floor(capacity + SLIVER), capacity)[:, None], years, axis=1)

    def after(self, left: Floats, year: Ints, footprint: Ints) -> Floats:
        """What is left after these sales. It is negative at the end of a chain that cannot house them."""
        years, footprints = left.shape[1], self.usage.shape[1]
        sales = np.bincount(footprint * years + year, minlength=footprints * years).reshape(footprints, years)
        left = left - self.usage @ sales.astype(float)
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
    accepted = ~stock.touching(stock.within_reach(left) <= SLIVER)[footprint, year]
    contested = _contested(stock, stock.after(left, year[accepted], footprint[accepted]))
    queued = np.flatnonzero(accepted & stock.touching(contested)[footprint, year])
    accepted[queued] = _one_at_a_time(stock, left, contested, year[queued], footprint[queued])
    return accepted, stock.after(left, year[accepted], footprint[accepted])


def _contested(stock: Stock, left: Floats) -> Mask:
    """Resources that would be oversold, and the full ones that overflow into them."""
    contested = left < -SLIVER
    for rung in stock.rungs[::-1]:
        contested[rung] = (left[rung] <= SLIVER) & contested[stock.upgrade_to[rung]]
    return contested


def _one_at_a_time(stock: Stock, left: Floats, contested: Mask, year: Ints, footprint: Ints) -> Mask:
    """Each turn of the loop serves the next request of every year."""
    years = left.shape[1]
    turn = np.arange(len(year)) - np.searchsorted(year, np.arange(years))[year]
    order = np.argsort(turn, kind="stable")
    needs = stock.usage[:, footprint[order]].tocoo()
    request = order[needs.col]
    cell = needs.row.astype(int) * years + year[request]
    matters = contested.ravel()[cell]
    request, cell, units = request[matters], cell[matters], needs.data[matters]

    # A chain's end points to itself.
    onward = np.where(stock.upgrade_to < 0, np.arange(len(left)), stock.upgrade_to)[:, None] * years + np.arange(years)
    onward, remaining, accepted = onward.ravel(), left.flatten(), np.ones(len(year), bool)
    for first, last in pairwise(np.searchsorted(turn[request], np.arange(turn.max(initial=-1) + 2))):
        asking, cells, wanted = request[first:last], cell[first:last], units[first:last]
        short = np.flatnonzero(remaining[cells] < wanted - SLIVER)
        for _ in stock.rungs:
            if not len(short):
                break
            cells[short] = moved = onward[cells[short]]
            short = short[remaining[moved] < wanted[short] - SLIVER]
        accepted[asking[short]] = False
        remaining[cells] -= wanted * accepted[asking]
    return accepted
