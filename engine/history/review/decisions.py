"""The record of decisions: appending one, and finding who decided what."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...kinds import Kind
from ...matching import among
from ...roles import Actor
from ...wording import counted
from .. import properties
from ..errors import Conflict, NotFound
from ..runs import RunInfo
from ..store import audit, frames
from ..store.database import Database, insert, next_number, now, rows, table, transaction
from .cards import Card
from .proposals import AnyProposal
from .published import card_of

DONE = {
    "approve": "approved",
    "auto-approve": "approved",
    "reject": "rejected",
    "override": "overrode",
    "roll back": "rolled back",
}
REJECTION_LASTS = timedelta(days=7)  # on the daily card, by the runs' as-of dates
NOT_UNDONE = "decision NOT IN (SELECT undoes FROM decisions WHERE undoes IS NOT NULL)"


def append(
    db: Database,
    actor: Actor,
    run: RunInfo,
    action: str,
    cells: Card,
    note: str = "",
    detail: str = "",
    publishes: bool = True,
    undoes: int | None = None,
) -> int:
    number, count = next_number(db, "decisions", "decision"), len(cells.cells)
    where = {"decision": number, "property_id": run.property_id, "run": run.run, "cycle": run.cycle}
    what = {"action": action, "note": note, "publishes": publishes, "rates": count, "undoes": undoes}
    insert(db, "decisions", **where, made_at=now(), actor=actor.name, **what, manifest=frames.put(db, cells.pack()))
    summary = f"Decision {number}: {counted(count, run.kind.words.rate)}. {detail}".strip()
    audit.log(db, actor, action, summary, run.property_id, run.run, note)
    return number


def rejections(db: Database, kind: Kind, property_id: int, cycle: int, day: date) -> Card:
    """What was turned down, oldest first: rates by product in this cycle, and nights in the days before it too."""
    query = f"""
        SELECT cycle, manifest FROM decisions WHERE property_id = $1 AND action = 'reject' AND {NOT_UNDONE}
        AND cycle IN (SELECT cycle FROM runs WHERE cycle <= $2 AND as_of > $3 UNION SELECT $2) ORDER BY decision
    """
    found, parts = rows(db, query, property_id, cycle, day - REJECTION_LASTS), {}
    for name in ("rates", "nights"):
        manifests = [row["manifest"] for row in found if name == "nights" or row["cycle"] == cycle]
        stored = [packed for packed in frames.get_many(db, manifests, only=[name]) if packed.blobs] if manifests else []
        if stored:
            parts[name] = pd.concat([getattr(Card.unpack(kind, packed), name) for packed in stored], ignore_index=True)
    return replace(Card.empty(kind), **parts, span=None)


def rejected_in(db: Database, run: RunInfo) -> Card:
    return rejections(db, run.kind, run.property_id, run.cycle, run.as_of)


def totals(pending: pd.DataFrame, proposal: AnyProposal) -> dict[str, float]:
    """These are kept beside the property, for the lists that show many."""
    dates = pending[proposal.day].nunique() if proposal.kind.dated else 0
    return {"pending": len(pending), "pending_dates": dates, "at_stake": float(pending["at_stake"].sum())}


def note_pending(db: Database, run: RunInfo, proposal: AnyProposal, card: Card | None = None) -> None:
    """Always worked out from the card, so that no decision or rollback can leave the queue out of step."""
    pending = proposal.changes(card or card_of(db, run), rejected_in(db, run))
    properties.update(db, run.property_id, **totals(pending, proposal))


def refuse_if_decided(db: Database, run: RunInfo, cells: pd.DataFrame, condition: str, number: int, cure: str) -> None:
    """Name the latest decision that meets `condition` and touches one of `cells`, if there is one."""
    query = f"SELECT * FROM decisions WHERE property_id = ? AND {condition} ORDER BY decision DESC"
    daily = "date" in cells
    keys, cells = (["date"], cells.drop_duplicates("date")) if daily else (run.kind.product_keys, cells)
    for decision in rows(db, query, run.property_id, number):
        theirs = Card.unpack(run.kind, frames.get(db, decision["manifest"]))
        if count := int(np.sum(among(cells, theirs.nights if daily else theirs.rates, keys))):
            noun = "date" if daily else "row"
            which = f"this {noun}" if len(cells) == 1 else f"{count:,} of these {len(cells):,} {noun}s"
            raise Conflict(
                f"{decision['actor']} already {DONE[decision['action']]} {which} "
                f"{properties.when(decision['made_at'])} (decision {decision['decision']}). Nothing was changed. {cure}"
            )


def list_decisions(name: str) -> pd.DataFrame:
    """Newest first. `undone_by` is the rollback that undid a decision."""
    query = """
        SELECT own.decision, own.made_at, own.actor, own.action, own.run, own.rates, own.note, own.undoes,
            later.decision AS undone_by
        FROM decisions own LEFT JOIN decisions later ON later.undoes = own.decision
        WHERE own.property_id = ? ORDER BY own.decision DESC
    """
    with transaction() as db:
        return table(db, query, properties.named(db, name).property_id)


def decided_cells(name: str, decision: int) -> pd.DataFrame:
    """The rates of one decision, each beside what was published before it."""
    with transaction() as db:
        info = properties.named(db, name)
        packed = frames.get(db, stored_decision(db, info, decision)["manifest"])
    card = Card.unpack(info.kind, packed)
    return (card if len(card.cells) else card.against(card)).cells


def stored_decision(db: Database, info: properties.PropertyInfo, decision: int) -> dict:
    query = "SELECT * FROM decisions WHERE property_id = ? AND decision = ?"
    if found := rows(db, query, info.property_id, int(decision)):
        return found[0]
    raise NotFound(f'"{info.name}" has no decision {decision}.')
