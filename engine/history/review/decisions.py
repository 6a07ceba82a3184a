"""The record of decisions: appending one, and finding who decided what."""

import numpy as np
import pandas as pd

from ...matching import among
from ...roles import Actor
from ...wording import counted
from .. import properties
from ..errors import Conflict, NotFound
from ..runs import RunInfo
from ..store import audit, frames
from ..store.database import Database, insert, next_number, now, rows, table, transaction
from .cards import Card
from .changes import Proposal
from .published import card_of

DONE = {
    "approve": "approved",
    "auto-approve": "approved",
    "reject": "rejected",
    "override": "overrode",
    "roll back": "rolled back",
}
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
    number, count = next_number(db, "decisions", "decision"), len(cells.rates)
    where = {"decision": number, "property_id": run.property_id, "run": run.run, "cycle": run.cycle}
    what = {"action": action, "note": note, "publishes": publishes, "rates": count, "undoes": undoes}
    insert(db, "decisions", **where, made_at=now(), actor=actor.name, **what, manifest=frames.put(db, cells.pack()))
    summary = f"Decision {number}: {counted(count, run.kind.words.rate)}. {detail}".strip()
    audit.log(db, actor, action, summary, run.property_id, run.run, note)
    return number


def rejections(db: Database, run: RunInfo) -> pd.DataFrame | None:
    query = f"SELECT manifest FROM decisions WHERE cycle = ? AND action = 'reject' AND {NOT_UNDONE} ORDER BY decision"
    stored = frames.get_many(db, [row["manifest"] for row in rows(db, query, run.cycle)], only=["rates"])
    return pd.concat([packed.frame("rates") for packed in stored], ignore_index=True) if stored else None


def pending_of(db: Database, run: RunInfo, proposal: Proposal) -> pd.DataFrame:
    """Always worked out from the card, so that no decision or rollback can leave the queue out of step."""
    return proposal.changes(card_of(db, run), rejections(db, run))


def note_pending(db: Database, run: RunInfo, pending: pd.DataFrame) -> None:
    """Keep the totals beside the property, for the lists that show many."""
    properties.update(db, run.property_id, pending=len(pending), at_stake=float(pending["at_stake"].sum()))


def refuse_if_decided(db: Database, run: RunInfo, cells: pd.DataFrame, condition: str, number: int, cure: str) -> None:
    """Name the latest decision that meets `condition` and touches one of `cells`, if there is one."""
    query = f"SELECT * FROM decisions WHERE property_id = ? AND {condition} ORDER BY decision DESC"
    for decision in rows(db, query, run.property_id, number):
        theirs = frames.get(db, decision["manifest"]).frame("rates")
        if count := int(np.sum(among(cells, theirs, run.kind.product_keys))):
            which = "this row" if len(cells) == 1 else f"{count:,} of these {len(cells):,} rows"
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
        packed = frames.get(db, stored_decision(db, properties.named(db, name), decision)["manifest"])
    return packed.frame("rates")


def stored_decision(db: Database, info: properties.PropertyInfo, decision: int) -> dict:
    query = "SELECT * FROM decisions WHERE property_id = ? AND decision = ?"
    if found := rows(db, query, info.property_id, int(decision)):
        return found[0]
    raise NotFound(f'"{info.name}" has no decision {decision}.')
