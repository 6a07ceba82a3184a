"""What the steps of reading one export share."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from ...errors import Question
from ..report import Report, rows_text
from ..schema.reservations import RESERVATIONS
from ..settings import Settings

NAME = RESERVATIONS.name
DAY = pd.Timedelta(days=1)
FEW_ROWS = 50  # an export with fewer may hold only the latest changes, so what it lacks proves nothing


@dataclass(frozen=True)
class Context:
    settings: Settings
    headers: dict[str, str]  # column -> the export's header, for the columns in use
    report: Report
    inferred: dict[str, str] = field(default_factory=dict)  # setting -> what the export's contents show it to be

    def note(self, text: str) -> None:
        self.report.note(NAME, text)

    def ask(self, message: str, setting: str, choices: Mapping[str, str], column: str, row: int | None = None) -> None:
        """Raises InputError, with a question that the setting answers."""
        cure = f"In the settings table, set {setting} to {' or '.join(choices)}."
        self.report.fault(NAME, message, cure, row, column, None, Question(setting, tuple(choices.items())))
        self.report.raise_faults()

    def without(self, rows: pd.DataFrame, unwanted: pd.Series, why: str) -> pd.DataFrame:
        """The other rows. `rows` is indexed by the export's row numbers, which the note names."""
        if not unwanted.any():
            return rows
        self.note(f"Left out the rows that {why} ({unwanted.sum():,}): {rows_text(rows.index[unwanted], 5)}.")
        return rows[~unwanted]
