"""The engine's messages name columns and settings as files do. These give them in the words of the pages."""

import re
from collections.abc import Iterable
from dataclasses import fields, replace
from datetime import date
from functools import cache

from engine.errors import Fault
from engine.kinds import Kind
from engine.tables import Settings, tables_of
from engine.wording import day_name

from . import text

SETTINGS = {
    "as_of": "the planning date",
    "round_to": "the rounding step",
    "round_ending": "the ending",
    "max_move_pct": "the move limit",
    "complete_nights": "the complete card",
    "rule_conflicts": "the choice for conflicts",
    "max_expirations_per_month": "the cap on expirations",
    "rate_card": "the kind of rate card",
    "lowest_rate": "the lowest rate",
    "highest_rate": "the highest rate",
    "hold_pct": "the smallest change worth making",
    "longer_stay_costs_more": "the rule that a longer stay costs more",
    "forecast_days": "the days to forecast",
    "inflation_pct": "the yearly inflation",
    "price_tests": "price tests",
    "price_test_pct": "the size of price tests",
    "price_for_chance": "the allowance for chance",
    "competitor_weight_pct": "the weight on competitors",
    "own_hotel": "your name in the rate shop",
    "missing_reservations": "the choice for missing reservations",
    "illustrative_elasticities": "the mark on starting elasticities",
    "export_hotel": "the hotel to read",
    "time_limit_seconds": "the time limit",
}
VALUES = {"by_stay": "by stay", "by_arrival": "by arrival"}
# For faults that a setting settles, where the pages offer that setting as a choice.
CURES = {
    "rule_conflicts": "Loosen one of the two, or choose to widen the bounds so that percentages give way to the rules."
}
# A rule's message names its setting in brackets, for those who edit files.
_SETTING_IN_BRACKETS = re.compile(
    rf" \((based_on|min_gap|{'|'.join(SETTINGS)})\)|, max_move_pct| \(as_of [\d-]+\)",
)
_ISO_DATE = re.compile(r"(?<![\w-])(?:19|20)\d\d-\d\d-\d\d(?![\w-])")


@cache
def _labels(kind: Kind) -> dict[str, str]:
    tables = tables_of(kind)
    labels = {field.name: _spelt_out(field.name) for field in fields(Settings)}
    labels |= {name: table.label.lower() for name, table in tables.items()}
    labels |= {column.name: column.label for table in tables.values() for column in table.columns}
    return labels | SETTINGS | VALUES


def _spelt_out(name: str) -> str:
    return name.replace("_pct", " %").replace("_", " ")


def plain(message: str, kind: Kind) -> str:
    """A message from the engine, with labels in place of the names that files use."""
    labels, message = _labels(kind), _SETTING_IN_BRACKETS.sub("", message)
    return re.sub(r"\b[a-z]+(?:_[a-z]+)+\b", lambda name: labels.get(name[0], name[0]), message)


def note(message: str, kind: Kind) -> str:
    """A warning, which unlike a fault quotes no cell of a file: so its dates get their weekdays too."""

    def named(found: re.Match[str]) -> str:
        try:
            return day_name(date.fromisoformat(found[0]))
        except ValueError:
            return found[0]

    return text.sentence(_ISO_DATE.sub(named, plain(message, kind)))


def setting_name(setting: str) -> str:
    return text.sentence(SETTINGS.get(setting) or _spelt_out(setting))


def plain_fault(fault: Fault, kind: Kind) -> Fault:
    table = tables_of(kind).get(fault.table)
    known = table is not None and fault.column in table.names
    return replace(
        fault,
        table=table.label if table else text.sentence(fault.table),
        column=table.column(fault.column).label if table and fault.column and known else fault.column,
        message=text.sentence(plain(fault.message, kind)),
        cure=CURES.get(fault.question.setting if fault.question else "") or text.sentence(plain(fault.cure, kind)),
    )


def bullets(messages: Iterable[str], kind: Kind) -> str:
    """As a Markdown list."""
    return "\n".join(f"- {text.md(note(message, kind))}" for message in messages)
