"""The engine's messages name columns and settings as files do. These give them in the words of the pages."""

import re
from collections.abc import Iterable
from dataclasses import replace

from engine.errors import Fault
from engine.kinds import Kind
from engine.tables import tables_of

from . import text

SETTINGS = {
    "as_of": "the planning date",
    "round_to": "the rounding step",
    "round_ending": "the ending",
    "max_move_pct": "the move limit",
    "complete_nights": "the complete card",
    "rule_conflicts": "the choice for conflicts",
    "max_expirations_per_month": "the cap on expirations",
}
# For faults that a setting settles, where the pages offer that setting as a choice.
CURES = {
    "rule_conflicts": "Loosen one of the two, or choose to widen the bounds so that percentages give way to the rules."
}
# A rule's message names its setting in brackets, for those who edit files.
_SETTING_IN_BRACKETS = re.compile(
    r" \((rate_card|based_on|min_gap|longer_stay_costs_more|round_to|max_move_pct|rule_conflicts)\)|, max_move_pct"
)


def plain(message: str, kind: Kind) -> str:
    """A message from the engine, with labels in place of the names that files use."""
    columns = (column for table in tables_of(kind).values() for column in table.columns)
    labels = {column.name: column.label for column in columns} | SETTINGS
    message = _SETTING_IN_BRACKETS.sub("", message)
    return re.sub(r"\b[a-z]+(?:_[a-z]+)+\b", lambda name: labels.get(name[0], name[0]), message)


def setting_name(setting: str) -> str:
    return text.sentence(SETTINGS.get(setting) or setting.replace("_pct", " %").replace("_", " "))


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
    return "\n".join(f"- {text.md(plain(message, kind))}" for message in messages)
