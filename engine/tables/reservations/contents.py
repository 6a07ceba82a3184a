"""Whether a column's cells are what its header says. A sample of them decides."""

import re

import numpy as np
import pandas as pd

from ..parsing.ambiguity import ParsedColumn, matching
from ..parsing.cells import ERROR_CELL, FLAGS, NOTHING
from ..parsing.dates import parse_dates
from ..parsing.numbers import parse_numbers
from ..report import cell_text
from ..schema.columns import Column
from .words import NOT_ROOM_CHARGES

SAMPLE_SIZE = 300
# What databases write for "no date".
NO_DATE = r"(?:0000|0001|1753|1899|1900|9999)-.*|1970-01-01.*|\d\d?[./-]\d\d?[./-](?:0000|0001|1899|1900|9999).*|0"
PERSONAL_HEADER = re.compile(
    r"(?i)e-?mail|phone|mobil|tel[eé]fon|^tel\b|passport|address|booked by|booker|^(name|nom|nombre|nome|naam)$|"
    r"(first|last|full|sur|guest|customer|vor|nach|gast)[ _]?name|^(guest|gast|customer|client|cliente|contact)$"
)
NOT_AN_ID = r".*@.*|\+[\d ().-]{7,}|\(?\d{2,4}\)?[ .]\d{2,4}[ .-]\d[\d .-]{2,}|\D*[ ,]\D*|\d[.,]\d+[eE]\+\d+"
EXPECTED = {"date": "dates", "number": "amounts", "whole": "counts", "flag": "yes or no", "text": "the right values"}


def sample(cells: pd.Series) -> pd.Series:
    """Cells that are not empty, as text, from all over the column."""
    cells = cells.dropna()
    text = cells.iloc[:: max(len(cells) // SAMPLE_SIZE, 1)].astype(object).map(cell_text).astype("str")
    return text[~matching(text, f"{ERROR_CELL}|{NOTHING}")]


def holds(column: Column, text: pd.Series) -> bool:
    """`text` is a `sample`. An empty one fits any column that need not prove itself."""
    if column.name == "line_type":
        return bool(matching(text, NOT_ROOM_CHARGES).any())
    if column.type == "date":
        text = text[~matching(text, NO_DATE)]
    if text.empty:
        return True
    if column.name == "id":
        codes = text.str.contains(r"\d").mean() >= 0.3 or matching(text, "[A-Z]{6}|[A-Z]{10}").all()
        return bool(codes and matching(text, NOT_AN_ID).mean() < 0.2)
    if column.name == "currency":
        return bool(matching(text, r"\D{1,12}|\d{3}").mean() >= 0.5)
    if column.type == "date":
        return _share_parsed(parse_dates(text)) >= 0.5
    if column.type == "flag":
        return bool(text.str.casefold().isin(list(FLAGS)).mean() >= 0.5)
    if not column.numeric:
        return True
    parsed = parse_numbers(text)
    values = np.fmin.reduce(list(parsed.by_format.values()))[parsed.codes]
    if column.name == "arrival_day":
        return bool((values <= 31).mean() >= 0.5)
    if column.name == "rooms" and text.nunique() >= 5 and (values >= 100).mean() >= 0.8:
        return False  # room numbers
    return _share_parsed(parsed) >= 0.5


def _share_parsed(parsed: ParsedColumn) -> float:
    return float(np.isfinite(np.fmin.reduce(list(parsed.by_format.values())))[parsed.codes].mean())


def proven_date_order(columns: list[pd.Series]) -> str | None:
    """The order of day and month that these columns of text show, if they show just one."""
    shown = {order for cells in columns for order, count in parse_dates(sample(cells)).evidence.items() if count}
    return shown.pop() if len(shown) == 1 else None
