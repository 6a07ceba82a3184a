"""What each kind of business hands to the optimiser."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..notes import Note
from ..optimize.arrays import Floats, Ints, Mask
from ..optimize.links import Grid, Links
from ..optimize.problem import Problem

if TYPE_CHECKING:
    from .daily.nights import DailyMarket

BOUND_SOURCES = ("segment", "row", "contract", "override", "move limit", "widened")


@dataclass(frozen=True, eq=False)
class Inventory:
    """`resources` names the first rows of the arrays. Any rows after those are side limits, and are not reported."""

    resources: pd.DataFrame  # the resource keys, available, stock, booked
    footprint: Ints
    usage: sp.csc_array
    capacity: Floats
    upgrade_to: Ints


@dataclass(frozen=True, eq=False)
class Offer:
    """A property's products and inventory, before overrides and rate rules."""

    products: pd.DataFrame  # as terms.product_terms makes it
    inventory: Inventory
    cross: sp.csr_array | None
    warnings: tuple[Note, ...]

    def problem(self, products: pd.DataFrame | None = None) -> Problem:
        """The arrays, for these products or for a revision of them."""
        products = self.products if products is None else products
        periods = products["periods"].to_numpy(float)
        return Problem(
            reference=products["reference_rate"].to_numpy(),
            forecast=products["reference_demand"].to_numpy(),
            elasticity=products["elasticity"].to_numpy(),
            net_periods=periods * (1 - products["commission"].to_numpy()),
            cost=periods * products["cost"].to_numpy(),
            floor=products["floor"].to_numpy(),
            ceiling=products["ceiling"].to_numpy(),
            footprint=self.inventory.footprint,
            usage=self.inventory.usage,
            capacity=self.inventory.capacity,
            upgrade_to=self.inventory.upgrade_to,
            cross=self.cross,
        )


@dataclass(frozen=True, eq=False)
class Rules:
    """The rate rules as links, with the words that name them."""

    links: Links
    ties: np.ndarray  # for each product, the rule that ties it to others, or ""
    edges: np.ndarray  # for each edge, its rule
    warnings: list[Note]


@dataclass(frozen=True, eq=False)
class Market:
    """A property as an optimisation problem. The frames' rows are in the order of the problem's arrays."""

    products: pd.DataFrame
    resources: pd.DataFrame
    problem: Problem  # with every rule; a product closed by an override has no demand here
    unrestricted: Problem  # with the rate rules off; the same object when there are none but rounding
    grid: Grid | None
    rules: Rules | None
    warnings: tuple[Note, ...]
    daily: "DailyMarket | None" = None  # with the daily card, `problem` prices each stay within what its nights allow


def bound_source(name: str, size: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.full(size, BOUND_SOURCES.index(name), np.int8), BOUND_SOURCES)


def with_bound(products: pd.DataFrame, side: str, where: Mask, values: Floats | float, source: str) -> pd.DataFrame:
    """Set the floor or ceiling of some products, and record where it came from."""
    if not where.any():
        return products
    sources = products[f"{side}_from"].mask(where, source)
    return products.assign(**{side: np.where(where, values, products[side]), f"{side}_from": sources})
