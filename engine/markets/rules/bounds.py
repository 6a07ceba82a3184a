"""Bounds that come from decisions: overrides, and the limit on a move from the published rate."""

import numpy as np
import pandas as pd

from ...matching import positions
from ...notes import Note
from ...optimize.arrays import Mask
from ...optimize.links import NO_GRID, Grid
from ...scope import Scope
from ...tables import Property
from ...wording import counted, product_names
from ..market import with_bound
from ..terms import replace_bounds

YIELDS_TO_MOVE_LIMIT = ("segment", "row")


def apply_overrides(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    """Later overrides win, and any override beats the tables' own bounds."""
    floor, ceiling = np.full((2, len(products)), np.nan)
    closed = np.zeros(len(products), bool)
    for override, covered in coverage(prop, products):
        low, high = (
            override[side] if np.isnan(override["rate"]) else override["rate"] for side in ("floor", "ceiling")
        )
        if not np.isnan(low):
            floor[covered], ceiling[covered] = low, np.maximum(ceiling[covered], low)
        if not np.isnan(high):
            floor[covered], ceiling[covered] = np.minimum(floor[covered], high), high
        if override["closed"] or not np.isnan(override["rate"]):
            closed[covered] = override["closed"]
    return replace_bounds(products, floor, ceiling, "override").assign(closed_by_override=closed)


def coverage(prop: Property, products: pd.DataFrame) -> list[tuple[dict, np.ndarray]]:
    """Each override, with the positions of the products that it covers."""
    return [
        (override, np.flatnonzero(Scope.of_override(override, prop.kind).covers(products, prop.kind)))
        for override in prop.tables["overrides"].to_dict("records")
    ]


def apply_move_limit(prop: Property, products: pd.DataFrame, grid: Grid | None) -> tuple[pd.DataFrame, list[Note]]:
    """Keep each rate near its published one. Where its bounds lie outside that range, the bounds win."""
    limit, published = prop.settings.max_move_pct, prop.tables["published"]
    if limit is None or published.empty:
        return products, []
    before = np.append(published["rate"].to_numpy(float), np.nan)[
        positions(products[prop.kind.product_keys], published)
    ]
    floor, ceiling = products["floor"].to_numpy(), products["ceiling"].to_numpy()
    grid = NO_GRID if grid is None else grid.between(floor, ceiling)
    low = np.minimum(before * (1 - limit / 100), np.maximum(grid.down(ceiling), floor))
    high = np.maximum(before * (1 + limit / 100), np.minimum(grid.up(floor), ceiling))
    free = _yields(products, "floor") & _yields(products, "ceiling")
    forced = free & ((low < before * (1 - limit / 100 - 1e-9)) | (high > before * (1 + limit / 100 + 1e-9)))
    limited = with_bound(products, "floor", free & (low > floor), low, "move limit")
    limited = with_bound(limited, "ceiling", free & (high < ceiling), high, "move limit")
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


def _yields(products: pd.DataFrame, side: str) -> Mask:
    return products[f"{side}_from"].isin(YIELDS_TO_MOVE_LIMIT).to_numpy()
