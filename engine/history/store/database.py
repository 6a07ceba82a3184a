"""Opening the history file: take a turn, make one transaction, and close. The file is never kept open."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias

import duckdb
import pandas as pd
import platformdirs

from ..errors import StoreError
from . import locking, schema

Database: TypeAlias = duckdb.DuckDBPyConnection

FILE_NAME = "history.duckdb"
# Closing the file rewrites the last row group of each table that grew, so small groups keep that quick.
ROW_GROUP_SIZE = 2048
CONFIG: dict[str, Any] = {
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "threads": 1,
}

# Starting DuckDB takes several times as long as opening the file, so an engine with no file open is kept for reuse.
_idle: dict[Path, Database] = {}


def home() -> Path:
    """The folder that holds the history."""
    folder = os.environ.get("RACKRATE_HOME") or platformdirs.user_data_dir("rackrate", appauthor=False)
    return Path(folder).expanduser().resolve()


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@contextmanager
def transaction() -> Iterator[Database]:
    """All that the block writes is stored, or none of it. Do not nest these, and do not solve inside one."""
    with held() as path, opened(path) as db:
        db.begin()
        yield db
        db.commit()


@contextmanager
def held() -> Iterator[Path]:
    """Sole use of the history file, which may not exist yet."""
    folder = home()
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        with locking.turn(folder):
            yield folder / FILE_NAME
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise StoreError(
            f"The history in {folder} could not be read or written, and nothing was left half done. Check that "
            "the disk has room and that the folder is yours. If the file is damaged, use `rackrate restore`. "
            f"The cause: {error}"
        ) from error


@contextmanager
def opened(path: Path) -> Iterator[Database]:
    """A held file at the present schema version, created or migrated if need be."""
    if not path.exists():
        with replacing(path) as draft, attached(history=draft) as db:
            _migrate(db, 0)
    with attached(history=path) as db:
        version = schema_version(db, path)
        if version == len(schema.MIGRATIONS):
            yield db
            return
        db.execute("CHECKPOINT")
    copy_file(path, backup_path(f"version-{version}"))
    with attached(history=path) as db:
        _migrate(db, version)
        yield db


@contextmanager
def attached(**files: Path) -> Iterator[Database]:
    """DuckDB with these files of the history folder open, the first as its default. It can reach no other folder."""
    folder = next(iter(files.values())).parent
    db = _idle.pop(folder, None) or _start_engine(folder)
    try:
        for alias, path in files.items():
            _attach(db, alias, path)
        yield db.execute(f"USE {next(iter(files))}")
    except BaseException:
        with suppress(duckdb.Error):  # a file that was refused stays exactly as it is
            db.execute("PRAGMA disable_checkpoint_on_shutdown")
        db.close()
        raise
    try:
        db.execute("USE memory; " + "; ".join(f"DETACH {alias}" for alias in files))
    except duckdb.Error:  # no room for the checkpoint; what was committed is safe in the log
        db.close()
    else:
        _idle.clear()
        _idle[folder] = db


def _start_engine(folder: Path) -> Database:
    db = duckdb.connect(config=CONFIG)
    return db.execute(f"SET allowed_directories = [{_literal(folder)}]; SET enable_external_access = false")


def _attach(db: Database, alias: str, path: Path) -> None:
    for _ in locking.attempts(path.parent):
        try:
            db.execute(f"ATTACH {_literal(path)} AS {alias} (TYPE duckdb, ROW_GROUP_SIZE {ROW_GROUP_SIZE})")
            return
        except duckdb.IOException as error:  # another program, such as DuckDB's own shell, may have it for now
            if "Could not set lock" not in str(error) and "already open" not in str(error):
                raise


def _literal(path: Path) -> str:
    """ATTACH and SET take no parameters."""
    return "'" + str(path).replace("'", "''") + "'"


def schema_version(db: Database, path: Path) -> int:
    try:
        version = value(db, "SELECT schema_version FROM store")
    except duckdb.CatalogException:
        raise StoreError(f"{path} is not a Rackrate history. It was left as it is.") from None
    if version > len(schema.MIGRATIONS):
        raise StoreError(
            f"{path} was written by a newer Rackrate: its format is version {version}, and this one reads up to "
            f"{len(schema.MIGRATIONS)}. It was left as it is. Upgrade Rackrate to open it."
        )
    return version


def _migrate(db: Database, version: int) -> None:
    db.begin()
    for step in schema.MIGRATIONS[version:]:
        db.execute(step)
    db.execute("UPDATE store SET schema_version = ?", [len(schema.MIGRATIONS)])
    db.commit()
    db.execute("CHECKPOINT")


def backup_path(reason: str) -> Path:
    folder = home() / "backups"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"history-{now():%Y%m%d-%H%M%S-%f}-{reason}.duckdb"


def log_of(path: Path) -> Path:
    """DuckDB's write-ahead log, which holds what was committed since the last checkpoint."""
    return path.with_name(f"{path.name}.wal")


def copy_file(source: Path, target: Path) -> None:
    """Copy a file that is checkpointed and closed."""
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write to. It takes the place of `path` only once it is whole and on the disk."""
    draft = path.with_name(f"{path.name}.partial")
    try:
        for leftover in (draft, log_of(draft)):
            leftover.unlink(missing_ok=True)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        log_of(path).unlink(missing_ok=True)  # it would be replayed on a file that it does not describe
        draft.replace(path)
        with suppress(OSError):  # Windows cannot open a folder, and has no need to
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
    finally:
        for leftover in (draft, log_of(draft)):
            leftover.unlink(missing_ok=True)


def rows(db: Database, query: str, *parameters: object) -> list[dict[str, Any]]:
    found = db.execute(query, parameters).fetchall()
    names = [column[0] for column in db.description]
    return [dict(zip(names, row, strict=True)) for row in found]


def value(db: Database, query: str, *parameters: object) -> Any:
    """The first cell of the result, or None."""
    row = db.execute(query, parameters).fetchone()
    return row[0] if row else None


def table(db: Database, query: str, *parameters: object) -> pd.DataFrame:
    return db.execute(query, parameters).df()


def insert(db: Database, name: str, /, **cells: object) -> None:
    db.execute(f"INSERT INTO {name} ({', '.join(cells)}) VALUES ({', '.join('?' * len(cells))})", list(cells.values()))


def next_number(db: Database, name: str, column: str) -> int:
    return value(db, f"SELECT coalesce(max({column}), 0) + 1 FROM {name}")
