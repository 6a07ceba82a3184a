"""Reviewing the latest run: what is pending, and approving, rejecting or rolling back."""

from dataclasses import dataclass

import pandas as pd

from ...errors import UsageError
from ...matching import beside, differs, positions
from ...plans.plan import Plan
from ...roles import Actor, Role, require
from .. import properties, runs
from ..errors import Conflict, NotFound
from ..runs import RunInfo
from ..store import frames
from ..store.database import Database, now, transaction, value
from ..store.packing import unpack_plan
from . import decisions
from .cards import Card, limit_keys
from .changes import Proposal
from .linked import Linkage
from .overrides import Override, in_force
from .published import card_of

LOOK_AGAIN = "Look at what is pending now, and decide again."


@dataclass(frozen=True, eq=False)
class Review:
    """A run beside the published card. `pending` is as `Proposal.changes` gives it, and empty once superseded."""

    run: RunInfo
    plan: Plan
    proposal: Proposal
    card: Card
    pending: pd.DataFrame
    overrides: tuple[Override, ...]  # in force now
    last_decision: int
    outdated: bool  # inputs were saved, or an override ended, after the run


def open_review(run: int) -> Review:
    plan, proposal = _reopen(run)
    with transaction() as db:
        info = runs.numbered(db, run)
        card, rejected = card_of(db, info), decisions.rejections(db, info)
        overrides = in_force(db, info.property_id, info.as_of)
        last = value(db, "SELECT coalesce(max(decision), 0) FROM decisions")
        query = "SELECT count(*) FROM overrides WHERE property_id = ? AND ended_at > ?"
        ended = value(db, query, info.property_id, info.made_at)
        outdated = bool(ended) or properties.named(db, info.property).version != info.version
    pending = proposal.changes(card, rejected)
    return Review(info, plan, proposal, card, pending if run == info.latest else pending[:0], overrides, last, outdated)


def _reopen(run: int) -> tuple[Plan, Proposal]:
    inputs, results = runs.packed_run(run)
    plan = unpack_plan(inputs, results)
    return plan, Proposal.of(plan, Linkage.unpack(results, len(plan.products)))


def approve(actor: Actor, run: int, rows: pd.DataFrame | None = None, note: str = "") -> int:
    """Publish some rows of `Review.pending`, with those tied to them, or all. Returns how many."""
    require(actor, Role.APPROVER, "approve changes")
    return _decide(actor, run, rows, note, "approve")


def reject(actor: Actor, run: int, rows: pd.DataFrame | None = None, note: str = "") -> int:
    """Leave the card as it is for these rows. The next run raises them again if it still disagrees."""
    require(actor, Role.APPROVER, "reject changes")
    return _decide(actor, run, rows, note, "reject")


def _decide(actor: Actor, run: int, seen: pd.DataFrame | None, note: str, action: str) -> int:
    asked = runs.run_info(run)
    # Somebody's override must not void a decision on other rows, so long as those still read as they did.
    target = run if seen is None else asked.latest
    _, proposal = _reopen(target)
    with transaction() as db:
        info = runs.numbered(db, target)
        if info.latest != target or info.cycle != asked.cycle:
            raise superseded(db, runs.numbered(db, run))
        pending = decisions.pending_of(db, info, proposal)
        chosen = pending if seen is None else proposal.with_tied(_as_seen(db, info, pending, seen), pending)
        if len(chosen):
            decisions.append(db, actor, info, action, proposal.publication(chosen), note, publishes=action == "approve")
            decisions.note_pending(db, info, decisions.pending_of(db, info, proposal))
        return len(chosen)


def _as_seen(db: Database, run: RunInfo, pending: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """The pending rows for `seen`, provided that each is pending still, with the same values."""
    keys, cells = run.kind.product_keys, ["rate", "status", "limit", "protected", "booking_limit"]
    digits = dict.fromkeys(set(cells) - {"status"}, 6)
    if differs(beside(seen[keys + cells].round(digits), pending[keys + cells].round(digits), keys, cells), cells).any():
        gone = seen[positions(seen, pending, keys) < 0]
        if len(gone):
            decisions.refuse_if_decided(db, run, seen, "cycle = ?", run.cycle, LOOK_AGAIN)
        raise Conflict(f"These rows have changed since you saw them, so nothing was decided. {LOOK_AGAIN}")
    return pending.iloc[positions(seen, pending, keys)]


def superseded(db: Database, run: RunInfo) -> Conflict:
    latest = runs.numbered(db, run.latest)
    return Conflict(
        f'Run {run.run} of "{run.property}" was superseded by run {latest.run}, made by {latest.actor} '
        f"{properties.when(latest.made_at)}. Nothing was changed. Review run {latest.run} instead."
    )


def roll_back(actor: Actor, name: str, decision: int, note: str = "") -> int:
    """Undo a decision with a new one. Its rates return to what they were, and its overrides end."""
    require(actor, Role.APPROVER, "roll back a decision")
    if (run := properties.property_info(name).run) is None:
        raise NotFound(f'"{name}" has no decision {decision}.')
    _, proposal = _reopen(run)
    with transaction() as db:
        info = runs.numbered(db, run)
        if info.latest != run:
            raise superseded(db, info)
        stored = decisions.stored_decision(db, properties.named(db, name), decision)
        if stored["undoes"] is not None:
            raise UsageError("A rollback cannot be rolled back. Approve the rows again instead.")
        if undone := value(db, "SELECT decision FROM decisions WHERE undoes = ?", stored["decision"]):
            raise Conflict(f"Decision {decision} was already rolled back, by decision {undone}. Nothing was changed.")
        cells = Card.unpack(info.kind, frames.get(db, stored["manifest"]))
        if stored["publishes"]:
            later = f"decision > ? AND publishes AND undoes IS NULL AND {decisions.NOT_UNDONE}"
            decisions.refuse_if_decided(db, info, cells.rates, later, stored["decision"], "Roll that one back first.")
            cells = _without_later_limits(cells, card_of(db, info))
        detail = f"Undoes decision {decision}."
        decisions.append(
            db, actor, info, "roll back", cells.reversed(), note, detail, stored["publishes"], stored["decision"]
        )
        query = "UPDATE overrides SET ended_at = ? WHERE decision = ? AND ended_at IS NULL"
        db.execute(query, [now(), stored["decision"]])
        decisions.note_pending(db, info, decisions.pending_of(db, info, proposal))
        return len(cells.rates)


def _without_later_limits(cells: Card, card: Card) -> Card:
    """A limit may have been published again with another stay, once that became the shortest. It then stands."""
    keys, names = limit_keys(card.kind), ["protected", "booking_limit"]
    replaced = differs(beside(cells.limits[keys + names], card.limits, keys, names), names)
    return Card(cells.kind, cells.rates, cells.limits[~replaced])
