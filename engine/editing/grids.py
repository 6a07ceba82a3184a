"""Tables as grids to type in, and typed grids back into tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..forecasting import with_forecast
from ..markets.terms import DEFAULT_CEILING_PCT, DEFAULT_ELASTICITY, DEFAULT_FLOOR_PCT
from ..tables import Property, with_tables

FIRST_ROW = 2  # below the header, as in a spreadsheet
NARROWING = ("days_left_from", "days_left_to")
TERMS = ["elasticity", "floor_pct", "ceiling_pct", "cost", "commission_pct"]
DEFAULTS = [DEFAULT_ELASTICITY, DEFAULT_FLOOR_PCT, DEFAULT_CEILING_PCT, 0, 0]


def renumbered(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(rows)))


def segments_grid(prop: Property) -> pd.DataFrame:
    """The segments table, and an empty row for each segment that has no general row, so that all can be typed in."""
    segments = prop.tables["segments"]
    named = with_forecast(prop).tables["segments" if prop.needs_forecast else prop.kind.demand_table]
    names = named["segment"].unique()
    if prop.needs_forecast:  # the rows keep their own spelling, and their empty cells stay Rackrate's to fill
        names = named["segment"].iloc[len(segments) :][named["room_type"].iloc[len(segments) :].isna()].unique()
    return _with_names(segments, "segment", names[~names.isin(_general_rows(prop)["segment"])])


def _general_rows(prop: Property) -> pd.DataFrame:
    segments = prop.tables["segments"]
    return segments[segments[[prop.kind.category, *NARROWING]].isna().all(axis=1)]


def not_inherited(prop: Property) -> pd.DataFrame:
    """What narrower rows leave empty although their segment's general row sets it, with the general row's values.

    Only the most specific row applies, so such a cell takes the default: a commission can be lost unnoticed.
    """
    segments, general = prop.tables["segments"], _general_rows(prop)
    narrower = segments.drop(general.index)
    offered = general.drop_duplicates("segment").set_index("segment").reindex(narrower["segment"])[TERMS]
    offered = offered.set_axis(narrower.index)
    return offered.where(narrower[TERMS].isna() & (offered != DEFAULTS)).dropna(how="all").dropna(axis=1, how="all")


def with_inherited(prop: Property) -> Property:
    return with_tables(prop, segments=prop.tables["segments"].fillna(not_inherited(prop)))


def rooms_grid(prop: Property) -> pd.DataFrame:
    """The rooms table, with a row for every room type. It shows proposed upgrades, so that saving it keeps them."""
    rooms, names = with_forecast(prop).tables["rooms"], prop.tables["capacity"]["room_type"].unique()
    return _with_names(rooms, "room_type", names[~names.isin(rooms["room_type"])])


def _with_names(rows: pd.DataFrame, key: str, names: np.ndarray) -> pd.DataFrame:
    grid = rows.reset_index(drop=True).reindex(range(len(rows) + len(names)))
    grid.loc[len(rows) :, key] = list(names)
    flags = rows.select_dtypes("bool")
    return renumbered(grid.assign(**{str(name): grid[name].eq(True) for name in flags}))


def in_order_of_price(prop: Property, names: Iterable[str]) -> list[str]:
    """These room or unit types, from the cheapest. Those with no forecast come last."""
    rows = with_forecast(prop).tables[prop.kind.demand_table]
    rates = rows.groupby(prop.kind.category)[prop.kind.rate_column].median()
    return sorted(dict.fromkeys(names), key=lambda name: rates.get(name, np.inf))


def with_grid(prop: Property, table: str, grid: pd.DataFrame) -> Property:
    """`grid` in place of the table, without the rows that were added and never filled in."""
    return with_tables(prop, **{table: grid.dropna(how="all")})


def with_cells(prop: Property, table: str, part: pd.DataFrame) -> Property:
    """The table with some of its rows and columns replaced. `part` is indexed by row number."""
    rows = prop.tables[table].copy()
    for column in part:
        rows[column] = rows[column].mask(rows.index.isin(part.index), part[column])
    return with_tables(prop, **{table: rows})
