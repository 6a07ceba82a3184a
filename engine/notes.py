"""Warnings as data, so that code can choose among them without reading their words."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

NoteKind: TypeAlias = Literal[
    "input",  # what was skipped or left out of the tables
    "incomplete",  # books that are stale or lack reservations, or a history too short to forecast from
    "missing",  # reservations that an export lacks, and that stay on the books until the user removes them
    "assumption",  # a value that the user did not give
    "capacity",  # inventory that is oversold, missing or at its cap
    "rule",  # a rate rule that could not be kept as it was given
    "rate",  # a recommendation that needs a second look
    "edits",  # what became of saved edits when the files were read again
    "other",  # stored without a kind
]


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    subject: str  # the table, column or setting that it is about, or ""
    text: str


def texts(notes: Iterable[Note]) -> tuple[str, ...]:
    return tuple(note.text for note in notes)
