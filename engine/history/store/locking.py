"""One user of the history file at a time, among threads and processes alike.

DuckDB has its own lock, but that one belongs to the file. This one sits beside it, so it also holds while
the file is being created, restored or compacted. The system frees it when its holder dies.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from ..errors import StoreError

LONGEST_WAIT_SECONDS = 120.0
POLL_SECONDS = 0.01


@contextmanager
def lock(folder: Path) -> Iterator[None]:
    try:
        acquired = filelock.FileLock(folder / "history.lock").acquire(LONGEST_WAIT_SECONDS, POLL_SECONDS)
    except filelock.Timeout:
        raise _busy(folder) from None
    with acquired:
        yield


def attempts(folder: Path) -> Iterator[None]:
    """Yields until the wait is over, then gives up with an error."""
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while time.monotonic() < deadline:
        yield
        time.sleep(POLL_SECONDS)
    raise _busy(folder)


def _busy(folder: Path) -> StoreError:
    return StoreError(
        f"The history in {folder} has been busy for {LONGEST_WAIT_SECONDS:g} seconds, so nothing was changed. "
        "Close any other program that has it open, and try again."
    )
