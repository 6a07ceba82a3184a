"""Rows of a text file that a line break in an unquoted cell has split over several lines."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..report import rows_text
from .headers import RawTable


def join_split_lines(raw: RawTable) -> RawTable:
    """Short lines in a row are joined where their cells add up to the header's. The row keeps its first number."""
    sheet = raw.sheet
    if sheet.widths is None or not raw.titles:
        return raw
    width, below = sheet.widths[raw.header_row], sheet.widths.loc[raw.header_row + 1 :]
    short = np.flatnonzero(below < width)
    if not len(short):
        return raw
    numbers, widths = below.index[short], below.to_numpy()[short]
    lines = sheet.cells.loc[numbers].reindex(columns=range(width)).to_numpy(object, na_value=None).tolist()
    used: list[int] = []
    joined, first = {}, 0
    while first < len(short):
        row, last = lines[first][: widths[first]], first
        while len(row) < width and last + 1 < len(short) and short[last + 1] == short[last] + 1:
            last += 1
            rest = lines[last][: widths[last]]
            if _alike(lines[first], rest):
                break
            row = [*row[:-1], " ".join(filter(None, (row[-1], rest[0]))) or None, *rest[1:]]
        if len(row) == width:
            joined[numbers[first]] = row
            used += range(first, last + 1)
            first = last
        first += 1
    # A break in the first or last cell leaves a whole row, and a line with one piece of text.
    pieces = [at for at in np.setdiff1d(np.flatnonzero(widths == 1), used) if not _is_figure(lines[at][0])]
    if not joined and not pieces:
        return raw
    whole = pd.DataFrame(list(joined.values()), list(joined), range(width), dtype="str")
    cells = sheet.cells.drop(numbers[used + pieces])
    cells = pd.concat([cells, whole.reindex(columns=cells.columns).astype("str")]).sort_index() if joined else cells
    notes = [f"Joined the rows that a line break had split: {rows_text(list(joined), 5)}."] if joined else []
    notes += [f"Skipped {rows_text(numbers[pieces], 5)}: a lone piece of text."] if pieces else []
    all_widths = sheet.widths.mask(sheet.widths.index.isin(list(joined)), width)
    return replace(raw, sheet=replace(sheet, cells=cells, widths=all_widths, notes=(*sheet.notes, *notes)))


def _alike(one: list[str | None], other: list[str | None]) -> bool:
    """Whether two lines have figures in the same places, as two rows do that only lack their last, empty cells."""
    pairs = [(_is_figure(a), _is_figure(b)) for a, b in zip(one, other, strict=False) if a and b]
    return all(a == b for a, b in pairs) and sum(a for a, _ in pairs) >= 3


def _is_figure(cell: str | None) -> bool:
    return bool(cell and cell[0].isdigit())
