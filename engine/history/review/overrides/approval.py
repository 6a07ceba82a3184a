"""Deciding an override: solve the run again under it, show what it costs, then publish what it settles."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from .... import solve
from ....errors import InputError, UsageError
from ....kinds import APARTMENTS
from ....plans.plan import Plan
from ....roles import Actor, Role, require
from ....tables import Property
from ....wording import shortlist
from ... import properties, runs
from ...errors import Conflict, NotFound
from ...recording import Result, insert_run
from ...store import audit
from ...store.database import insert, next_number, now, rows, transaction
from .. import decisions
from ..approval import LOOK_AGAIN, Review, superseded
from . import checks
from .overlay import Overlay, nights_to_hold
from .terms import Override, in_force

MOST_NAMED = 20  # in one entry of the audit trail


class NeedsConfirmation(UsageError):
    """An amount looks like a typing slip."""


@dataclass(frozen=True, eq=False)
class OverridePreview:
    review: Review
    overrides: tuple[Override, ...]
    result: Result
    cost: float  # the margin given up, as the model estimates it
    cells: pd.DataFrame  # what would be published at once, beside the card
    slips: tuple[str, ...]


def preview_override(review: Review, overrides: Sequence[Override]) -> OverridePreview:
    """Stores nothing. Raises InputError for an override that is malformed, or that the rate rules cannot allow."""
    plan, held = review.plan, None
    if faults := [fault for override in overrides for fault in checks.faults(override, review)]:
        raise InputError(dict.fromkeys(faults))
    if not overrides:
        raise UsageError("Choose what to override.")
    if plan.nights is not None:
        bases = tuple(plan.nights["segment"][plan.nights["role"] == "base"].unique())
        overrides = [dataclasses.replace(override, bases=bases) for override in overrides]
        # What has been approved since the run is held too, and the move limit counts from where the run's did.
        found = plan.inputs.tables["published_nights"]
        opening = found.assign(rate=found["opening_rate"].fillna(found["rate"]))
        held = nights_to_hold(review.card, None if plan.inputs.settings.max_move_pct is None else opening)
    own = properties.load_property(review.run.property, review.run.version).tables["overrides"]
    bare = dataclasses.replace(plan.inputs, tables={**plan.inputs.tables, "overrides": own})

    def solved(inputs: Property) -> Plan:
        same = inputs.table_digests["overrides"] == plan.inputs.table_digests["overrides"]
        # An apartment margin is net of a horizon charge, which the release that stored it may have set otherwise.
        return (
            plan if same and inputs.kind != APARTMENTS else solve(inputs, rationing=plan.summary.rationing, start=plan)
        )

    without = solved(Overlay(review.overrides, published_nights=held).onto(bare))
    under = solved(Overlay((*review.overrides, *overrides), published_nights=held).onto(bare))
    checks.check_kept(under, overrides)
    result = Result.of(under)
    cells = checks.settled(result.proposal, review, overrides)
    slips = tuple(slip for override in overrides for slip in checks.slips(override, plan))
    return OverridePreview(
        review, tuple(overrides), result, without.summary.margin - under.summary.margin, cells, slips
    )


def apply_override(actor: Actor, preview: OverridePreview, note: str = "", confirmed: bool = False) -> runs.RunInfo:
    """Record the overrides and the run solved under them, and publish the preview's cells. The rest stays pending."""
    require(actor, Role.APPROVER, "override a rate")
    if preview.slips and not confirmed:
        raise NeedsConfirmation(f"{preview.slips[0]} If that is meant, confirm it.")
    review, proposal = preview.review, preview.result.proposal
    with transaction() as db:
        old = runs.numbered(db, review.run.run)
        decisions.refuse_if_decided(db, old, preview.cells, "decision > ?", review.last_decision, LOOK_AGAIN)
        if old.latest != old.run:
            raise superseded(db, old)
        if in_force(db, old.property_id, old.as_of) != review.overrides:
            raise Conflict("An override was ended after this one's cost was worked out. Work it out again.")
        info = properties.named(db, old.property)
        run, card, _ = insert_run(db, actor, info, old.version, preview.result, again=old)
        cells = checks.settled(proposal, dataclasses.replace(review, card=card), preview.overrides)
        terms = shortlist([override.describe(run.kind) for override in preview.overrides], most=MOST_NAMED)
        detail = f"{terms}. Estimated cost {preview.cost:,.2f} {run.currency}".strip() + "."
        publication = proposal.publication(cells, card)
        decision = decisions.append(db, actor, run, "override", publication, note, detail)
        for number, override in enumerate(preview.overrides, next_number(db, "overrides", "override")):
            where = {"override": number, "property_id": run.property_id, "decision": decision}
            insert(db, "overrides", **where, terms=override.to_json(), cost=preview.cost)
        decisions.note_pending(db, run, proposal, card.after([publication]))
        return runs.numbered(db, run.run)


def list_overrides(name: str) -> pd.DataFrame:
    """Those in force as of the latest run. `cost` is that of their whole decision, when it was made."""
    query = """
        SELECT override, terms, cost, decision, actor, made_at, note FROM overrides JOIN decisions USING (decision)
        WHERE overrides.property_id = ? AND ended_at IS NULL ORDER BY override
    """
    with transaction() as db:
        info = properties.named(db, name)
        found = rows(db, query, info.property_id)
        day = runs.numbered(db, info.run).as_of if info.run else date.min
    listed = [
        {**row, "terms": override.describe(info.kind)}
        for row in found
        if (override := Override.from_json(row["terms"])).applies_on(day)
    ]
    return pd.DataFrame(listed, columns=["override", "terms", "cost", "decision", "actor", "made_at", "note"])


def end_override(actor: Actor, name: str, override: int, note: str = "") -> None:
    """Free later runs from an override before its end date. The published rates stay until a run changes them."""
    require(actor, Role.APPROVER, "end an override")
    with transaction() as db:
        info = properties.named(db, name)
        query = "SELECT terms, ended_at FROM overrides WHERE property_id = ? AND override = ?"
        if not (found := rows(db, query, info.property_id, int(override))):
            raise NotFound(f'"{name}" has no override {override}.')
        if found[0]["ended_at"]:
            raise Conflict(f"That override was already ended {properties.when(found[0]['ended_at'])}.")
        db.execute("UPDATE overrides SET ended_at = ? WHERE override = ?", [now(), int(override)])
        properties.update(db, info.property_id)
        terms = Override.from_json(found[0]["terms"]).describe(info.kind)
        audit.log(db, actor, "end override", terms, info.property_id, note=note)
