"""The input tables' columns, and the faults in them, in the words that the grids use."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd
import streamlit as st

from engine.errors import Fault, InputError, RackrateError
from engine.kinds import Kind
from engine.wording import counted

from ..shell import problems
from ..widgets import messages, tables, text

READING = {
    "date_order": "Order of dates",
    "decimal_mark": "Decimal mark",
    "encoding": "Character set",
    "export_hotel": "Which hotel",
    "repeated_ids": "Rows with the same ID",
    "room_lists": "Several rooms in one cell",
}


def listed(names: Iterable[object], most: int = 6) -> str:
    """Such as "A, B and C". Not escaped."""
    words = list(map(str, names))
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def row_name(row: pd.Series, kind: Kind) -> str:
    """A row of the segments or products table, such as "Direct, Suite, 0 to 13 days left"."""
    if not kind.dated:
        return str(row["product"])
    parts = [row["segment"] if pd.notna(row["segment"]) else "No segment", *row[[kind.category]].dropna()]
    first, last = row["days_left_from"], row["days_left_to"]
    if pd.notna(last):
        parts.append(f"{0 if pd.isna(first) else first:g} to {last:g} days left")
    elif pd.notna(first):
        parts.append(f"{first:g} or more days left")
    return ", ".join(parts)


def with_row_names(fault: Fault, segments: pd.DataFrame, kind: Kind) -> Fault:
    """For the grid of segments, which has no room for row numbers."""
    if fault.table != "segments" or fault.row not in segments.index:
        return fault
    names = {number: f"“{row_name(row, kind)}”" for number, row in segments.iterrows()}
    message = re.sub(r"\brow (\d+)\b(?! of)", lambda row: names.get(int(row[1]), row[0]), fault.message)
    return replace(fault, row=None, message=f"{names[fault.row]}: {message}")


@contextmanager
def refusals(kind: Kind, outcome: str = "This edit is not applied yet.") -> Iterator[None]:
    """Show why the block failed, and what has become of the user's work."""
    try:
        yield
    except InputError as error:
        st.error(f"{outcome} There {_problems(len(error.faults))} to put right.", icon=":material/error:")
        tables.faults([messages.plain_fault(fault, kind) for fault in error.faults])
    except RackrateError as error:
        problems.show(error)


def _problems(count: int) -> str:
    return f"{'is' if count == 1 else 'are'} {counted(count, 'problem')}"


def answer_name(setting: str) -> str:
    """What a setting about reading files decides, such as "Forecast: the Arrival column"."""
    prefix, _, place = setting.partition(".")
    table, _, column = (text.sentence(part.replace("_", " ")) for part in place.partition("."))
    if prefix == "column":
        return f"{table}: the {column} column"
    if prefix == "source":
        return f"{table}: the file or sheet"
    name = READING.get(setting) or text.sentence(prefix.replace("_", " "))
    return f"{name} “{place}”" if place else name


def answer_value(setting: str, value: str) -> str:
    return value if setting.startswith(("column.", "source.", "export_hotel")) else value.replace("_", " ")
