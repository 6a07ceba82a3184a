"""Hotels' reservations in the history file. Each state of the books is stored as its difference from the one before.

A manifest names a state by the digest of its rows, so versions, drafts and runs share it and never copy it.
"""

import json
from collections.abc import Iterable

import pandas as pd
import pyarrow as pa

from ...cache import LRUCache
from ...tables.books.pairing import Pairing
from ...tables.books.rows import as_books
from ...tables.property import books_digest
from ...tables.schema.reservations import BOOKS
from .database import Database, insert, next_number, rows, value

_read: LRUCache[pd.DataFrame] = LRUCache(3)  # by digest, so it holds for any history


def put(db: Database, name: str, books: pd.DataFrame) -> str:
    """Store the books of the hotel `name` unless they are there, and return their digest."""
    digest = books_digest(books)
    if not value(db, "SELECT state FROM book_states WHERE digest = ?", digest):
        state = next_number(db, "book_states", "state")
        ledger = value(db, "SELECT arg_max(ledger, state) FROM book_states WHERE name = ?", name) or state
        old = _rows(db, ledger, state)
        pairs = Pairing(old[BOOKS.names], books)
        pairs.match(BOOKS.names)
        added, first = books[pairs.partner < 0], next_number(db, "book_rows", "entry")
        _append(db, "book_rows", added.assign(entry=range(first, first + len(added)), ledger=ledger, state=state))
        _append(db, "book_removals", old.loc[pairs.old_single, ["entry"]].assign(ledger=ledger, state=state))
        insert(db, "book_states", state=state, ledger=ledger, name=name, digest=digest)
    _read.put(digest, books)
    return digest


def get(db: Database, digest: str) -> pd.DataFrame:
    query = "SELECT ledger, state FROM book_states WHERE digest = ?"
    return _read.get(digest, lambda: as_books(_rows(db, **rows(db, query, digest)[0])))


def rename(db: Database, name: str, new_name: str) -> None:
    db.execute("UPDATE book_states SET name = ? WHERE name = ?", [new_name, name])


def discard_unused(db: Database, manifests: Iterable[str]) -> None:
    """Delete the states that none of `manifests` names, and the rows that only they had."""
    used = [digest for manifest in manifests if (digest := json.loads(manifest).get("books"))]
    # A ledger's last state stays, because the next one is told from it.
    db.execute(
        """
        DELETE FROM book_states WHERE NOT list_contains($1::VARCHAR[], digest) AND state NOT IN (
            SELECT max(state) FROM book_states GROUP BY ledger HAVING bool_or(list_contains($1::VARCHAR[], digest))
        )
        """,
        [used],
    )
    db.execute("""
        DELETE FROM book_rows WHERE ledger NOT IN (SELECT ledger FROM book_states) OR entry IN (
            SELECT entry FROM book_rows added JOIN book_removals removed USING (entry) WHERE NOT EXISTS (
                SELECT 1 FROM book_states kept
                WHERE kept.ledger = added.ledger AND kept.state >= added.state AND kept.state < removed.state
            )
        );
        DELETE FROM book_removals WHERE entry NOT IN (SELECT entry FROM book_rows)
    """)


def _rows(db: Database, ledger: int, state: int) -> pd.DataFrame:
    query = f"""
        SELECT entry, {", ".join(BOOKS.names)} FROM book_rows WHERE ledger = $1 AND state <= $2
        AND entry NOT IN (SELECT entry FROM book_removals WHERE ledger = $1 AND state <= $2)
    """
    # Through Arrow, the text never becomes Python objects.
    found = db.sql(query, params=[ledger, state]).to_arrow_table().to_pandas(date_as_object=False)
    return found.astype({column.name: column.dtype for column in BOOKS.columns})


def _append(db: Database, name: str, frame: pd.DataFrame) -> None:
    if len(frame):
        given = db.from_arrow(pa.Table.from_pandas(frame, preserve_index=False))
        given.query("given", f"INSERT INTO {name} BY NAME SELECT * FROM given")
