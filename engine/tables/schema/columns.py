"""What describes a table and its columns. `tables.py` lists them."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

CellType = Literal["text", "date", "number", "whole", "percent", "flag"]
LARGEST_NUMBER = 1e12


@dataclass(frozen=True)
class Column:
    name: str
    type: CellType
    label: str
    help: str
    required: bool = False
    default: str | float | bool | None = None  # fills empty cells; None leaves them missing
    synonyms: tuple[str, ...] = ()  # other headers for it, the most telling first
    least: float = 0
    most: float = LARGEST_NUMBER
    above: float | None = None  # bounds that the value may not reach
    below: float | None = None

    @property
    def numeric(self) -> bool:
        return self.type in ("number", "whole", "percent")

    @property
    def dtype(self) -> str:
        filled = self.required or self.default is not None
        if self.type == "flag":
            return "bool" if filled else "boolean"
        if self.type == "whole" and filled:
            return "int64"
        return {"text": "str", "date": "datetime64[us]"}.get(self.type, "float64")


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    required: bool = False
    keys: tuple[str, ...] = ()  # no two rows may agree on all of these
    synonyms: tuple[str, ...] = ()  # other names for its file or sheet

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]


def conform(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with exactly the columns and types of `table`."""
    if [(name, str(dtype)) for name, dtype in frame.dtypes.items()] == [(c.name, c.dtype) for c in table.columns]:
        return frame
    cells = {
        column.name: frame[column.name].astype(column.dtype)
        if column.name in frame
        else pd.Series(column.default, frame.index, column.dtype)
        for column in table.columns
    }
    return pd.DataFrame(cells, index=frame.index)
