"""Opening the history file: lock it, make one transaction, and close. The file is never kept open."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias

import duckdb
import pandas as pd

from ..errors import StoreError
from . import locking, numbering, schema
from .files import backup_path, copy_with_log, history_path, replacing

Database: TypeAlias = duckdb.DuckDBPyConnection

# Closing the file rewrites the last row group of each table that grew, so small groups keep that quick.
ROW_GROUP_SIZE = 2048
CONFIG: dict[str, Any] = {
    "storage_compatibility_version": "v1.4.0",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "threads": 1,
    # For new files. Each table that grows takes a fresh block, and with the usual 256 KB that outweighs a run.
    "default_block_size": 32768,
}

# Starting DuckDB takes several times as long as opening the file, so an engine with no file open is kept for reuse.
_idle: dict[Path, Database] = {}


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@contextmanager
def transaction() -> Iterator[Database]:
    """All that the block writes is stored, or none of it. Do not nest these, and do not solve inside one."""
    with locked() as path, opened(path) as db:
        db.begin()
        yield db
        db.commit()


@contextmanager
def locked() -> Iterator[Path]:
    """Sole use of the history file, which may not exist yet."""
    path = history_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with locking.lock(path.parent):
            yield path
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise StoreError(
            f"The history in {path.parent} could not be read or written, and nothing was left half done. Check that "
            "the disk has room and that the folder is yours. If the file is damaged, use `rackrate restore`. "
            f"The cause: {error}"
        ) from error
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # what DuckDB makes of Ctrl-C
            raise KeyboardInterrupt from None
        raise


@contextmanager
def opened(path: Path) -> Iterator[Database]:
    """A locked file at the present schema version, created or migrated if need be."""
    if not path.exists():
        with replacing(path) as draft, attached(history=draft) as db:
            migrate(db, 0)
    with attached(history=path) as db:
        version = schema_version(db, path)
        if version == len(schema.MIGRATIONS):
            yield db
            return
    verify(path)
    copy_with_log(path, backup_path(f"version-{version}"))
    with attached(history=path) as db:
        migrate(db, version)
        yield db


def verify(path: Path) -> None:
    """Read the whole file, because DuckDB checks a block only as it reads it. Then fold its log into it."""
    with attached(history=path) as db:
        for (name,) in db.execute("SHOW TABLES").fetchall():
            db.table(name).aggregate("bit_xor(hash(COLUMNS(*)))").fetchall()
        db.execute("CHECKPOINT")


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
    except BaseException:
        db.close()
        raise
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


def migrate(db: Database, version: int) -> None:
    db.begin()
    for step in schema.MIGRATIONS[version:]:
        db.execute(step)
    db.execute("UPDATE store SET schema_version = ?", [len(schema.MIGRATIONS)])
    db.commit()
    db.execute("CHECKPOINT")


def rows(db: Database, query: str, *parameters: object) -> list[dict[str, Any]]:
    found = db.execute(query, parameters).fetchall()
    names = [column[0] for column in db.description]
    return [dict(zip(names, row, strict=True)) for row in found]


def value(db: Database, query: str, *parameters: object) -> Any:
    """The first cell of the result, or None."""
    found = db.execute(query, parameters).fetchall()  # a result left unfinished would block the next relation
    return found[0][0] if found else None


def table(db: Database, query: str, *parameters: object) -> pd.DataFrame:
    return db.execute(query, parameters).df()


def insert(db: Database, name: str, /, **cells: object) -> None:
    db.execute(f"INSERT INTO {name} ({', '.join(cells)}) VALUES ({', '.join('?' * len(cells))})", list(cells.values()))


def next_number(db: Database, name: str, column: str) -> int:
    number = last_number(db, name, column) + 1
    if name in numbering.NEVER_REUSED:
        numbering.note(history_path(), column, number)
    return number


def last_number(db: Database, name: str, column: str) -> int:
    """Runs and decisions count on from the histories that a restore replaced."""
    replaced = f" UNION ALL SELECT max(last_{column}) FROM restores" if name in numbering.NEVER_REUSED else ""
    return value(db, f"SELECT coalesce(max(n), 0) FROM (SELECT max({column}) AS n FROM {name}{replaced})")
