"""The data of the model in `model.py`, as arrays, and its solution."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask, renumber, sum_by
from .links import Links

PER_PRODUCT = ("reference", "forecast", "elasticity", "net_periods", "cost", "floor", "ceiling")


@dataclass(frozen=True, eq=False)
class Problem:
    """Prices are per billing period. `net_periods` and `cost` are for a whole sale, so they include its length."""

    reference: Floats
    forecast: Floats
    elasticity: Floats
    net_periods: Floats  # billing periods x (1 - commission)
    cost: Floats
    floor: Floats
    ceiling: Floats

    # Products that use the same resources share a footprint, which keeps the capacity rows small.
    footprint: Ints
    usage: sp.csc_array  # resources x footprints
    capacity: Floats
    upgrade_to: Ints  # the resource that takes each one's overflow, or -1

    cross: sp.csr_array | None = None  # cross elasticities: the row's demand, the column's price
    links: Links | None = None
    rationing: bool = True  # False is the pure pricing model: q = demand(p)

    @property
    def size(self) -> int:
        return len(self.reference)

    @cached_property
    def rate_links(self) -> Links:
        """`links`, or a rate of its own for each product where there are none."""
        return self.links or Links.none(self.size)

    @cached_property
    def slope(self) -> Floats:
        """Demand lost for each unit of money on a product's own price."""
        return self.forecast * self.elasticity / self.reference

    @cached_property
    def null_price(self) -> Floats:
        """Where demand reaches 0, with every other price at its reference."""
        with np.errstate(divide="ignore"):
            return self.reference * (1 + 1 / self.elasticity)

    @cached_property
    def money_scale(self) -> float:
        """A typical sale's revenue. Models divide by it, so that solver tolerances suit any currency."""
        selling = self.forecast > 0
        return float(np.mean(self.net_periods[selling] * self.reference[selling])) if selling.any() else 1.0

    @cached_property
    def upgrades(self) -> sp.csc_array:
        """A column for each upgrade, which frees a unit of one resource and takes one of the next."""
        source = np.flatnonzero(self.upgrade_to >= 0)
        rows = np.column_stack([source, self.upgrade_to[source]]).ravel()
        entries = (np.tile([-1.0, 1.0], len(source)), (rows, np.arange(len(source)).repeat(2)))
        return sp.csc_array(entries, shape=(len(self.capacity), len(source)))

    @cached_property
    def interacting(self) -> Mask:
        """Products on either side of a cross effect that moves some demand."""
        mask = np.zeros(self.size, dtype=bool)
        if self.cross is not None:
            row, column = self.cross.nonzero()
            real = self.forecast[row] > 0
            mask[row[real]] = mask[column[real]] = True
        return mask

    @cached_property
    def response(self) -> sp.csr_array:
        """The change in each demand (row) for one unit of money on each price (column): the paper's -H."""
        own = sp.diags_array(-self.slope)
        if self.cross is None:
            return sp.csr_array(own)
        return sp.csr_array(own + sp.diags_array(self.forecast) @ self.cross @ sp.diags_array(1 / self.reference))

    def relative_demand(self, prices: Floats) -> Floats:
        """The demand line as a share of the forecast. It goes negative past the null price."""
        move = prices / self.reference - 1
        share = 1 - self.elasticity * move
        return share if self.cross is None else share + self.cross @ move

    def demand(self, prices: Floats) -> Floats:
        share = self.relative_demand(prices)
        # At the null price, arithmetic can leave 1e-16 of demand, and selling that would show a closed stay as open.
        return self.forecast * np.where(np.abs(share) < 1e-12, 0.0, np.maximum(share, 0))

    def unit_margin(self, prices: Floats) -> Floats:
        return self.net_periods * prices - self.cost

    def margin(self, prices: Floats, sales: Floats) -> float:
        return float(np.sum(self.unit_margin(prices) * sales))

    def hurdles(self, bid_prices: Floats) -> Floats:
        return (self.usage.T @ bid_prices)[self.footprint]

    def load(self, sales: Floats) -> Floats:
        """Units asked of each resource, before upgrades."""
        return self.usage @ sum_by(self.footprint, sales, self.usage.shape[1])

    def sold(self, sales: Floats) -> Floats:
        """Units taken of each resource, after the fewest upgrades."""
        return house(self.load(sales), self.capacity, self.upgrade_to)

    def best_prices(self, hurdles: Floats | float) -> Floats:
        """Each product's best price on its own. It does not depend on the forecast, so it holds where that is 0."""
        ideal = np.minimum((self.null_price + (self.cost + hurdles) / self.net_periods) / 2, self.null_price)
        return np.clip(ideal, self.floor, self.ceiling)

    def nearest_allowed(self, prices: Floats) -> Floats:
        """Nearby prices that keep every bound and link exactly. Larger products count for more."""
        links = self.rate_links
        weights = self.net_periods * self.forecast * (self.elasticity + 1e-3) / self.reference + 1e-12
        return links.prices(links.fit(links.average(prices, weights), *links.span(self.floor, self.ceiling)))

    def at_prices(self, prices: Floats) -> Self:
        """The allocation problem that is left when every price is fixed."""
        fixed = replace(self, floor=prices, ceiling=prices, cross=None, links=None)
        return replace(fixed, forecast=self.demand(prices), elasticity=np.zeros(self.size))

    def without(self, products: Mask) -> Self:
        """These products sell nothing. Their prices still act on the others."""
        return replace(self, forecast=np.where(products, 0.0, self.forecast)) if products.any() else self

    def part(self, products: Mask, resources: Mask) -> Self:
        """The problem of these products and resources, which must share nothing with the rest."""
        footprints, footprint = np.unique(self.footprint[products], return_inverse=True)
        upgrade_to = self.upgrade_to[resources]
        return replace(
            self,
            **{name: getattr(self, name)[products] for name in PER_PRODUCT},
            footprint=footprint,
            usage=self.usage[:, footprints][resources],
            capacity=self.capacity[resources],
            upgrade_to=np.where(upgrade_to >= 0, renumber(resources)[upgrade_to], -1),
            cross=None if self.cross is None else self.cross[products][:, products],
            links=None if self.links is None else self.links.among(products),
        )


@dataclass(frozen=True, eq=False)
class Solution:
    prices: Floats
    sales: Floats
    bid_prices: Floats
    upper_bound: float  # no plan earns more
    solver: str
    withdrawn: Ints | None = None  # products whose demand is negative at every allowed price


def house(load: Floats, capacity: Floats, upgrade_to: Ints) -> Floats:
    """Move each resource's overflow along its upgrade chain. What finds no place stays at the chain's end."""
    moved = upgraded(load, capacity, upgrade_to)
    source = upgrade_to >= 0
    asked = load + sum_by(upgrade_to[source], moved[source], len(load))
    return np.where(moved > 0, capacity, asked)


def exhausted(capacity: Floats, upgrade_to: Ints) -> Mask:
    """The resources that have nothing to sell, even by upgrade."""
    empty = capacity <= 1e-9
    while (relieved := empty & (upgrade_to >= 0) & ~empty[upgrade_to]).any():
        empty = empty & ~relieved
    return empty


def upgraded(load: Floats, capacity: Floats, upgrade_to: Ints) -> Floats:
    """The fewest units that each resource must pass to its upgrade, counting those passed to it."""
    source = np.flatnonzero(upgrade_to >= 0)
    moved, excess = np.zeros(len(load)), load - capacity
    while True:
        overflow = np.maximum(excess + sum_by(upgrade_to[source], moved[source], len(load)), 0)[source]
        if not (overflow > moved[source]).any():
            return moved
        moved[source] = overflow
