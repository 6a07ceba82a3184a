"""Taking turns at the history file, among threads and processes alike.

DuckDB has its own lock, but that one belongs to the file. This one sits beside it, so it also holds while
the file is being created, restored or compacted. The system frees it when its holder dies.
"""

import random
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import StoreError

LONGEST_WAIT_SECONDS = 120.0

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def attempts(folder: Path) -> Iterator[None]:
    """Yields until the wait is over, then gives up with an error."""
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while time.monotonic() < deadline:
        yield
        time.sleep(random.uniform(0.002, 0.02))  # uneven, so that waiters do not march in step
    raise StoreError(
        f"The history in {folder} has been busy for {LONGEST_WAIT_SECONDS:g} seconds, so nothing was changed. "
        "Close any other program that has it open, and try again."
    )


@contextmanager
def turn(folder: Path) -> Iterator[None]:
    with (folder / "history.lock").open("ab") as lock:
        for _ in attempts(folder):
            try:
                _take(lock.fileno())
                break
            except (BlockingIOError, PermissionError):
                continue
        yield
