"""The `settings` table to `Settings`, and back. Each setting's type comes from its field."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, Literal, get_args, get_origin, get_type_hints

import pandas as pd

from ..kinds import KINDS
from .countries import country_code
from .parsing.cells import type_table
from .parsing.names import closest, did_you_mean, header_key, near_miss, tidy
from .parsing.numbers import number_text
from .report import Report, cell_text, shown
from .schema.columns import CellType, Column, Table
from .schema.reservations import MEANINGS, RESERVATIONS
from .schema.tables import tables_of
from .settings import Settings

PAIRS = {"column": "columns", "source": "sources"}  # a row's prefix, and the field that gathers such rows
READING = ("date_order", "decimal_mark", "encoding")
HINTS = {name: hint for name, hint in get_type_hints(Settings).items() if name not in (*PAIRS.values(), "meanings")}
BOUNDS: dict[str, dict[str, Any]] = {
    "max_move_pct": {"most": 1000},
    "competitor_weight_pct": {"most": 100},
    "forecast_days": {"least": 1, "most": 730},
    "inflation_pct": {"least": -50, "most": 1000},
    "price_test_pct": {"above": 0, "most": 25},
    "round_to": {"above": 0},
    "highest_rate": {"above": 0},
    "hold_pct": {"most": 50},
    "complete_nights": {"least": 1, "most": 90},
    "time_limit_seconds": {"above": 0, "most": 86_400},
}
ALIASES = {"dmy": "day_first", "mdy": "month_first", "ymd": "year_first", ".": "point", "dot": "point", ",": "comma"}
NAMES = [
    *HINTS,
    *dict.fromkeys(
        name
        for kind in KINDS.values()
        for table in tables_of(kind).values()
        for name in (f"source.{table.name}", *(f"column.{table.name}.{column}" for column in table.names))
    ),
    *(f"column.{RESERVATIONS.name}.{column}" for column in RESERVATIONS.names),
]
BY_KEY = {header_key(name): name for name in NAMES}

Given = dict[str, tuple[object, int | None]]  # setting -> its cell and its row


def given_in_rows(frame: pd.DataFrame, report: Report) -> Given:
    """The known settings in a frame with the columns `setting` and `value`."""
    given: Given = {}
    for row, cell, value in zip(frame.index, frame["setting"], frame["value"], strict=True):
        text = tidy(cell_text(cell))
        name = text if _is_meaning(text) else BY_KEY.get(header_key(text))
        if name in given:
            report.fault("settings", f"Row {given[name][1]} sets this too.", "Keep one of them.", row, "setting", text)
        elif name:
            given[name] = (value, row)
        elif slip := near_miss(text, NAMES):
            report.fault("settings", "There is no such setting.", did_you_mean(slip).strip(), row, "setting", text)
        elif text or cell_text(value):
            hint = did_you_mean(closest(text, NAMES))
            report.note("settings", f'Skipped row {row}: there is no setting called "{shown(text)}". {hint}'.strip())
    return given


def given_directly(values: Mapping[str, object], report: Report) -> Given:
    for name in values:
        if name not in NAMES and not _is_meaning(name):
            cure = did_you_mean(closest(name, NAMES)).strip() or "Leave it out."
            report.fault("settings", "There is no such setting.", cure, None, "setting", name)
    return {name: (value, None) for name, value in values.items() if name in NAMES or _is_meaning(name)}


def _is_meaning(name: str) -> bool:
    """Such a setting is named for a word in an export, as `status.CX` is."""
    kind, _, word = name.partition(".")
    return kind in MEANINGS and bool(word)


def updated(settings: Settings, given: Given, report: Report, plain_numbers: bool = True) -> Settings:
    """`settings` with these values. An empty one means the default."""
    for name in sorted(given, key=lambda name: name not in READING):  # those say how to read the others
        cell, row = given[name]
        prefix, _, key = name.partition(".")
        text = tidy(cell_text(cell))
        change: dict[str, Any]
        if _is_meaning(name):
            if text and text not in MEANINGS[prefix]:
                cure = f"Enter {' or '.join(MEANINGS[prefix])}."
                report.fault("settings", f"{shown(name)} cannot be this.", cure, row, "value", text)
            others = [pair for pair in settings.meanings if pair[0].casefold() != name.casefold()]
            change = {"meanings": others + [(name, text)] * (text in MEANINGS[prefix])}
        elif key:
            pairs = {**dict(getattr(settings, PAIRS[prefix])), key: text}
            change = {PAIRS[prefix]: tuple(pair for pair in pairs.items() if pair[1])}
        else:
            value = _value(name, cell, row, settings, report, plain_numbers) if text else None
            change = {name: getattr(Settings, name) if value is None else value}
        settings = replace(settings, **change)
    return settings


def completed(settings: Settings, given: Given, report: Report) -> Settings:
    """Settings that depend on each other, checked and filled in."""
    if (settings.lowest_rate or 0) > (settings.highest_rate or math.inf):
        row, cure = given.get("lowest_rate", (None, None))[1], "Swap them, or correct one."
        report.fault("settings", "lowest_rate is above highest_rate.", cure, row, "value", settings.lowest_rate)
    step, ending = settings.round_to, settings.round_ending
    if ending is not None and step is None:
        return replace(settings, round_to=10.0 ** (math.floor(math.log10(ending)) + 1 if ending >= 1 else 0))
    if ending is not None and step is not None and ending >= step:
        cure = "For rates such as 99 and 109, set round_to to 10 and round_ending to 9."
        row = given.get("round_ending", (None, None))[1]
        report.fault("settings", f"round_ending must be below round_to, which is {step:g}.", cure, row, "value", ending)
    return settings


def settings_frame(settings: Settings) -> pd.DataFrame:
    """The name, and whatever differs from its default, as text that reads back the same."""
    values = {name: getattr(settings, name) for name in HINTS}
    rows = [
        (name, _text(value)) for name, value in values.items() if name == "name" or value != getattr(Settings, name)
    ]
    rows += [(f"{prefix}.{key}", text) for prefix, field in PAIRS.items() for key, text in getattr(settings, field)]
    rows += settings.meanings
    return pd.DataFrame(rows, range(2, len(rows) + 2), ["setting", "value"], dtype="str")


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number_text(value) if isinstance(value, float) else cell_text(value)


def _value(name: str, cell: object, row: int | None, settings: Settings, report: Report, plain_numbers: bool) -> Any:
    """None after a fault."""
    hint = HINTS[name]
    types = (hint, *get_args(hint))
    text = tidy(cell_text(cell))
    if choices := [choice for kind in types if get_origin(kind) is Literal for choice in get_args(kind)]:
        key = header_key(ALIASES.get(text.lower(), text))
        choice = next((choice for choice in choices if header_key(choice) == key), None)
        if choice is None:
            report.fault("settings", f"{name} cannot be this.", f"Enter {' or '.join(choices)}.", row, "value", text)
        return choice
    if name == "country":
        try:
            return country_code(text)
        except ValueError as cure:
            report.fault("settings", "There are no public holidays for this country.", str(cure), row, "value", text)
            return None
    if name == "encoding" and not _is_encoding(text):
        report.fault("settings", "There is no such encoding.", "Enter one such as cp1252.", row, "value", text)
        return None

    cell_types: dict[type, CellType] = {bool: "flag", int: "whole", float: "number", date: "date", str: "text"}
    python_type = next(kind for kind in cell_types if kind in types)
    cell_type: CellType = "percent" if name.endswith("_pct") else cell_types[python_type]
    table = Table("settings", "", "", (Column("value", cell_type, "", "", **BOUNDS.get(name, {})),))
    own = Report()
    typed = type_table(table, pd.DataFrame({"value": [cell]}, [row or 0], dtype=object), settings, own, plain_numbers)
    report.faults += [replace(fault, message=f"{name}: {fault.message}", row=row) for fault in own.faults]
    if own.faults or pd.isna(value := typed["value"].iloc[0]):
        return None
    return value.date() if python_type is date else python_type(value)


def _is_encoding(name: str) -> bool:
    try:
        codecs.getincrementaldecoder(name)
        return "a,1".encode(name) == b"a,1"
    except (LookupError, ValueError):
        return False
