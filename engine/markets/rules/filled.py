"""The bounds of cells that complete a card. Their percentages give way to the rules, and their move limit last."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...notes import Note
from ...optimize.arrays import Floats, max_by, min_by
from ...optimize.links import NO_GRID, Grid, Links
from ...tables import Property
from ...wording import counted, product_names
from ..market import Rules
from .bounds import move_range, reaching_bounds


def bound_filled_cells(
    prop: Property, products: pd.DataFrame, rules: Rules, grid: Grid | None
) -> tuple[pd.DataFrame, Rules]:
    """For products whose other bounds already leave room for every rule."""
    links = rules.links
    if not links.soft.any():
        return products, rules
    low, high = reaching_bounds(products, *move_range(prop, products), grid)
    if (limited := links.soft & ~np.isnan(low)).any():
        group, scale = links.group[limited], links.scale[limited]
        wanted = (
            max_by(group, low[limited] / scale, links.count, 0.0),
            min_by(group, high[limited] / scale, links.count),
        )
        least, most = (links.prices(rates) for rates in _within_reach(links, products, *wanted, grid))
        floor, ceiling = links.soft_limits or (0.0, np.inf)
        links = replace(links, soft_limits=(np.maximum(floor, least), np.minimum(ceiling, most)))
        forced = limited & ((most < low * (1 - 1e-8)) | (least > high * (1 + 1e-8)))
        rules = replace(rules, links=links, warnings=rules.warnings + _forced(prop, products[forced]))
    return products if grid is None else _on_grid(products, links, grid), rules


def _within_reach(
    links: Links, products: pd.DataFrame, low: Floats, high: Floats, grid: Grid | None
) -> tuple[Floats, Floats]:
    """These bounds on rates. One that the rules do not allow fixes its rate at the nearest that they do."""
    floor, ceiling = links.bounds(products["floor"].to_numpy(), products["ceiling"].to_numpy())
    grid = NO_GRID if grid is None else grid.between(floor, ceiling)
    both = np.maximum(floor, low), np.minimum(ceiling, high)
    grid = replace(grid, exempt=grid.exempt | ((both[0] <= both[1] * (1 + 1e-9)) & grid.between(*both).exempt))
    least = links.raised(floor, grid)
    greatest = links.lowered(np.minimum(ceiling, np.maximum(high, least)), grid)
    fixed = (least > high * (1 + 1e-9)) | (greatest < low * (1 - 1e-9))
    return np.where(fixed, greatest, low), np.where(fixed, greatest, high)


def _on_grid(products: pd.DataFrame, links: Links, grid: Grid) -> pd.DataFrame:
    """Rounding does not see soft percentages, and cannot cross those that are round figures."""
    floor, ceiling = (products[side].to_numpy() for side in ("floor", "ceiling"))
    grid = replace(grid, exempt=grid.between(floor / links.scale, ceiling / links.scale).exempt | ~links.soft)
    rounded = {"floor": grid.up(floor / links.scale), "ceiling": grid.down(ceiling / links.scale)}
    return products.assign(
        **{
            side: products[side].where(grid.exempt | (products[f"{side}_from"] != "segment"), rates * links.scale)
            for side, rates in rounded.items()
        }
    )


def _forced(prop: Property, products: pd.DataFrame) -> list[Note]:
    if products.empty:
        return []
    return [
        Note(
            "rule",
            "max_move_pct",
            f"The move limit (max_move_pct) conflicts with the rate rules for {counted(len(products), 'filled rate')}, "
            f"which move further in order to keep them: {product_names(prop.kind, products)}.",
        )
    ]
