"""The audit trail. An entry is written in the same transaction as what it describes, and is never changed."""

import pandas as pd

from ...roles import Actor
from .database import Database, insert, next_number, now, table, transaction


def log(
    db: Database,
    actor: Actor,
    action: str,
    detail: str,
    property_id: int | None = None,
    run: int | None = None,
    note: str = "",
) -> None:
    who = {"made_at": now(), "actor": actor.name, "role": str(actor.role)}
    what = {"property_id": property_id, "run": run, "action": action, "detail": detail, "note": note}
    insert(db, "audit", entry=next_number(db, "audit", "entry"), **who, **what)


def audit_trail(name: str | None = None) -> pd.DataFrame:
    """Newest first: one property's entries and those about the whole store, or every entry."""
    query = """
        SELECT entry, made_at, actor, role, name AS property, audit.run, action, detail, note
        FROM audit LEFT JOIN properties USING (property_id)
        WHERE $1 IS NULL OR name = $1 OR property_id IS NULL ORDER BY entry DESC
    """
    with transaction() as db:
        return table(db, query, name)
