"""A property: its checked, typed tables and its settings."""

import hashlib
import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import pandas as pd

from ..kinds import Kind
from ..notes import Note, texts
from .settings import Settings

DAILY_COMPLETE_NIGHTS = 14


@dataclass(frozen=True, eq=False)
class Property:
    """Inputs that have passed every check. Treat the frames as read-only.

    `tables` holds every table of the kind except `settings`; one that was not given is empty. Each has
    all of its columns, and its index is the row number in the user's spreadsheet. Dates are
    `datetime64[us]`, text is `str`, yes/no is `bool`, and numbers are `float64`, or `int64` where whole
    and never empty. Keys and counts with a plain default are filled in; a cell that inherits its value
    (elasticity, bounds, cost, commission) or narrows a match stays missing. Elasticities are never negative.
    """

    kind: Kind
    tables: Mapping[str, pd.DataFrame]
    settings: Settings
    typed_notes: tuple[Note, ...] = ()
    left_out_ids: tuple[str, ...] = ()  # reservations that an export, not yet entered in the books, has deleted
    derived: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # what `with_forecast` found besides the tables
    # By digest: whether each one was read this time, or None if it could not be.
    export_files: Mapping[str, bool | None] = field(default_factory=dict)

    @property
    def needs_forecast(self) -> bool:
        """Whether this is a hotel with reservations in place of a forecast. `forecasting.with_forecast` makes one."""
        return "reservations" in self.tables and self.tables["forecast"].empty

    @property
    def notes(self) -> tuple[str, ...]:
        """What reading skipped or assumed. These become the plan's first warnings."""
        return texts(self.typed_notes)

    @property
    def rate_card(self) -> Literal["by_stay", "by_arrival", "daily"]:
        """The card in force. Unless one is set, a hotel that has reservations gets the daily card."""
        card = self.settings.rate_card
        if card is None:
            return "daily" if len(self.tables.get("reservations", ())) else "by_stay"
        return "by_arrival" if card == "nightly" else card

    @property
    def complete_nights(self) -> int | None:
        """Every stay up to this length has a rate, whether or not it has a forecast."""
        return self.settings.complete_nights or (DAILY_COMPLETE_NIGHTS if self.rate_card == "daily" else None)

    @cached_property
    def table_digests(self) -> dict[str, str]:
        """A hash of each table's contents, whatever its row numbers."""
        return {
            name: (books_digest if name == "reservations" else frame_digest)(frame)
            for name, frame in self.tables.items()
        }

    @cached_property
    def digest(self) -> str:
        """A hash of everything that a plan depends on: the key for caches."""
        parts = (self.kind.name, sorted(self.table_digests.items()), self.settings)
        return hashlib.sha256(repr(parts).encode()).hexdigest()


_books_digests: dict[int, str] = {}


def books_digest(rows: pd.DataFrame) -> str:
    """As `frame_digest`, remembered while the frame lives: every edit of a hotel shares its long reservations table."""
    if id(rows) not in _books_digests:
        _books_digests[id(rows)] = frame_digest(rows)
        weakref.finalize(rows, _books_digests.pop, id(rows), None)
    return _books_digests[id(rows)]


def frame_digest(frame: pd.DataFrame) -> str:
    digest = hashlib.sha256(repr(list(frame.columns)).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    return digest.hexdigest()
