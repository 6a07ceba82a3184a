"""Linked prices, and the grid that prices are rounded to.

Tied products share one *rate*: each one's price is its `scale` times the rate of its `group`. Rates are
ordered by edges of the form  rate[upper] >= ratio * rate[lower] + gap.  The edges have no cycle and only
ever push a rate up, so the rates that satisfy them have a least and a greatest member, and passing bounds
along the edges finds both without a solver.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask, any_by, max_by, min_by, renumber

SLACK = 1e-9  # relative; lets 129.99999999999997 count as 130


@dataclass(frozen=True, eq=False)
class Grid:
    """The prices  ending + n * step.  Rates marked in `exempt` stay as they are."""

    step: float
    ending: float = 0.0
    exempt: Mask | bool = False

    def nearest(self, rates: Floats) -> Floats:
        return self._at(np.floor(self._steps(rates * (1 + SLACK)) + 0.5), rates)

    def up(self, rates: Floats) -> Floats:
        return self._at(np.ceil(self._steps(rates * (1 - SLACK))), rates)

    def down(self, rates: Floats) -> Floats:
        return self._at(np.floor(self._steps(rates * (1 + SLACK))), rates)

    def between(self, floor: Floats, ceiling: Floats) -> Self:
        """This grid, for those rates whose bounds hold one of its prices."""
        return replace(self, exempt=self.up(floor) > self.down(ceiling))

    def _steps(self, rates: Floats) -> Floats:
        return (rates - self.ending) / self.step

    def _at(self, steps: Floats, rates: Floats) -> Floats:
        return np.where(self.exempt, rates, np.round(self.ending + steps * self.step, 8))


NO_GRID = Grid(1.0, exempt=True)


@dataclass(frozen=True, eq=False)
class Links:
    group: Ints
    scale: Floats
    lower: Ints
    upper: Ints
    ratio: Floats
    gap: Floats
    soft: Mask  # products whose own bounds give way to the links: cells added to complete a card
    soft_limits: tuple[Floats, Floats] | None = None  # the floors and ceilings that even soft products keep

    @classmethod
    def none(cls, size: int) -> Self:
        no_edges = np.zeros(0, dtype=int)
        return cls(np.arange(size), np.ones(size), no_edges, no_edges, np.zeros(0), np.zeros(0), np.zeros(size, bool))

    @cached_property
    def count(self) -> int:
        return int(self.group.max(initial=-1)) + 1

    @cached_property
    def linked(self) -> Mask:
        """Products whose price is tied to, or ordered with, another's."""
        linked = np.bincount(self.group) > 1
        linked[self.lower] = linked[self.upper] = True
        return linked[self.group]

    @cached_property
    def ties(self) -> sp.csr_array:
        """prices = ties @ rates"""
        size = len(self.group)
        return sp.csr_array((self.scale, (np.arange(size), self.group)), shape=(size, self.count))

    @cached_property
    def order(self) -> sp.csr_array:
        """order @ rates >= gap"""
        edges = np.arange(len(self.gap))
        entries = (np.r_[np.ones(len(edges)), -self.ratio], (np.r_[edges, edges], np.r_[self.upper, self.lower]))
        return sp.csr_array(entries, shape=(len(edges), self.count))

    def prices(self, rates: Floats) -> Floats:
        return self.scale * rates[self.group]

    def average(self, prices: Floats, weights: Floats) -> Floats:
        """The rate of each group that is nearest to its products' prices."""
        return np.bincount(self.group, weights * prices / self.scale) / np.bincount(self.group, weights)

    def rates(self, prices: Floats) -> Floats:
        """The rates behind prices that keep the ties."""
        return max_by(self.group, prices / self.scale, self.count)

    def firm_bounds(self, floor: Floats, ceiling: Floats) -> tuple[Floats, Floats]:
        """The bounds that each product must keep."""
        least, most = self.soft_limits or (0.0, np.inf)
        return np.where(self.soft, least, floor), np.where(self.soft, most, ceiling)

    def bounds(self, floor: Floats, ceiling: Floats) -> tuple[Floats, Floats]:
        """Each rate's bounds, from those of its own products. Bounds that cross only by rounding error meet."""
        floor, ceiling = self.firm_bounds(floor, ceiling)
        low = max_by(self.group, floor / self.scale, self.count, 0.0)
        high = min_by(self.group, ceiling / self.scale, self.count)
        return low, np.where(low <= high * (1 + 2 * SLACK), np.maximum(low, high), high)

    def raised(self, rates: Floats, grid: Grid = NO_GRID) -> Floats:
        """The least rates on the grid that keep the order and are no lower than these."""
        rates = grid.up(rates)
        while True:
            needed = grid.up(max_by(self.upper, self.ratio * rates[self.lower] + self.gap, self.count))
            if not (needed > rates).any():
                return rates
            rates = np.maximum(rates, needed)

    def lowered(self, rates: Floats, grid: Grid = NO_GRID) -> Floats:
        """The greatest rates on the grid that keep the order and are no higher than these."""
        rates = grid.down(rates)
        while True:
            allowed = grid.down(min_by(self.lower, (rates[self.upper] - self.gap) / self.ratio, self.count))
            if not (allowed < rates).any():
                return rates
            rates = np.minimum(rates, allowed)

    def span(self, floor: Floats, ceiling: Floats, grid: Grid = NO_GRID) -> tuple[Floats, Floats]:
        """The least and the greatest rates that keep every bound and link."""
        low, high = self.bounds(floor, ceiling)
        return self.raised(low, grid), self.lowered(high, grid)

    def fit(self, wanted: Floats, least: Floats, greatest: Floats, grid: Grid = NO_GRID) -> Floats:
        """Rates near `wanted` that keep the order, between two sets of rates that keep it."""
        wanted = np.clip(wanted, least, greatest)
        halfway = (self.raised(wanted) + self.lowered(wanted)) / 2
        return np.minimum(self.raised(np.clip(grid.nearest(halfway), least, greatest), grid), greatest)

    def among(self, products: Mask) -> Self:
        """The links between these products, with those that pass through the others."""
        kept = any_by(self.group, products, self.count)
        edges = np.column_stack([self.lower, self.upper, self.ratio, self.gap])
        onward = edges[np.argsort(self.lower, kind="stable")]
        first = np.searchsorted(onward[:, 0], np.arange(self.count + 1))  # where each rate's edges start in `onward`
        paths, found = edges[kept[self.lower]], []
        while True:
            end = paths[:, 1].astype(int)
            found.append(paths[kept[end]])
            paths, end = paths[~kept[end]], end[~kept[end]]
            if not len(paths):
                break
            branches = first[end + 1] - first[end]
            following = np.repeat(first[end + 1] - np.cumsum(branches), branches) + np.arange(branches.sum())
            lower, _, ratio, gap = paths.repeat(branches, axis=0).T
            _, upper, next_ratio, next_gap = onward[following].T
            paths = _strongest(np.column_stack([lower, upper, ratio * next_ratio, gap * next_ratio + next_gap]))
        lower, upper, ratio, gap = _strongest(np.vstack(found)).T
        number = renumber(kept)
        lower, upper = number[lower.astype(int)], number[upper.astype(int)]
        limits = self.soft_limits and (self.soft_limits[0][products], self.soft_limits[1][products])
        return type(self)(
            number[self.group[products]], self.scale[products], lower, upper, ratio, gap, self.soft[products], limits
        )


def _strongest(edges: Floats) -> Floats:
    """Rows of (lower, upper, ratio, gap). Of parallel edges with one ratio, only the widest gap matters."""
    lower, upper, ratio, gap = edges.T
    order = np.lexsort((-gap, ratio.round(12), upper, lower))
    return edges[order][np.diff(edges[order, :3].round(12), axis=0, prepend=-1).any(axis=1)]
