"""Taking a decision back."""

from dataclasses import replace

from ...errors import UsageError
from ...matching import beside, differs
from ...roles import Actor, Role, require
from .. import properties, runs
from ..errors import Conflict, NotFound
from ..recording import Result, insert_run, run_now
from ..runs import RunInfo
from ..store import frames
from ..store.database import Database, now, rows, transaction, value
from ..store.packing import unpack_plan
from . import decisions
from .approval import superseded
from .cards import LIMIT_CELLS, Card, limit_keys
from .proposals import AnyProposal, open_proposal, stored_proposal
from .published import card_of

STANDING = f"undoes IS NULL AND {decisions.NOT_UNDONE}"


def roll_back(actor: Actor, name: str, decision: int, note: str = "") -> int:
    """Undo a decision with a new one. Its rates return to what they were, and its overrides end."""
    require(actor, Role.APPROVER, "roll back a decision")
    if (run := properties.property_info(name).run) is None:
        raise NotFound(f'"{name}" has no decision {decision}.')
    proposal = open_proposal(run)
    with transaction() as db:
        return _roll_back(db, actor, runs.numbered(db, run), proposal, decision, note)


def last_decision(actor: Actor, name: str) -> dict | None:
    """What `undo` would take back: its `decision`, `action`, `rates` (how many), `run` and `made_at`."""
    query = f"""
        SELECT decision, action, rates, run, made_at FROM decisions WHERE property_id = ? AND actor = ? AND {STANDING}
        ORDER BY decision DESC LIMIT 1
    """
    with transaction() as db:
        return next(iter(rows(db, query, properties.named(db, name).property_id, actor.name)), None)


def undo(actor: Actor, name: str, note: str = "") -> RunInfo:
    """Roll back the actor's last decision, and return the latest run. After an override that is a run without it."""
    require(actor, Role.APPROVER, "roll back a decision")
    last, run = last_decision(actor, name), properties.property_info(name).run
    if last is None or run is None:
        raise NotFound(f'You have no decision on "{name}" to undo.')
    proposal, overrode = open_proposal(run), last["action"] == "override"
    earlier = _before_override(last, run) if overrode else None
    with transaction() as db:
        info = runs.numbered(db, run)
        _roll_back(db, actor, info, proposal, last["decision"], note)
        if earlier:
            return insert_run(db, actor, properties.named(db, name), info.version, earlier, again=info)[0]
        if not overrode:
            return runs.numbered(db, run)
    return run_now(actor, name, runs.open_run(run).summary.rationing)


def _before_override(decision: dict, latest: int) -> Result | None:
    """The plan that the override replaced, if nothing else has changed since, so that it need not be solved again."""
    query = """
        SELECT max(earlier.run) FROM runs own JOIN runs earlier USING (cycle) JOIN runs latest USING (cycle)
        WHERE own.run = ? AND latest.run = ? AND earlier.run < own.run AND latest.results = own.results
    """
    with transaction() as db:
        if (found := value(db, query, decision["run"], latest)) is None:
            return None
        run = runs.numbered(db, found)
        query = "SELECT count(*) FROM overrides WHERE property_id = ? AND decision < ? AND ended_at > ?"
        if value(db, query, run.property_id, decision["decision"], run.made_at):
            return None
    inputs, results = runs.packed_run(found)
    plan = unpack_plan(inputs, results)
    return Result(inputs, results, stored_proposal(plan, results), plan.summary, run.as_of)


def _roll_back(db: Database, actor: Actor, info: RunInfo, proposal: AnyProposal, decision: int, note: str) -> int:
    if info.latest != info.run:
        raise superseded(db, info)
    stored = decisions.stored_decision(db, properties.named(db, info.property), decision)
    number = stored["decision"]
    if stored["undoes"] is not None:
        raise UsageError("A rollback cannot be rolled back. Approve the rows again instead.")
    if undone := value(db, "SELECT decision FROM decisions WHERE undoes = ?", number):
        raise Conflict(f"Decision {decision} was already rolled back, by decision {undone}. Nothing was changed.")
    cells = Card.unpack(info.kind, frames.get(db, stored["manifest"]))
    if stored["publishes"] and len(cells.cells):
        later, card = f"decision > ? AND publishes AND {STANDING}", card_of(db, info)
        # A change of card cannot be undone from under any later rate: the two kinds of card would be mixed.
        touched = card.cells if cells.daily and len(cells.rates) else cells.cells
        decisions.refuse_if_decided(db, info, touched, later, number, "Roll that one back first.")
        if not cells.daily:
            cells = _without_later_limits(cells, card)
    detail = f"Undoes decision {decision}."
    decisions.append(db, actor, info, "roll back", cells.reversed(), note, detail, stored["publishes"], number)
    db.execute("UPDATE overrides SET ended_at = ? WHERE decision = ? AND ended_at IS NULL", [now(), number])
    decisions.note_pending(db, info, proposal)
    return len(cells.cells)


def _without_later_limits(cells: Card, card: Card) -> Card:
    """A limit may have been published again with another stay, once that became the shortest. It then stands."""
    keys, names = limit_keys(card.kind), list(LIMIT_CELLS)
    replaced = differs(beside(cells.limits[keys + names], card.limits, keys, names), names)
    return replace(cells, limits=cells.limits[~replaced])
