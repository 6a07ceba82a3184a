"""Collects the faults and notes of one reading, so that the user sees them all together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..errors import Fault, InputError, Question
from ..wording import plural

MOST_ROWS_NAMED = 20
LONGEST_VALUE_SHOWN = 80


@dataclass
class Report:
    faults: list[Fault] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # (table, text)
    partial: set[str] = field(default_factory=set)  # tables that lost rows to faults: absence there proves nothing
    headers: dict[tuple[str, str], str] = field(default_factory=dict)  # (table, column) -> the user's own header

    def note(self, table: str, text: str) -> None:
        self.notes.append((table, text))

    def fault(
        self,
        table: str,
        message: str,
        cure: str,
        row: Any = None,
        column: str | None = None,
        value: object = None,
        question: Question | None = None,
    ) -> None:
        header = self.headers.get((table, column), column) if column else None
        text = None if value is None else shown(value) or None
        self.faults.append(Fault(table, message, cure, None if row is None else int(row), header, text, question))

    def cells(self, table: str, cells: pd.Series, bad: Any, message: str, cure: str) -> None:
        """A fault for each cell that `bad` marks. The series is named for its column and indexed by row."""
        positions = np.flatnonzero(bad)
        column = str(cells.name)
        for position in positions[:MOST_ROWS_NAMED]:
            self.fault(table, message, cure, cells.index[position], column, cells.iloc[position])
        if len(rest := cells.index[positions[MOST_ROWS_NAMED:]]):
            self.fault(table, f"The same goes for {len(rest):,} more: {rows_text(rest)}.", cure, column=column)

    def raise_faults(self) -> None:
        if self.faults:
            tables = list(dict.fromkeys(fault.table for fault in self.faults))
            raise InputError(
                sorted(
                    dict.fromkeys(self.faults),
                    key=lambda fault: (fault.question is None, tables.index(fault.table), fault.row or np.inf),
                )
            )


def refusal(source: str, message: str, cure: str, row: int | None = None) -> InputError:
    """The error for a file that cannot be read at all."""
    return InputError([Fault(source, message, cure, row)])


def cell_text(value: Any) -> str:
    """A cell as a spreadsheet would show it."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def shown(value: object) -> str:
    """A cell, made short and safe to print."""
    text = cell_text(value)
    short = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_VALUE_SHOWN])
    return short + "…" * (len(text) > LONGEST_VALUE_SHOWN)


def listed(names: Iterable[object], most: int = 8) -> str:
    quoted = [f'"{shown(name)}"' for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most:,} more" if len(quoted) > most else "")


def rows_text(rows: Sequence[int] | pd.Index | np.ndarray, most: int = 12) -> str:
    """Row numbers as runs: "rows 1-3, 9"."""
    numbers = np.unique(rows)
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    firsts, lasts = numbers[np.r_[0, breaks + 1]], numbers[np.r_[breaks, -1]]
    runs = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(firsts[:most], lasts, strict=False)]
    more = f" and {np.count_nonzero(numbers >= firsts[most]):,} more" if len(firsts) > most else ""
    return f"{plural(len(numbers), 'row')} {', '.join(runs)}{more}"
