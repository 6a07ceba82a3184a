"""A grid of cells as a file holds it, before any of it has a meaning."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..parsing.names import tidy
from ..report import cell_text
from . import limits

ROWS_SEARCHED = 60
NUMBER_OR_DATE = re.compile(r"\W*\d[\W\d]*")


@dataclass(frozen=True)
class Percent:
    """A workbook cell that is formatted as a percentage."""

    points: float  # 15 for 15%

    @classmethod
    def from_fraction(cls, fraction: float) -> "Percent":
        return cls(float(f"{fraction * 100:.15g}"))

    def __str__(self) -> str:
        return f"{self.points:.15g}%"


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` is indexed by spreadsheet row number and column position. Empty rows and columns are left out."""

    file: str
    name: str  # within a workbook; otherwise empty
    cells: pd.DataFrame
    header: tuple[str, ...] | None = None  # where the format keeps it apart from the cells
    widths: pd.Series | None = None  # of a text file: how many cells each row was written with
    plain_numbers: bool = False  # the format implies that the point in 1.125 is a decimal point
    notes: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        return sheet_source(self.file, self.name)

    @cached_property
    def top_rows(self) -> dict[int, dict[int, str]]:
        """The rows that could be the header, as text by position: those up to the first few full rows of figures."""
        head = self.cells.head(ROWS_SEARCHED)
        usual_width = head.notna().sum(axis=1).median()
        rows, figures = {}, 0
        for number, cells in zip(head.index, head.to_numpy(object), strict=True):
            texts = (tidy(cell_text(cell)[:200]) for cell in cells)
            rows[number] = row = {at: text for at, text in zip(head.columns, texts, strict=True) if text}
            figures += len(row) >= max(usual_width, 3) and any(map(NUMBER_OR_DATE.fullmatch, row.values()))
            if figures > len(rows) / 2 + 3:
                break
        return rows


def sheet_source(file: str, name: str) -> str:
    return f"{file}, sheet {name}" if name else file


Merge = tuple[int, int, int]  # first row, last row and first column of merged cells, from 0


def workbook_sheet(file: str, name: str, grid: np.ndarray, merges: list[Merge]) -> Sheet:
    """`grid` holds objects and starts at A1. A cell that is merged downwards belongs to each of its rows."""
    for first, last, column in merges:
        if first < grid.shape[0] and column < grid.shape[1]:
            grid[first : last + 1, column] = grid[first, column]
    grid = np.frompyfunc(_tidy_cell, 1, 1)(grid)
    filled = pd.notna(grid)
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    limits.check_size(sheet_source(file, name), len(rows), len(columns))
    return Sheet(file, name, pd.DataFrame(grid[np.ix_(rows, columns)], rows + 1, columns, dtype=object))


def _tidy_cell(cell: object) -> object:
    if isinstance(cell, str):
        return cell.strip() or None
    return str(cell).upper() if isinstance(cell, bool) else cell
