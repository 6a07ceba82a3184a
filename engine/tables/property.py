"""A property: its checked, typed tables and its settings."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..kinds import Kind
from ..notes import Note, texts
from .settings import Settings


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

    @property
    def notes(self) -> tuple[str, ...]:
        """What reading skipped or assumed. These become the plan's first warnings."""
        return texts(self.typed_notes)

    @cached_property
    def table_digests(self) -> dict[str, str]:
        """A hash of each table's contents, whatever its row numbers."""
        return {name: frame_digest(frame) for name, frame in self.tables.items()}

    @cached_property
    def digest(self) -> str:
        """A hash of everything that a plan depends on: the key for caches."""
        parts = (self.kind.name, sorted(self.table_digests.items()), self.settings)
        return hashlib.sha256(repr(parts).encode()).hexdigest()


def frame_digest(frame: pd.DataFrame) -> str:
    digest = hashlib.sha256(repr(list(frame.columns)).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    return digest.hexdigest()
