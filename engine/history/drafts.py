"""Unsaved what-ifs. A draft belongs to whoever holds its token, and changes nothing that others see."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from ..roles import Actor, Role, require
from ..tables import Property
from .store import frames
from .store.database import Database, insert, now, rows, transaction
from .store.packing import pack_property, unpack_property

LIFETIME = timedelta(days=14)  # from the last edit


@dataclass(frozen=True)
class Draft:
    inputs: Property
    version: int | None  # the saved version that it is an edit of


def new_token() -> str:
    return secrets.token_urlsafe(16)


def save_draft(actor: Actor, token: str, name: str, prop: Property, version: int | None = None) -> None:
    """Keep `prop` as this token's draft of the property `name`, which need not be stored."""
    require(actor, Role.VIEWER, "try a what-if")
    packed = pack_property(prop)
    with transaction() as db:
        db.execute("DELETE FROM drafts WHERE token = ? AND name = ?", [token, name])
        manifest = frames.put(db, packed, keep=False)
        insert(db, "drafts", token=token, name=name, version=version, expires_at=now() + LIFETIME, manifest=manifest)
        sweep(db)


def load_draft(token: str, name: str) -> Draft | None:
    query = "SELECT version, manifest FROM drafts WHERE token = ? AND name = ? AND expires_at > ?"
    with transaction() as db:
        found = rows(db, query, token, name, now())
        if not found:
            return None
        packed = frames.get(db, found[0]["manifest"])
    return Draft(unpack_property(packed), found[0]["version"])


def discard_draft(actor: Actor, token: str, name: str) -> None:
    require(actor, Role.VIEWER, "discard a what-if")
    with transaction() as db:
        db.execute("DELETE FROM drafts WHERE token = ? AND name = ?", [token, name])
        sweep(db)


def sweep(db: Database) -> None:
    """Delete the drafts that have expired, and the frames that only past drafts used."""
    db.execute("DELETE FROM drafts WHERE expires_at <= ?", [now()])
    frames.discard_unused(db, [row["manifest"] for row in rows(db, "SELECT manifest FROM drafts")])
