"""Tables as grids to type in, and typed grids back into tables."""

import numpy as np
import pandas as pd

from ..tables import Property, with_tables

FIRST_ROW = 2  # below the header, as in a spreadsheet
NARROWING = ("days_left_from", "days_left_to")


def renumbered(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(rows)))


def segments_grid(prop: Property) -> pd.DataFrame:
    """The segments table, and an empty row for each segment that has no general row, so that all can be typed in."""
    segments = prop.tables["segments"]
    general = segments[[prop.kind.category, *NARROWING]].isna().all(axis=1)
    names = prop.tables[prop.kind.demand_table]["segment"].unique()
    return _with_names(segments, "segment", names[~names.isin(segments["segment"][general])])


def rooms_grid(prop: Property) -> pd.DataFrame:
    """The rooms table, with a row for every room type."""
    rooms, names = prop.tables["rooms"], prop.tables["capacity"]["room_type"].unique()
    return _with_names(rooms, "room_type", names[~names.isin(rooms["room_type"])])


def _with_names(rows: pd.DataFrame, key: str, names: np.ndarray) -> pd.DataFrame:
    grid = rows.reset_index(drop=True).reindex(range(len(rows) + len(names)))
    grid.loc[len(rows) :, key] = list(names)
    return renumbered(grid)


def with_grid(prop: Property, table: str, grid: pd.DataFrame) -> Property:
    """`grid` in place of the table, without the rows that were added and never filled in."""
    return with_tables(prop, **{table: grid.dropna(how="all")})


def with_cells(prop: Property, table: str, part: pd.DataFrame) -> Property:
    """The table with some of its rows and columns replaced. `part` is indexed by row number."""
    rows = prop.tables[table].copy()
    for column in part:
        rows[column] = rows[column].mask(rows.index.isin(part.index), part[column])
    return with_tables(prop, **{table: rows})
