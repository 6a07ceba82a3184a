"""Writing files whole or not at all. Every file that Rackrate writes goes through here.

A draft is an ordinary file beside its target, so it gets that folder's permissions. One made in a temporary folder
would keep that folder's private ones on Windows. A symbolic link is followed, and stays a link.
"""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: Path, draft: Path | None = None, like: Path | None = None) -> Iterator[Path]:
    """Yields a name to write to, which takes the place of `path` once the block ends without an error.

    The file keeps its owner and mode. A new one takes those of `like`, if that is given.
    """
    path = path.resolve()
    draft = draft or _hidden_beside(path)
    try:
        yield draft
        _finish(draft, like if like and not path.exists() else path)
        draft.replace(path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: Path, data: bytes) -> None:
    """A reader sees the old file or the new one, never a part."""
    path.resolve().parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_files(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Write all of `files`, and delete those that are None. After an error the folder is as it was.

    The old files all leave before a new one arrives, so not even a kill mixes the two. The last one named leaves
    first and arrives last: where it is, the set is whole.
    """
    targets = {(folder / name if data is None else (folder / name).resolve()): data for name, data in files.items()}
    if taken := next((path for path in targets if path.is_dir()), None):
        raise IsADirectoryError(errno.EISDIR, "A folder has the name of a file to write", str(taken))
    drafts = {path: _hidden_beside(path) for path, data in targets.items() if data is not None}
    old = {path: _hidden_beside(path) for path in reversed(targets) if path.exists()}
    with ExitStack() as undo:  # each step is registered before it is taken, in case Ctrl-C comes between the two
        if not folder.exists():
            undo.callback(_remove_if_empty, folder)
            folder.mkdir(parents=True, exist_ok=True)
        for path, draft in drafts.items():
            undo.callback(draft.unlink, missing_ok=True)
            draft.write_bytes(targets[path] or b"")
            _finish(draft, path)
        for source, target in [*old.items(), *((draft, path) for path, draft in drafts.items())]:
            undo.callback(_move_back, source, target)
            source.replace(target)
        undo.pop_all()
    _sync_folder(folder)
    for aside in old.values():
        with suppress(OSError):
            aside.unlink()


def copy_permissions(source: Path, target: Path) -> None:
    """The mode, and as much of the group and the owner as this user may give."""
    if hasattr(os, "chown"):
        status = source.stat()
        with suppress(OSError):
            os.chown(target, -1, status.st_gid)
        with suppress(OSError):
            os.chown(target, status.st_uid, -1)
    with suppress(OSError):  # some file systems have no modes
        shutil.copymode(source, target)


def _hidden_beside(path: Path) -> Path:
    return path.with_name(f".writing-{secrets.token_hex(6)}")


def _finish(draft: Path, like: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if like.exists():
        copy_permissions(like, draft)


def _move_back(source: Path, target: Path) -> None:
    if target.exists() and not source.exists():
        target.replace(source)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder, and has no need to
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
