"""Backing up, restoring and pruning the history."""

import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import duckdb

from ...errors import UsageError
from ...roles import Actor, Role, require
from .. import drafts
from ..errors import StoreError
from . import audit, database, frames
from .database import Database, attached, held, log_of, now, opened, replacing, transaction, value

# Every column that holds a manifest. A frame that none of them names is deleted.
MANIFESTS = {
    "properties": ["files"],
    "versions": ["manifest"],
    "drafts": ["manifest"],
    "runs": ["inputs", "results", "card"],
    "decisions": ["manifest"],
}


@dataclass(frozen=True)
class Pruned:
    runs: int
    bytes_freed: int


def back_up(actor: Actor, file: Path | None = None) -> Path:
    """Copy the whole history to a new file, by default under `backups/`. Runs and reviews wait meanwhile."""
    require(actor, Role.APPROVER, "back up the history")
    if file is not None and (file.exists() or not file.parent.is_dir()):
        raise UsageError(f"Cannot back up to {file}. Name a file that does not exist yet, in a folder that does.")
    with held() as path:
        if not path.exists():
            raise UsageError(f"There is no history in {path.parent} to back up. Check RACKRATE_HOME.")
        with opened(path) as db:
            db.execute("CHECKPOINT")
        file = file or database.backup_path("backup")
        database.copy_file(path, file)
    return file


def restore(actor: Actor, file: Path) -> Path | None:
    """Replace the history with a backup. Returns where the one that it replaces was put, if there was one."""
    require(actor, Role.APPROVER, "restore the history")
    if not file.is_file():
        raise UsageError(f"There is no file {file}. Name one that `rackrate backup` wrote.")
    with held() as path, replacing(path) as draft:
        _copy_with_log(file, draft)
        try:
            with attached(history=draft) as db:
                database.schema_version(db, file)
                _read_everything(db)
                db.execute("CHECKPOINT")
        except (duckdb.Error, StoreError) as error:
            raise UsageError(f"{file} cannot be restored, so nothing was changed. {error}") from error
        replaced = _set_aside(path) if path.exists() else None
    with transaction() as db:
        kept = f" The history that it replaced is in {replaced}." if replaced else ""
        audit.log(db, actor, "restore", f"Restored from {file}.{kept}")
    return replaced


def _read_everything(db: Database) -> None:
    """DuckDB checks each block's checksum as it reads it."""
    for (name,) in db.execute("SHOW TABLES").fetchall():
        db.table(name).aggregate("bit_xor(hash(COLUMNS(*)))").fetchall()


def _set_aside(path: Path) -> Path:
    with suppress(duckdb.Error), attached(history=path) as db:  # it may be damaged: hence the restore
        db.execute("CHECKPOINT")
    target = database.backup_path("before-restore")
    _copy_with_log(path, target)
    return target


def _copy_with_log(source: Path, target: Path) -> None:
    database.copy_file(source, target)
    if log_of(source).exists():
        shutil.copyfile(log_of(source), log_of(target))


def prune(actor: Actor, keep: int = 1, older_than_days: int = 0) -> Pruned:
    """Delete the runs that are both outside a property's latest `keep` and older than `older_than_days`.

    A run goes together with those that overrides made from it, and with the inputs that only it used.
    Decisions, published rates, overrides and the audit trail stay.
    """
    require(actor, Role.APPROVER, "prune the history")
    if keep < 1 or not 0 <= older_than_days <= 100_000:
        raise UsageError("Keep at least 1 run, and give an age of 0 to 100,000 days.")
    old = """
        SELECT cycle FROM runs GROUP BY property_id, cycle
        QUALIFY row_number() OVER (PARTITION BY property_id ORDER BY cycle DESC) > ? AND max(made_at) <= ?
    """
    with held() as path:
        with opened(path) as db:
            size = path.stat().st_size
            db.begin()
            count = value(db, f"DELETE FROM runs WHERE cycle IN ({old})", keep, now() - timedelta(days=older_than_days))
            if count:
                _discard_leftovers(db, now() - timedelta(days=older_than_days))
                audit.log(db, actor, "prune", f"Deleted {count:,} old run{'s' * (count != 1)}.")
            db.commit()
            db.execute("CHECKPOINT")
        # DuckDB reuses the space of deleted rows, but gives it back only when copied.
        with replacing(path) as draft, attached(history=path, compact=draft) as db:
            db.execute("COPY FROM DATABASE history TO compact; CHECKPOINT compact")
        return Pruned(count, max(size - path.stat().st_size, 0))


def _discard_leftovers(db: Database, before: datetime) -> None:
    first_used = "SELECT min(version) FROM runs WHERE runs.property_id = versions.property_id"
    db.execute(f"DELETE FROM versions WHERE made_at <= ? AND version < ({first_used})", [before])
    db.execute(
        "DELETE FROM batches WHERE batch IN (SELECT batch FROM batch_items WHERE run NOT IN (SELECT run FROM runs))"
    )
    db.execute("DELETE FROM batch_items WHERE batch NOT IN (SELECT batch FROM batches)")
    drafts.sweep(db)
    every = " UNION ALL ".join(f"SELECT {column} FROM {name}" for name, names in MANIFESTS.items() for column in names)
    frames.discard_unused(db, [manifest for (manifest,) in db.execute(every).fetchall()], kept_too=True)
