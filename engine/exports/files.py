"""Putting an export on disk, whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from ..errors import RackrateError, UsageError
from ..history.store.database import FILE_NAME, home


def check_target(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise UsageError(f"{path} is {'a folder' if path.is_dir() else 'not a plain file'}. Name a file to write.")
    if path.resolve() == (home() / FILE_NAME).resolve():
        raise UsageError(f"{path} is Rackrate's history. Name another file.")


def save(data: bytes, path: Path) -> None:
    """Whatever picks the file up sees the old one or the new one, never a part."""
    check_target(path)
    target = path.resolve()
    staging = target.with_name(f".writing-{secrets.token_hex(6)}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with staging.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, staging)
            staging.replace(target)
        finally:
            staging.unlink(missing_ok=True)
    except OSError as error:
        raise RackrateError(
            f"Could not write {path}: {error.strerror}. Nothing was changed. Check that the disk has room, "
            "that you may write there, and that no other program has the file open."
        ) from error
