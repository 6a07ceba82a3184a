"""Cells to typed columns, with a fault for each cell that does not fit."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_datetime64_any_dtype, is_numeric_dtype

from ...errors import Question
from ..formats.xlsx import UNCALCULATED
from ..report import Report, cell_text, rows_text
from ..schema.columns import Column, Table
from ..settings import Settings
from .ambiguity import ParsedColumn, candidate_formats, distinct, matching, texts_of
from .dates import FIRST_YEAR, LAST_YEAR, parse_dates
from .names import tidy
from .numbers import parse_numbers

ERROR_WORDS = "REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR"
ERROR_CELL = rf"#(?:N/A|NV|N/D|NAME\?|(?:{ERROR_WORDS})!|##+)|Err:5\d\d"
NOTHING = r"(?i)n/?a|n\.a\.|null|none|[-–—]"
FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1", "on", "x", "ja", "oui", "si", "sí", "wahr", "vrai"), 1.0)
FLAGS |= dict.fromkeys(("no", "n", "false", "f", "0", "off", "nein", "non", "falsch", "faux"), 0.0)
LONGEST_TEXT = 200


def type_table(
    table: Table,
    frame: pd.DataFrame,
    settings: Settings,
    report: Report,
    plain_numbers: bool = True,
    lenient: Collection[str] = (),
) -> pd.DataFrame:
    """Every column of `table`, typed and with its defaults. `frame` is indexed by row number.

    A bad number is left missing. A row with any other bad cell is left out, and `report.partial` says so.
    `plain_numbers` comes from the sheet. In the `lenient` columns, what is no date is left missing, with no fault.
    """
    given = [
        _ColumnConverter(table.name, column, _plain(frame[column.name]), report)
        for column in table.columns
        if column.name in frame
    ]
    by_column = {cells.column.name: cells.parse(settings) for cells in given}
    typed, lost = {}, np.zeros(len(frame), bool)
    for cells in given:
        column, own = cells.column, by_column[cells.column.name]
        if column.type == "text":
            typed[column.name] = cells.text()
        elif column.type == "flag":
            typed[column.name] = cells.flags()
        else:
            other_columns = [other for other in by_column.values() if other and other is not own]
            values = cells.in_one_format(own, other_columns, settings, plain_numbers) if own else cells.stored()
            if column.name in lenient:
                cells.empty |= np.isnan(values)
            typed[column.name] = cells.dates(values) if column.type == "date" else cells.numbers(values)
        if column.type not in ("number", "percent"):
            lost |= cells.bad
    if lost.any():
        report.partial.add(table.name)
    columns = {column.name: _filled(column, typed.get(column.name), ~lost) for column in table.columns}
    return pd.DataFrame(columns, copy=False).set_axis(frame.index[~lost])


def _filled(column: Column, values: Any, kept: np.ndarray) -> pd.Series:
    if values is None:
        default = pd.Series([column.default] if kept.any() else [], dtype=column.dtype)
        return pd.Series(default.array.repeat(kept.sum()))
    series = pd.Series(values if kept.all() else values[kept])
    return (series if column.default is None else series.fillna(column.default)).astype(column.dtype)


def _plain(cells: pd.Series) -> pd.Series:
    """The cells in the simplest dtype that holds them."""
    if cells.dtype == object:
        cells = cells.infer_objects()
    if isinstance(cells.dtype, pd.DatetimeTZDtype):
        return cells.dt.tz_localize(None)
    # Through text, a single-precision 105.98 stays 105.98.
    return cells.astype("str").astype(float) if cells.dtype == np.float32 else cells


@dataclass
class _ColumnConverter:
    """Converts one column to its type. `bad` marks the cells that have a fault already."""

    table: str
    column: Column
    cells: pd.Series
    report: Report

    def __post_init__(self) -> None:
        self.bad = np.zeros(len(self.cells), bool)
        self.empty = self.cells.isna().to_numpy(copy=True)
        dtype = self.cells.dtype
        self.typed = is_numeric_dtype(dtype) or is_datetime64_any_dtype(dtype)
        if not self.typed:
            self._screen_text()
        if self.column.required:
            self.refuse(self.empty, "The cell is empty.", "Fill it in, or delete the row.")

    def refuse(self, bad: np.ndarray, message: str, cure: str) -> None:
        if bad.any():
            self.report.cells(self.table, self.cells, bad & ~self.bad, message, cure)
            self.bad |= bad

    def _screen_text(self) -> None:
        codes, values = distinct(self.cells)
        text = texts_of(values).str.strip()
        self.empty |= (text == "").to_numpy()[codes]
        cure = "Open the workbook in a spreadsheet and save it again."
        self.refuse((text == UNCALCULATED).to_numpy()[codes], "This formula has no saved result.", cure)
        cure = "Mend the formula, or type the value."
        self.refuse(matching(text, ERROR_CELL)[codes], "The cell holds a spreadsheet error.", cure)
        if self.column.type != "text" and not self.column.required and not self.column.default:
            nothing = matching(text, NOTHING)[codes]
            if nothing.any():
                example, rows = self.cells[nothing].iloc[0].strip(), rows_text(self.cells.index[nothing])
                self.report.note(self.table, f'Read "{example}" in column {self.column.name} as empty: {rows}.')
                self.empty |= nothing

    def parse(self, settings: Settings) -> ParsedColumn | None:
        """None where the cells are typed already, or there is only one way to read them."""
        dtype = self.cells.dtype
        if self.column.type == "date" and not is_datetime64_any_dtype(dtype):
            return parse_dates(self.cells, settings.date_order)
        if self.column.numeric and (is_bool_dtype(dtype) or not is_numeric_dtype(dtype)):
            return parse_numbers(self.cells)
        return None

    def stored(self) -> np.ndarray:
        if self.column.numeric:
            return self.cells.to_numpy(float, na_value=np.nan)
        days = self.cells.to_numpy().astype("datetime64[D]")
        sane = (days >= np.datetime64(f"{FIRST_YEAR}")) & (days < np.datetime64(f"{LAST_YEAR + 1}"))
        return np.where(sane, days.astype(float), np.nan)

    def in_one_format(
        self, parsed: ParsedColumn, other_columns: list[ParsedColumn], settings: Settings, plain: bool
    ) -> np.ndarray:
        """The values in the format that fits the whole column. Asks if several fit."""
        name = "date_order" if self.column.type == "date" else "decimal_mark"
        setting, codes = getattr(settings, name), parsed.codes
        options = candidate_formats(parsed, other_columns, setting)
        if len(options) > 1:
            unsure = parsed.differing(options)[codes]
            if name == "decimal_mark" and plain and self._plain_decimals(unsure):
                options = ["point"]
            elif parsed.customary in options:
                options = [parsed.customary]
                self.report.note(self.table, f"Read the dotted dates in column {self.column.name} as day.month.year.")
            else:
                self._ask(name, parsed, options, unsure)
        option = options[0]
        if setting not in (None, option) and setting in parsed.by_format and parsed.differing([setting, option]).any():
            text = f"Read column {self.column.name} as {option}, which its cells show, though {name} is {setting}."
            self.report.note(self.table, text)

        values = parsed.by_format[option]
        other_way = np.isnan(values) & ~np.isnan(list(parsed.by_format.values())).all(axis=0)
        way = option.replace("_", " ") if name == "date_order" else f"with a decimal {option}"
        self.refuse(
            other_way[codes],
            f"The column is read {way}, and this does not fit.",
            f"Write every cell the same way, or change {name}.",
        )
        if parsed.inconsistent:
            self.refuse(parsed.inconsistent[0][codes], *parsed.inconsistent[1:])
        if self.column.numeric and self.column.type != "percent":
            self.refuse(parsed.percent[codes], "This column does not take a percentage.", "Enter a plain number.")
        return values[codes]

    def _plain_decimals(self, unsure: np.ndarray) -> bool:
        """Whether these are decimals. Beside 950, 1.200 may be thousands; beside 3, it is not."""
        text = self.cells.astype("str").str.strip()
        if not matching(text[unsure], r"-?[\d.]+%?").all():
            return False
        whole = text[matching(text, r"[1-9]\d*")].astype(float)
        if whole.empty or not matching(text[unsure], ".*0").any():
            return True
        decimals = text[unsure].str.strip("-%").astype(float)
        return bool(whole.median() < decimals.median() * np.sqrt(1000))  # nearer in size than as thousands

    def _ask(self, name: str, parsed: ParsedColumn, options: list[str], unsure: np.ndarray) -> None:
        first = int(np.argmax(unsure))
        values = {option: parsed.by_format[option][parsed.codes[first]] for option in options}
        choices = tuple(
            (
                option,
                f"{pd.Timestamp(value, unit='D'):%d %B %Y}".lstrip("0") if name == "date_order" else cell_text(value),
            )
            for option, value in values.items()
            if not np.isnan(value)
        )
        message = f"This is ambiguous: it could be {' or '.join(meaning for _, meaning in choices)}."
        cure = f"In the settings table, set {name} to {' or '.join(option for option, _ in choices)}."
        row, cell = self.cells.index[first], self.cells.iloc[first]
        self.report.fault(self.table, message, cure, row, self.column.name, cell, Question(name, choices))
        self.bad |= unsure

    def dates(self, days: np.ndarray) -> np.ndarray:
        cure = f"Write it like 2027-01-31, in a year from {FIRST_YEAR} to {LAST_YEAR}."
        self.refuse(np.isnan(days) & ~self.empty, "This is not a date.", cure)
        return np.where(self.bad, np.nan, days).astype("datetime64[D]").astype("datetime64[us]")

    def numbers(self, values: np.ndarray) -> np.ndarray:
        column = self.column
        self.refuse(~np.isfinite(values) & ~self.empty, "This is not a number.", "Enter a number, such as 12.5.")
        if column.above is not None:
            self.refuse(values <= column.above, "This is too low.", f"Enter a number above {column.above:g}.")
        if column.below is not None:
            self.refuse(values >= column.below, "This is too high.", f"Enter a number below {column.below:g}.")
        low = "This cannot be negative." if column.least == 0 else "This is too low."
        self.refuse(values < column.least, low, f"Enter {column.least:,.0f} or more.")
        self.refuse(values > column.most, "This is too high.", f"Enter {column.most:,.0f} or less.")
        values = np.where(self.bad | self.empty, np.nan, values)
        if column.type == "whole":
            self.refuse(
                np.abs(values - np.round(values)) > 1e-9, "This is not a whole number.", "Enter a whole number."
            )
            values = np.round(values)
        return (np.abs(values) if column.name == "elasticity" else values) + 0.0  # adding 0 turns -0 into 0

    def text(self) -> pd.api.extensions.ExtensionArray:
        codes, values = distinct(self.cells)
        names = pd.Series([tidy(cell_text(value)) or None for value in values.tolist()], dtype="str")
        if self.column.required:
            self.refuse(names.isna().to_numpy()[codes], "The cell is empty.", "Fill it in, or delete the row.")
        too_long = (names.str.len() > LONGEST_TEXT).to_numpy()
        self.refuse(too_long[codes], "This is too long for a name.", f"Use {LONGEST_TEXT} characters at most.")
        if self.column.default and self.empty.any() and not self.empty.all():
            rows = rows_text(self.cells.index[self.empty])
            self.report.note(self.table, f'Read an empty {self.column.name} as "{self.column.default}": {rows}.')
        return names.mask(too_long).array.take(codes)

    def flags(self) -> pd.api.extensions.ExtensionArray:
        codes, values = distinct(self.cells)
        flags = np.array([FLAGS.get(tidy(cell_text(value)).casefold(), np.nan) for value in values.tolist()])[codes]
        self.refuse(np.isnan(flags) & ~self.empty, "This is neither yes nor no.", "Enter yes or no.")
        return pd.array(flags, dtype="boolean")
