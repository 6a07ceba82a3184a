"""Reviewing the latest run: what is pending, and approving, rejecting or rolling back."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from ...errors import UsageError
from ...matching import beside, differs, positions
from ...plans.plan import Plan
from ...roles import Actor, Role, require
from .. import properties, runs
from ..errors import Conflict
from ..runs import RunInfo
from ..store.database import Database, transaction, value
from ..store.packing import unpack_plan
from . import decisions
from .cards import Card
from .overrides.terms import Override, in_force
from .proposals import AnyProposal, open_proposal, stored_proposal
from .published import card_of

LOOK_AGAIN = "Look at what is pending now, and decide again."


@dataclass(frozen=True, eq=False)
class Review:
    """A run beside the published card. `pending` is as `Proposal.changes` gives it, and empty once superseded."""

    run: RunInfo
    plan: Plan
    proposal: AnyProposal
    card: Card
    pending: pd.DataFrame
    overrides: tuple[Override, ...]  # in force now
    last_decision: int
    outdated: bool  # inputs were saved, or an override ended, after the run
    rejections: Card

    @property
    def switching(self) -> bool:
        """Whether the hotel is changing cards. The new one is then approved or rejected only as a whole."""
        return self.proposal.switches(self.card)

    @cached_property
    def rejected(self) -> pd.DataFrame:
        """The rows that would be pending but for a rejection. They can still be approved."""
        queued = self.pending
        if len(self.rejections.cells) and self.run.run == self.run.latest:
            queued = self.proposal.changes(self.card)
        return queued[~queued.index.isin(self.pending.index)].assign(rejected=True)

    def on_dates(self, days: Iterable[date], rejected_too: bool = False) -> pd.DataFrame:
        """The pending rows of these nights, arrivals or move-ins, to give to `approve` or `reject`."""
        rows = pd.concat([self.pending.assign(rejected=False), self.rejected]) if rejected_too else self.pending
        return rows[rows[self.proposal.day].isin(pd.DatetimeIndex(list(days)))]


def open_review(run: int, plan: Plan | None = None) -> Review:
    """`plan` is the run's own, if the caller has it open already."""
    inputs, results = runs.packed_run(run)
    plan = plan or unpack_plan(inputs, results)
    proposal = stored_proposal(plan, results)
    with transaction() as db:
        info = runs.numbered(db, run)
        card, rejected = card_of(db, info), decisions.rejected_in(db, info)
        overrides = in_force(db, info.property_id, info.as_of)
        last = value(db, "SELECT coalesce(max(decision), 0) FROM decisions")
        query = "SELECT count(*) FROM overrides WHERE property_id = ? AND ended_at > ?"
        ended = value(db, query, info.property_id, info.made_at)
        outdated = bool(ended) or properties.named(db, info.property).version != info.version
    pending = proposal.changes(card, rejected)[: None if run == info.latest else 0]
    return Review(info, plan, proposal, card, pending, overrides, last, outdated, rejected)


def approve(actor: Actor, run: int, rows: pd.DataFrame | None = None, note: str = "") -> int:
    """Publish some rows of `Review.pending`, with those tied to them or on their night, or all. Returns how many."""
    require(actor, Role.APPROVER, "approve changes")
    return _decide(actor, run, rows, note, "approve")


def reject(actor: Actor, run: int, rows: pd.DataFrame | None = None, note: str = "") -> int:
    """Leave the card as it is for these rows. `decisions.rejections` says for how long they stay out of the queue."""
    require(actor, Role.APPROVER, "reject changes")
    return _decide(actor, run, rows, note, "reject")


def _decide(actor: Actor, run: int, seen: pd.DataFrame | None, note: str, action: str) -> int:
    asked = runs.run_info(run)
    # Somebody's override must not void a decision on other rows, so long as those still read as they did.
    target = run if seen is None else asked.latest
    proposal = open_proposal(target)
    with transaction() as db:
        info = runs.numbered(db, target)
        if info.latest != target or info.cycle != asked.cycle:
            raise superseded(db, runs.numbered(db, run))
        card, publishes = card_of(db, info), action == "approve"
        reconsidered = publishes and seen is not None and "rejected" in seen and seen["rejected"].any()
        pending = chosen = proposal.changes(card, None if reconsidered else decisions.rejected_in(db, info))
        if seen is not None:
            chosen = proposal.with_tied(_as_seen(db, info, proposal, pending, seen), pending)
        if proposal.switches(card) and 0 < len(chosen) < len(pending):
            raise UsageError(
                "This run changes the kind of rate card, and a hotel cannot sell half of each. "
                "Approve or reject all of it. The old card stays on sale until then."
            )
        if len(chosen):
            cells = proposal.publication(chosen, card)
            decisions.append(db, actor, info, action, cells, note, publishes=publishes)
            decisions.note_pending(db, info, proposal, card.after([cells] * publishes))
        return len(chosen)


def _as_seen(
    db: Database, run: RunInfo, proposal: AnyProposal, pending: pd.DataFrame, seen: pd.DataFrame
) -> pd.DataFrame:
    """The pending rows for `seen`, provided that each is pending still, with the same values."""
    keys, cells = proposal.keys, proposal.cells
    digits = {name: 6 for name in cells if pending[name].dtype == float}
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
