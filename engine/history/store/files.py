"""Where the history and its backups are, and replacing or copying a DuckDB file that is closed."""

import errno
import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from ... import atomic
from ...errors import UsageError
from ..errors import StoreError

FILE_NAME = "history.duckdb"


def home() -> Path:
    """The folder that holds the history."""
    folder = os.environ.get("RACKRATE_HOME") or platformdirs.user_data_dir("rackrate", appauthor=False)
    return Path(folder).expanduser().resolve()


def history_path() -> Path:
    """The history file, or the file that it is a link to."""
    link = home() / FILE_NAME
    if link.is_symlink() and not link.exists():
        raise StoreError(
            f"{link} is a link to {link.readlink()}, which is not there. Connect that disk, or remove the link."
        )
    path = link.resolve()
    if "?" in str(path).removeprefix("\\\\?\\"):  # DuckDB takes it for a URL's query, and misplaces its log
        raise UsageError(
            f'The history cannot be kept in {path}, because DuckDB cannot use a path with "?" in it. '
            "Rename the folder, or set RACKRATE_HOME to another."
        )
    return path


def backup_path(reason: str) -> Path:
    folder = home() / "backups"
    if not folder.exists():
        folder.mkdir()
        atomic.copy_permissions(home(), folder)
    return folder / f"history-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}-{reason}.duckdb"


def log_of(path: Path) -> Path:
    """DuckDB's write-ahead log, which holds what was committed since the last checkpoint."""
    return path.with_name(f"{path.name}.wal")


def copy_with_log(source: Path, target: Path) -> None:
    """The copy is read back and compared. A new one has the permissions of the source, as it holds the same rates."""
    with atomic.replacing(target, like=source) as draft:
        shutil.copyfile(source, draft)
        if not filecmp.cmp(source, draft, shallow=False):
            raise OSError(errno.EIO, "The copy does not read back as it was written", str(target))
        if log_of(source).exists():
            shutil.copyfile(log_of(source), log_of(target))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft of the history file. Its name is fixed, so that what a killed process left is cleared away."""
    draft = path.with_name(f"{path.name}.partial")
    for leftover in (draft, log_of(draft)):
        leftover.unlink(missing_ok=True)
    try:
        with atomic.replacing(path, draft):
            yield draft
            log_of(path).unlink(missing_ok=True)  # it would be replayed on a file that it does not describe
    finally:
        log_of(draft).unlink(missing_ok=True)
