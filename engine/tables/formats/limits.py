"""How much Rackrate will read. Each limit is tested before the memory is spent."""

from ...errors import InputError
from ..report import refusal

MEGABYTE = 1_000_000
MOST_BYTES = 250 * MEGABYTE  # of one file, and of a gzipped one once unpacked
MOST_ROWS = 3_000_000
MOST_COLUMNS = 1_000  # that hold something
MOST_CELLS = 50_000_000
LONGEST_LINE = MEGABYTE

MOST_WORKBOOK_BYTES = 500 * MEGABYTE  # unpacked
MOST_WORKBOOK_TEXT = 100 * MEGABYTE
MOST_WORKBOOK_CELLS = 10_000_000
MOST_EMPTY_CELLS = 1_000_000  # beyond this, a sheet's rectangle must be at least one twentieth full


def too_large(source: str, what: str, limit: int) -> InputError:
    """`what` is a plural noun. Bytes are shown as megabytes."""
    amount = f"{limit // MEGABYTE:,} MB" if what.startswith("bytes") else f"{limit:,} {what}"
    unpacked = " when unpacked" if what == "bytes unpacked" else ""
    return refusal(
        source,
        f"It is too large: the limit is {amount}{unpacked}.",
        "Remove what is not needed, or shorten the horizon. CSV and Parquet files may be larger than workbooks.",
    )


def check_size(source: str, rows: int, columns: int) -> None:
    for count, what, limit in (
        (rows, "rows", MOST_ROWS),
        (columns, "columns", MOST_COLUMNS),
        (rows * columns, "cells", MOST_CELLS),
    ):
        if count > limit:
            raise too_large(source, what, limit)


def check_rectangle(source: str, rows: int, columns: int, filled: int) -> None:
    """Refuse a sheet whose rectangle is too large, or is stretched by a stray cell."""
    if rows * columns - filled > MOST_EMPTY_CELLS and rows * columns > 20 * filled:
        raise refusal(
            source,
            f"A stray cell far from the table stretches the sheet to {column_letters(columns - 1)}{rows}.",
            "Delete the rows below the table and the columns to its right, and save again.",
        )
    if rows * columns > MOST_WORKBOOK_CELLS:
        raise too_large(source, "cells", MOST_WORKBOOK_CELLS)


def column_letters(position: int) -> str:
    """0 is A, and 26 is AA."""
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
