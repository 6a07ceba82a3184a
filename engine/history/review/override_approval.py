"""Deciding an override: solve the run again under it, show what it costs, then publish what it settles."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ... import solve
from ...errors import Fault, InputError, UsageError
from ...kinds import Kind
from ...matching import beside
from ...plans.plan import Plan
from ...roles import Actor, Role, require
from ...tables import Property
from ...tables.schema.columns import LARGEST_NUMBER
from ...wording import day_name, shortlist
from .. import properties, runs
from ..errors import Conflict, NotFound
from ..recording import Result, insert_run
from ..store import audit
from ..store.database import insert, next_number, now, rows, transaction
from . import decisions
from .approval import LOOK_AGAIN, Review, superseded
from .changes import NOISE, moves
from .overrides import Overlay, Override, in_force

MOST_NAMED = 20  # in one entry of the audit trail
SLIP_FACTOR = 2.0  # an amount this many times above or below the recommended rates may be a typing slip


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
    plan, kind = review.plan, review.run.kind
    if faults := [fault for override in overrides for fault in _faults(override, review)]:
        raise InputError(dict.fromkeys(faults))
    if not overrides:
        raise UsageError("Choose what to override.")
    own = properties.load_property(review.run.property, review.run.version).tables["overrides"]
    bare = dataclasses.replace(plan.inputs, tables={**plan.inputs.tables, "overrides": own})

    def solved(inputs: Property) -> Plan:
        return (
            plan if inputs.digest == plan.inputs.digest else solve(inputs, rationing=plan.summary.rationing, start=plan)
        )

    without = solved(Overlay(review.overrides).onto(bare))
    under = solved(Overlay((*review.overrides, *overrides)).onto(bare))
    _check_kept(under, overrides)
    result = Result.of(under)
    cells = _settled(result, review, overrides)
    slips = tuple(slip for override in overrides for slip in _slips(override, plan.products, kind))
    return OverridePreview(
        review, tuple(overrides), result, without.summary.margin - under.summary.margin, cells, slips
    )


def _faults(override: Override, review: Review) -> list[Fault]:
    kind, as_of = review.run.kind, review.run.as_of
    amounts = [amount for amount in (override.rate, override.floor, override.ceiling) if amount is not None]
    checks = [
        (amounts or override.closed, "It changes nothing.", "Give a fixed rate, a floor or a ceiling, or close it."),
        (all(0 < x <= LARGEST_NUMBER for x in amounts), "An amount is 0, negative or too large.",
         "To stop sales, close it."),
        (override.rate is None or len(amounts) == 1, "It has a fixed rate and a bound.", "Keep one of them."),
        ((override.floor or 0) <= (override.ceiling or np.inf), "The floor is above the ceiling.", "Swap them."),
        (override.until >= as_of, f"It ends before the run's as-of date, {day_name(as_of)}.", "Choose a later end."),
        (any(override.covers(cells, kind).any() for cells in (review.plan.products, review.card.rates)),
         f"Nothing in the plan matches {override.describe(kind)}.", "Widen the dates or the scope."),
    ]  # fmt: skip
    return [Fault("override", message, cure) for passed, message, cure in checks if not passed]


def _outside(rates: pd.Series, override: Override) -> np.ndarray:
    least, most = override.rate or override.floor or 0.0, override.rate or override.ceiling or np.inf
    return ((rates < least * (1 - NOISE)) | (rates > most * (1 + NOISE))).to_numpy()


def _check_kept(plan: Plan, overrides: Sequence[Override]) -> None:
    """With `rule_conflicts` set to widen, a solve succeeds even where a bound had to give way."""
    kind, later = plan.inputs.kind, np.zeros(len(plan.products), dtype=bool)
    for override in reversed(overrides):
        covered = override.covers(plan.products, kind)
        if (covered & ~later & _outside(plan.products["rate"], override)).any():
            message = f"The rate rules do not allow {override.describe(kind)}."
            raise InputError([Fault("override", message, "Override the linked rates with it, or relax the rule.")])
        later |= covered


def _settled(result: Result, review: Review, overrides: Sequence[Override]) -> pd.DataFrame:
    """The cells that are closed or fixed, those whose published or recommended rate a bound moves, and their ties."""
    kind, rows = review.run.kind, result.proposal.beside(review.card)
    recommended = beside(rows[kind.product_keys], review.plan.products, kind.product_keys, ["rate"], "")["rate"]
    planned = np.arange(len(rows)) < len(result.proposal.rows)
    closed, priced = np.zeros((2, len(rows)), dtype=bool)
    for override in overrides:
        covered = override.covers(rows, kind)
        moved = (
            (override.rate is not None) | _outside(recommended, override) | _outside(rows["previous_rate"], override)
        )
        closed |= covered & override.closed
        priced |= covered & planned & moved
    # A closure publishes the cell's rate too, so that one must bring its ties along if it is a new rate.
    priced |= closed & planned & rows["previous_rate"].notna().to_numpy() & moves(rows)
    return rows[closed | rows.index.isin(result.proposal.with_tied(rows[priced], rows).index)]


def _slips(override: Override, products: pd.DataFrame, kind: Kind) -> list[str]:
    usual = products["rate"][override.covers(products, kind)].median()
    return [
        f"{amount:,.2f} is far {'below' if amount < usual else 'above'} the recommended {usual:,.2f}."
        for amount in (override.rate, override.floor, override.ceiling)
        if amount is not None and (amount * SLIP_FACTOR <= usual or amount >= usual * SLIP_FACTOR)
    ]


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
        cells = _settled(preview.result, dataclasses.replace(review, card=card), preview.overrides)
        terms = shortlist([override.describe(run.kind) for override in preview.overrides], most=MOST_NAMED)
        detail = f"{terms}. Estimated cost {preview.cost:,.2f} {run.currency}".strip() + "."
        decision = decisions.append(db, actor, run, "override", proposal.publication(cells), note, detail)
        for number, override in enumerate(preview.overrides, next_number(db, "overrides", "override")):
            where = {"override": number, "property_id": run.property_id, "decision": decision}
            insert(db, "overrides", **where, terms=override.to_json(), cost=preview.cost)
        decisions.note_pending(db, run, decisions.pending_of(db, run, proposal))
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
