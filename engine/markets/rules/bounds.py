"""Bounds that come from decisions: overrides, and the limit on a move from the published rate."""

import numpy as np
import pandas as pd

from ...optimize.arrays import Mask
from ...optimize.links import NO_GRID, Grid
from ...tables import Property
from ..market import counted, locate, some_products, with_bound
from ..terms import overrule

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
    return overrule(products, floor, ceiling, "override").assign(closed_by_override=closed)


def coverage(prop: Property, products: pd.DataFrame) -> list[tuple[dict, np.ndarray]]:
    """Each override, with the positions of the products that it covers."""
    kind, overrides = prop.kind, prop.tables["overrides"]
    if overrides.empty:
        return []
    keys = [key for key in kind.product_keys if key != kind.start]
    codes = {key: pd.factorize(products[key]) for key in keys}
    if kind.dated:
        order = np.argsort(products[kind.start].to_numpy(), kind="stable")
        starts = pd.DatetimeIndex(products[kind.start].to_numpy()[order])
    found = []
    for override in overrides.to_dict("records"):
        if kind.dated:
            first, last = (None if pd.isna(override[end]) else override[end] for end in ("date_from", "date_to"))
            covered = order[starts.slice_indexer(first, last)]
        else:
            covered = np.arange(len(products))
        for key, (code, values) in codes.items():
            if pd.notna(override[key]):
                covered = covered[code[covered] == (values.get_loc(override[key]) if override[key] in values else -1)]
        found.append((override, covered))
    return found


def apply_move_limit(prop: Property, products: pd.DataFrame, grid: Grid | None) -> tuple[pd.DataFrame, list[str]]:
    """Keep each rate near its published one. Where its bounds lie outside that range, the bounds win."""
    limit, published = prop.settings.max_move_pct, prop.tables["published"]
    if limit is None or published.empty:
        return products, []
    before = np.append(published["rate"].to_numpy(float), np.nan)[locate(published, products[prop.kind.product_keys])]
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
        f"The move limit (max_move_pct) conflicts with the floor or ceiling of {counted(forced.sum(), 'rate')}, which "
        f"move further in order to stay within their bounds: {some_products(prop.kind, products[forced])}."
    ]


def _yields(products: pd.DataFrame, side: str) -> Mask:
    return products[f"{side}_from"].isin(YIELDS_TO_MOVE_LIMIT).to_numpy()
