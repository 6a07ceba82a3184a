"""The highest run and decision numbers given out, noted beside the history.

Only `restore` reads the note. It keeps those numbers from being used again when the history itself is lost.
"""

import json
from contextlib import suppress
from pathlib import Path

from ... import atomic

NEVER_REUSED = {"runs": "run", "decisions": "decision"}  # table: column


def noted(history: Path) -> dict[str, int]:
    try:
        numbers = json.loads(_note_of(history).read_bytes())
        return {column: int(numbers[column]) for column in NEVER_REUSED.values()}
    except (OSError, ValueError, LookupError, TypeError):
        return dict.fromkeys(NEVER_REUSED.values(), 0)


def note(history: Path, column: str, number: int) -> None:
    numbers = noted(history)
    numbers[column] = max(numbers[column], number)
    with suppress(OSError):  # no reason to lose a run
        atomic.write_file(_note_of(history), json.dumps(numbers).encode())
        atomic.copy_permissions(history, _note_of(history))


def _note_of(history: Path) -> Path:
    return history.with_name(f"{history.name}.numbers")
