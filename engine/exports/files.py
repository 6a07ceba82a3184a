"""Putting an export on disk, whole or not at all."""

from pathlib import Path

from .. import atomic
from ..errors import RackrateError, UsageError
from ..history.store.files import history_path


def check_target(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise UsageError(f"{path} is {'a folder' if path.is_dir() else 'not a plain file'}. Name a file to write.")
    if path.resolve() == history_path():
        raise UsageError(f"{path} is Rackrate's history. Name another file.")


def save(data: bytes, path: Path) -> None:
    """Whatever picks the file up sees the old one or the new one, never a part."""
    check_target(path)
    try:
        atomic.write_file(path, data)
    except OSError as error:
        raise RackrateError(
            f"Could not write {path}: {error.strerror}. Nothing was changed. Check that the disk has room, "
            "that you may write there, and that no other program has the file open."
        ) from error
