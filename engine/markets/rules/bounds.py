"""Bounds that come from decisions: overrides, and the limit on a move from the published rate."""

import numpy as np
import pandas as pd

from ...matching import positions
from ...notes import Note
from ...optimize.arrays import Floats, Mask
from ...optimize.links import NO_GRID, Grid
from ...scope import Scope, overrides_in_force
from ...tables import Property
from ...wording import counted, product_names
from ..market import with_bound

DECIDED = ("contract", "override")  # a move to one of these is meant, however far it is


def apply_overrides(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    """An override narrows the bounds. Where it lies outside them, they give way to it."""
    floor, ceiling = products["floor"].to_numpy(), products["ceiling"].to_numpy()
    low, high, closed = override_bounds(prop, products, floor, ceiling)
    least, most, _ = override_bounds(prop, products)
    products = with_bound(products, "floor", (low != floor) | (least == most), low, "override")
    products = with_bound(products, "ceiling", (high != ceiling) | (least == most), high, "override")
    return products.assign(closed_by_override=closed)


def override_bounds(
    prop: Property, products: pd.DataFrame, floor: Floats | float = 0.0, ceiling: Floats | float = np.inf
) -> tuple[Floats, Floats, Mask]:
    """What the overrides leave of these bounds, and what they close. Where two conflict, the later one wins."""
    floor, ceiling = np.full(len(products), floor), np.full(len(products), ceiling)
    closed = np.zeros(len(products), bool)
    for override, covered in coverage(prop, products):
        low, high = (
            override[side] if np.isnan(override["rate"]) else override["rate"] for side in ("floor", "ceiling")
        )
        for bound in (floor, ceiling):
            bound[covered] = np.fmin(np.fmax(bound[covered], low), high)
        if override["closed"] or not np.isnan(override["rate"]):
            closed[covered] = override["closed"]
    return floor, ceiling, closed


def coverage(prop: Property, products: pd.DataFrame) -> list[tuple[dict, np.ndarray]]:
    """Each override, with the positions of the products that it covers."""
    return [
        (override, np.flatnonzero(Scope.of_override(override, prop.kind).covers(products, prop.kind)))
        for override in overrides_in_force(prop.tables["overrides"], prop.kind)
    ]


def published_rates(prop: Property, products: pd.DataFrame) -> Floats:
    """NaN where nothing is published."""
    published = prop.tables["published"]
    return np.append(published["rate"].to_numpy(float), np.nan)[positions(products[prop.kind.product_keys], published)]


def move_range(prop: Property, products: pd.DataFrame) -> tuple[Floats, Floats]:
    """The lowest and highest rates within the move limit, or NaN where there is none."""
    if (limit := prop.settings.max_move_pct) is None or prop.tables["published"].empty:
        return np.full(len(products), np.nan), np.full(len(products), np.nan)
    before = published_rates(prop, products)
    return before * (1 - limit / 100), before * (1 + limit / 100)


def reaching_bounds(products: pd.DataFrame, low: Floats, high: Floats, grid: Grid | None) -> tuple[Floats, Floats]:
    """This range, stretched to the nearest rate within each product's bounds where it misses them."""
    floor, ceiling = products["floor"].to_numpy(), products["ceiling"].to_numpy()
    grid = NO_GRID if grid is None else grid.between(floor, ceiling)
    return (
        np.where(ceiling < low * (1 - 1e-9), np.maximum(grid.down(ceiling), floor), np.minimum(low, ceiling)),
        np.where(floor > high * (1 + 1e-9), np.minimum(grid.up(floor), ceiling), np.maximum(high, floor)),
    )


def apply_move_limit(prop: Property, products: pd.DataFrame, grid: Grid | None) -> tuple[pd.DataFrame, list[Note]]:
    """Keep each rate near its published one. Where its bounds lie outside that range, the bounds win."""
    least, most = move_range(prop, products)
    if np.isnan(least).all():
        return products, []
    low, high = reaching_bounds(products, least, most, grid)
    forced = (low < least * (1 - 1e-9)) & ~products["ceiling_from"].isin(DECIDED)
    forced |= (high > most * (1 + 1e-9)) & ~products["floor_from"].isin(DECIDED)
    limited = with_bound(products, "floor", low > products["floor"].to_numpy(), low, "move limit")
    limited = with_bound(limited, "ceiling", high < products["ceiling"].to_numpy(), high, "move limit")
    if not forced.any():
        return limited, []
    return limited, [
        Note(
            "rule",
            "max_move_pct",
            f"The move limit (max_move_pct) conflicts with the floor or ceiling of {counted(forced.sum(), 'rate')}, "
            f"which move further in order to stay within their bounds: {product_names(prop.kind, products[forced])}.",
        )
    ]
