"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..parsing.names import header_key
from ..report import refusal
from . import limits
from .encodings import find_encoding
from .sheet import Sheet

SEPARATORS = ",;\t|"
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*[\r\n]', re.IGNORECASE)
GUARDED_FORMULA = r"^'('*[-=+@])"  # the apostrophe that keeps a spreadsheet from running text as a formula
CELLS_AT_A_TIME = 100_000
UNCLOSED = ("A quotation mark opens a cell and is not closed.", "Remove it, or add its partner.")
PADDING = " \t\r\n\0\x1a\u00a0\u202f\u3000\ufeff"


def read_delimited(file: str, data: bytes, known_headers: Collection[str], encoding: str | None) -> Sheet:
    lines = max(data.count(b"\n"), data.count(b"\r"))
    if lines > limits.MOST_ROWS + 1:
        raise limits.too_large(file, "rows", limits.MOST_ROWS)
    for end in range(limits.LONGEST_LINE, len(data), limits.LONGEST_LINE):
        if all(data.find(mark, end - limits.LONGEST_LINE, end) < 0 for mark in (b"\n", b"\r")):
            raise limits.too_large(file, "characters in a line", limits.LONGEST_LINE)
    encoding, notes = find_encoding(file, data, encoding)

    head = _text(data, encoding).read(64_000)
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF)", head, re.IGNORECASE):
        raise refusal(
            file, "This is a web page, XML or PDF, not a table.", "Save it from a spreadsheet as XLSX or CSV."
        )
    declared = SEPARATOR_LINE.match(head)
    separator = declared[1] if declared else max(SEPARATORS, key=lambda mark: _fit(head, mark, known_headers))
    if data.count(separator.encode()) + lines > limits.MOST_CELLS:
        raise limits.too_large(file, "cells", limits.MOST_CELLS)

    def blocks(strict: bool) -> list[pa.ListArray]:
        text = _text(data, encoding)
        if declared:
            text.readline()  # a spreadsheet hides this line, and numbers the next one 1
        return list(_parsed(file, text, separator, strict) if b'"' in data else _split(text, separator))

    try:
        rows = blocks(strict=True)
    except csv.Error:
        rows = blocks(strict=False)
    cells, widths = _grid(file, rows)
    return Sheet(file, "", cells, widths=widths, plain_numbers=separator == ",", notes=notes)


def _text(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")


def _fit(head: str, separator: str, known_headers: Collection[str]) -> tuple[int, int, bool]:
    """How well a separator explains the first rows: by the headers it reveals, then by even row lengths.

    If commas do no better than another separator on several rows, they are decimal commas.
    """
    lines = islice(filter(str.strip, head.splitlines()), 60)
    rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
    headers = max((sum(header_key(cell) in known_headers for cell in row) for row in rows), default=0)
    even = max(Counter(map(len, rows)).values(), default=0)
    lone_header = not even and any(header_key(line) in known_headers for line in head.splitlines()[:5])
    return headers or int(lone_header and "," in head), even, (separator == ",") != (even > 1)


def _split(text: io.TextIOWrapper, separator: str) -> Iterator[pa.ListArray]:
    """Without quotation marks, a line is a row, and splitting is several times faster than parsing."""
    while True:
        lines = text.readlines(10 * CELLS_AT_A_TIME)
        yield pc.split_pattern(pa.array(lines, pa.large_string()), separator)
        if not lines:
            return


def _parsed(file: str, text: io.TextIOWrapper, separator: str, strict: bool) -> Iterator[pa.ListArray]:
    """Loose quoting is forgiven, unless it runs over a line end: that would swallow rows."""
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=strict)
    cells: list[str] = []
    ends, number = [0], 0
    try:
        for number, row in enumerate(reader, 1):
            if not strict and (reader.line_num > number or (row and row[-1].endswith(("\n", "\r")))):
                raise refusal(file, *UNCLOSED, number)
            cells += row
            ends.append(len(cells))
            if ends[-1] > CELLS_AT_A_TIME:
                yield pa.ListArray.from_arrays(ends, pa.array(cells, pa.large_string()))
                cells, ends = [], [0]
    except csv.Error:
        if strict:
            raise
        raise refusal(file, *UNCLOSED, number + 1) from None
    yield pa.ListArray.from_arrays(ends, pa.array(cells, pa.large_string()))


def _grid(file: str, blocks: list[pa.ListArray]) -> tuple[pd.DataFrame, pd.Series]:
    """Rows of any length, as columns of trimmed text."""
    widths = np.concatenate([block.value_lengths().to_numpy() for block in blocks])
    filled_rows, used = [], set()
    for number, block in enumerate(blocks):
        cells = pc.utf8_trim(block.values, PADDING)
        if pc.any(pc.starts_with(cells, "'")).as_py():
            cells = pc.replace_substring_regex(cells, GUARDED_FORMULA, r"\1")
        filled = pc.binary_length(cells).to_numpy() > 0
        row = block.value_parent_indices().to_numpy()[filled]
        used.update(np.flatnonzero(np.bincount(np.flatnonzero(filled) - block.offsets.to_numpy()[row])).tolist())
        filled_rows.append(np.bincount(row, minlength=len(block)) > 0)
        blocks[number] = pa.ListArray.from_arrays(block.offsets, pc.if_else(filled, cells, None)).filter(
            filled_rows[-1]
        )
    kept = np.flatnonzero(np.concatenate(filled_rows))
    limits.check_size(file, len(kept) - 1, len(used))  # the header is not counted

    columns: dict[int, list[pa.Array]] = {position: [] for position in sorted(used)}
    while blocks:
        block = blocks.pop(0)
        offsets = block.offsets.to_numpy()
        for position, pieces in columns.items():
            at = offsets[:-1] + position
            pieces.append(block.values.take(pa.array(at, mask=at >= offsets[1:])))
    frame = {position: pd.array(pa.concat_arrays(columns.pop(position)), dtype="str") for position in sorted(used)}
    return pd.DataFrame(frame, index=kept + 1), pd.Series(widths[kept], kept + 1)
