"""Backing up, restoring and pruning the history."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import duckdb

from ...errors import UsageError
from ...roles import Actor, Role, require
from .. import drafts
from ..errors import StoreError
from ..review.published import cards_on_sale
from . import audit, books, database, frames, numbering
from .database import Database, attached, insert, locked, now, opened, value
from .files import backup_path, copy_with_log, replacing

# Every column that holds a manifest. A frame that none of them names is deleted.
MANIFESTS = {
    "properties": ["files"],
    "versions": ["manifest"],
    "drafts": ["manifest"],
    "runs": ["inputs", "results", "card"],
    "decisions": ["manifest"],
    "replaced_cards": ["manifest"],
}


@dataclass(frozen=True)
class Pruned:
    runs: int
    bytes_freed: int
    warning: str | None = None  # why the file was not shrunk


def back_up(actor: Actor, file: Path | None = None) -> Path:
    """Check the whole history and copy it to a new file, by default under `backups/`. Other work waits meanwhile."""
    require(actor, Role.APPROVER, "back up the history")
    if file is not None and (file.exists() or not file.parent.is_dir()):
        raise UsageError(f"Cannot back up to {file}. Name a file that does not exist yet, in a folder that does.")
    with locked() as path:
        if not path.exists():
            raise UsageError(f"There is no history in {path.parent} to back up. Check RACKRATE_HOME.")
        try:
            with attached(history=path) as db:
                database.schema_version(db, path)
            database.verify(path)
        except duckdb.Error as error:
            raise StoreError(
                f"No backup was made, because {path} did not pass its check. Unless the disk is full, it is damaged: "
                f"keep your earlier backups, and give the latest to `rackrate restore`. The cause: {error}"
            ) from error
        file = file or backup_path("backup")
        try:
            copy_with_log(path, file)
        except OSError as error:
            raise StoreError(
                f"No backup was made, because {file} could not be written: {error.strerror}. "
                "Check that its disk has room, and that you may write there."
            ) from error
    return file


def restore(actor: Actor, file: Path) -> Path | None:
    """Replace the history with a backup. Returns where the one that it replaces was put, if there was one.

    The last numbers and the published cards of that one are carried over, as far as they can be read.
    """
    require(actor, Role.APPROVER, "restore the history")
    if not file.is_file():
        raise UsageError(f"There is no file {file}. Name one that `rackrate backup` wrote.")
    with locked() as path, replacing(path) as draft:
        draft.touch()  # so that the copy has a new file's permissions, and not those of a read-only backup
        copy_with_log(file, draft)
        try:
            with attached(history=draft) as db:
                version = database.schema_version(db, file)
            database.verify(draft)
        except (duckdb.Error, StoreError) as error:
            reason = error if isinstance(error, StoreError) else "It is damaged, or is no backup. Try another."
            raise UsageError(f"{file} cannot be restored, so nothing was changed. {reason}") from error
        replaced = _set_aside(path) if path.exists() else None
        last, cards = _salvage(path)
        with attached(history=draft) as db:
            database.migrate(db, version)
            last = _highest(db, last)
            insert(db, "restores", last_run=last["run"], last_decision=last["decision"])
            for name, kind, card in cards:
                insert(db, "replaced_cards", last_run=last["run"], name=name, kind=kind, manifest=frames.put(db, card))
            kept = f" The history that it replaced is in {replaced}." if replaced else ""
            audit.log(db, actor, "restore", f"Restored from {file}.{kept}")
            db.execute("CHECKPOINT")
        for column, number in last.items():
            numbering.note(path, column, number)
    return replaced


def _set_aside(path: Path) -> Path:
    """A file that fails its check is kept too, under a name that says so."""
    try:
        database.verify(path)
        target = backup_path("before-restore")
    except duckdb.Error:
        target = backup_path("damaged")
    copy_with_log(path, target)
    return target


def _salvage(path: Path) -> tuple[dict[str, int], list[tuple[str, str, frames.Packed]]]:
    """The last numbers and the published cards of a history that may be damaged, missing or of a newer format."""
    last, cards = numbering.noted(path), []
    if path.exists():
        with suppress(duckdb.Error), attached(history=path) as db:  # every format has these, and needs no migration
            for name, column in numbering.NEVER_REUSED.items():
                last[column] = max(last[column], value(db, f"SELECT max({column}) FROM {name}") or 0)
        with suppress(duckdb.Error, StoreError), opened(path) as db:
            last = _highest(db, last)
            for card in cards_on_sale(db):
                cards.append(card)  # one by one, to keep those that come before any damage
    return last, cards


def _highest(db: Database, last: dict[str, int]) -> dict[str, int]:
    return {
        column: max(last[column], database.last_number(db, name, column))
        for name, column in numbering.NEVER_REUSED.items()
    }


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
    with locked() as path:
        with opened(path) as db:
            size = path.stat().st_size
            db.begin()
            count = value(db, f"DELETE FROM runs WHERE cycle IN ({old})", keep, now() - timedelta(days=older_than_days))
            if count:
                _discard_leftovers(db, now() - timedelta(days=older_than_days))
                audit.log(db, actor, "prune", f"Deleted {count:,} old run{'s' * (count != 1)}.")
            db.commit()
        try:
            _compact(path)
        except (OSError, duckdb.Error) as error:  # the runs are gone by now, so this is no failure to prune
            warning = (
                "The file could not be shrunk, though new runs will reuse the space in it. Shrinking needs room for "
                f"a second copy: make some, and prune again. The cause: {error}"
            )
            return Pruned(count, 0, warning)
        return Pruned(count, max(size - path.stat().st_size, 0))


def _compact(path: Path) -> None:
    """DuckDB reuses the space of deleted rows, but gives it back only when copied."""
    with replacing(path) as draft, attached(history=path, compact=draft) as db:
        db.execute("CHECKPOINT history; COPY FROM DATABASE history TO compact; CHECKPOINT compact")


def _discard_leftovers(db: Database, before: datetime) -> None:
    first_used = "SELECT min(version) FROM runs WHERE runs.property_id = versions.property_id"
    db.execute(f"DELETE FROM versions WHERE made_at <= ? AND version < ({first_used})", [before])
    db.execute(
        "DELETE FROM batches WHERE batch IN (SELECT batch FROM batch_items WHERE run NOT IN (SELECT run FROM runs))"
    )
    db.execute("DELETE FROM batch_items WHERE batch NOT IN (SELECT batch FROM batches)")
    drafts.sweep(db)
    every = " UNION ALL ".join(f"SELECT {column} FROM {name}" for name, names in MANIFESTS.items() for column in names)
    manifests = [manifest for (manifest,) in db.execute(every).fetchall()]
    frames.discard_unused(db, manifests, kept_too=True)
    books.discard_unused(db, manifests)
