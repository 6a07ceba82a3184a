"""The record of each batch, from which an interrupted one is finished. An item's run and its tick are one write."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from ..roles import Actor, Role, require
from . import properties, recording, runs
from .runs import RunInfo
from .store.database import Database, insert, next_number, now, rows, transaction, value


@dataclass(frozen=True)
class Source:
    text: str  # an absolute path, or the name of a stored property
    stored: bool


@dataclass(frozen=True)
class Batch:
    number: int
    sources: tuple[Source, ...]
    as_of: date | None
    rationing: bool


def begin(actor: Actor, sources: Sequence[Source], as_of: date | None, rationing: bool) -> Batch:
    require(actor, Role.ANALYST, "make a run")
    with transaction() as db:
        number = next_number(db, "batches", "batch")
        insert(db, "batches", batch=number, made_at=now(), actor=actor.name, as_of=as_of, rationing=rationing)
        items = [{"item": n, "source": source.text, "stored": source.stored} for n, source in enumerate(sources)]
        query = f"INSERT INTO batch_items BY NAME SELECT {number:d} AS batch, * FROM items"
        db.from_arrow(pa.Table.from_pylist(items)).query("items", query)
    return Batch(number, tuple(sources), as_of, rationing)


def latest(sources: Sequence[Source] = ()) -> Batch | None:
    """The latest batch of exactly these sources, or with none given, the latest of all."""
    wanted = [source.text for source in sources]
    query = """
        SELECT batch FROM batch_items GROUP BY batch
        HAVING len($1) = 0 OR list_sort(list(source)) = list_sort($1::VARCHAR[]) ORDER BY batch DESC
    """
    with transaction() as db:
        if (number := value(db, query, wanted)) is None:
            return None
        options = rows(db, "SELECT as_of, rationing FROM batches WHERE batch = ?", number)[0]
        items = rows(db, "SELECT source AS text, stored FROM batch_items WHERE batch = ? ORDER BY item", number)
    return Batch(number, tuple(Source(**item) for item in items), **options)


def recorded(batch: Batch) -> dict[int, RunInfo]:
    """The run of each item that has one."""
    with transaction() as db:
        items = rows(db, "SELECT item, run FROM batch_items WHERE batch = ? AND run IS NOT NULL", batch.number)
        made = runs.matching(db, "runs.run IN (SELECT run FROM batch_items WHERE batch = ?)", batch.number)
    by_number = {info.run: info for info in made}
    return {item["item"]: by_number[item["run"]] for item in items}


def record_once(
    batch: Batch, item: int, db: Database, actor: Actor, job: recording.Job, result: recording.Result
) -> RunInfo:
    """Record an item's run, unless another process that is working on the same batch already has."""
    if run := value(db, "SELECT run FROM batch_items WHERE batch = ? AND item = ?", batch.number, item):
        return runs.numbered(db, run)
    info = recording.record(db, actor, job, result)
    query = "UPDATE batch_items SET run = ?, property_id = ?, failure = NULL WHERE batch = ? AND item = ?"
    db.execute(query, [info.run, info.property_id, batch.number, item])
    return info


def record_failure(actor: Actor, batch: Batch, item: int, name: str | None, message: str) -> None:
    """Files that cannot be read give no name. They are put down to the property last read from that path."""
    require(actor, Role.ANALYST, "make a run")
    with transaction() as db:
        last_read = value(db, "SELECT name FROM properties WHERE source = ? AND NOT archived", batch.sources[item].text)
        info = properties.find(db, name or last_read) if name or last_read else None
        if info:
            recording.record_failure(db, actor, info, message)
        query = "UPDATE batch_items SET failure = ?, property_id = ? WHERE batch = ? AND item = ? AND run IS NULL"
        db.execute(query, [message, info and info.property_id, batch.number, item])
