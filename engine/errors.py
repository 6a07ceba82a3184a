"""The errors that users see. Each one says where the trouble is and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass

from .wording import counted

MOST_FAULTS_LISTED = 50


class RackrateError(Exception):
    """A failure whose message is written for the user."""


class UsageError(RackrateError):
    """A request that cannot be met as it was put, such as an unknown run. Commands exit 2."""


class SolveError(RackrateError):
    """No solver produced a plan that passed the independent check."""


@dataclass(frozen=True)
class Question:
    """An ambiguity that one row in the settings table settles."""

    setting: str
    choices: tuple[tuple[str, str], ...] = ()  # (value of the setting, what it would mean)


@dataclass(frozen=True)
class Fault:
    """One problem in the input. `row` is as the user's spreadsheet numbers it."""

    table: str
    message: str
    cure: str
    row: int | None = None
    column: str | None = None
    value: str | None = None
    question: Question | None = None

    def __str__(self) -> str:
        place = [self.table]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        if self.value is not None:
            place.append(f'value "{self.value}"')
        return f"{', '.join(place)}: {self.message} {self.cure}"


class InputError(UsageError):
    """Bad input, with all of its problems together in `faults`."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        count = len(self.faults)
        lines = [f"{counted(count, 'problem')} in the input:"]
        lines += [f"- {fault}" for fault in self.faults[:MOST_FAULTS_LISTED]]
        if count > MOST_FAULTS_LISTED:
            lines.append(f"... and {count - MOST_FAULTS_LISTED:,} more.")
        return "\n".join(lines)
