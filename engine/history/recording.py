"""Making a run: prepare its inputs, solve them without holding the file, and record the result whole."""

import dataclasses
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

import pandas as pd

from .. import solve
from ..demos import keep_current
from ..errors import InputError, SolveError
from ..notes import Note
from ..plans.plan import Plan, Summary
from ..roles import Actor, Role, require
from ..tables import Property, with_settings
from ..tables.books.updates import entered
from . import properties, runs
from .errors import Conflict
from .merging import as_if_read, merge
from .properties import PropertyInfo
from .review import decisions, on_sale
from .review.cards import Card
from .review.overrides.overlay import business_day, overlay_for
from .review.proposals import AnyProposal, proposed
from .review.published import card_on, rates_on_sale
from .runs import RunInfo
from .store import audit, frames
from .store.database import Database, insert, next_number, now, transaction
from .store.frames import Packed
from .store.packing import pack_property, unpack_property

MOST_SOLVES = 5
AUTOMATIC = Actor("Automatic approval", Role.APPROVER)


class Outdated(Exception):
    """The inputs, overrides or published rates changed during the solve, so its plan was not recorded."""


@dataclass(frozen=True, eq=False)
class Request:
    """A run of the stored property `name`, of `files` just read from `source`, or of an upload to save with it."""

    name: str
    files: Property | None = None
    source: str | None = None
    as_of: date | None = None
    edited: Property | None = None  # the saved inputs of `version`, with an upload
    version: int = 0
    note: str = ""  # on the version that `edited` becomes


@dataclass(frozen=True, eq=False)
class Job:
    request: Request
    inputs: Property  # to solve
    to_save: Property | None  # the files, with the saved edits
    revision: str | None  # of the stored property when the job was prepared
    files: Property | None = None  # the request's, with an export entered in the books


@dataclass(frozen=True, eq=False)
class Result:
    """A plan in the form in which it is recorded. Workers make these, so that the coordinator has little to do."""

    inputs: Packed
    results: Packed
    proposal: AnyProposal
    summary: Summary
    as_of: date

    @staticmethod
    def of(plan: Plan) -> "Result":
        return Result(pack_property(plan.inputs), *proposed(plan), plan.summary, business_day(plan.inputs).date())


def solve_job(inputs: Property, rationing: bool) -> Result:
    return Result.of(solve(inputs, rationing=rationing))


def make_run(
    actor: Actor,
    request: Request,
    solver: Callable[[Property], Result],
    recorder: Callable[[Database, Actor, Job, Result], RunInfo],
) -> RunInfo:
    """Solve and record, starting again if somebody changes what was being solved."""
    for _ in range(MOST_SOLVES):
        job = prepare(actor, request)
        result = solver(job.inputs)
        with suppress(Outdated), transaction() as db:
            return recorder(db, actor, job, result)
    raise Conflict(f'"{request.name}" kept changing while it was being solved. Run it again.')


def run_now(actor: Actor, name: str, rationing: bool = True) -> RunInfo:
    """Run a stored property on its saved inputs."""
    try:
        return make_run(actor, Request(name), partial(solve_job, rationing=rationing), record)
    except (InputError, SolveError) as error:
        with transaction() as db:
            record_failure(db, actor, properties.named(db, name), str(error))
        raise


def prepare(actor: Actor, request: Request) -> Job:
    require(actor, Role.ANALYST, "make a run")
    with transaction() as db:
        return _prepare(db, request)


def _prepare(db: Database, request: Request) -> Job:
    files = request.files
    notes: tuple[Note, ...] = ()
    info = properties.find(db, request.name) if files else properties.named(db, request.name)
    if files and files.needs_forecast:
        files = entered(files, _kept_books(db, info, files))
    inputs = files
    if info and request.edited:
        properties.require_version(db, info, request.version)
        inputs = request.edited
    elif info:
        stored = frames.get_many(db, [properties.files_manifest(db, info), properties.manifest_of(db, info)])
        if files is None:
            inputs = keep_current(unpack_property(stored[1]))
            inputs = with_settings(inputs, as_of=request.as_of) if request.as_of else inputs
        elif stored[0] != stored[1] or info.source is None:
            read, saved = (keep_current(unpack_property(packed)) for packed in stored)
            inputs, notes = merge(read if info.source else as_if_read(read, files), saved, files)
        if files and info.source not in (None, request.source):
            notes += (
                Note(
                    "input",
                    "",
                    f'"{info.name}" was last read from {info.source}, and this time from {request.source}. '
                    "If they are two properties, give each its own `name` setting.",
                ),
            )
    assert inputs is not None
    solved = overlay_for(db, info, inputs).onto(dataclasses.replace(inputs, typed_notes=inputs.typed_notes + notes))
    return Job(request, solved, inputs if files else request.edited, info.revision if info else None, files)


def _kept_books(db: Database, info: PropertyInfo | None, files: Property) -> pd.DataFrame:
    """The books that the files' export continues. A demo's are made up, and are never continued."""
    saved = frames.get(db, properties.manifest_of(db, info)) if info else None
    if saved is None or saved.books is None or saved.header["settings"]["roll_dates"]:
        return files.tables["reservations"].head(0)
    return saved.books


def record(db: Database, actor: Actor, job: Job, result: Result) -> RunInfo:
    """Save the files' inputs, store the run, supersede what was pending, and approve what needs no person."""
    require(actor, Role.ANALYST, "make a run")
    request = job.request
    info = properties.find(db, request.name)
    if (info.revision if info else None) != job.revision:
        solved, job = job.inputs, _prepare(db, request)
        if job.inputs.digest != solved.digest:
            raise Outdated
    if request.edited:
        info = properties.store_inputs(db, actor, info, pack_property(request.edited), request.note)
    elif job.files and job.to_save:
        saved = pack_property(job.to_save)
        info = properties.store_inputs(db, actor, info, saved, f"Read from {request.source}")
        unedited = job.to_save is job.files
        files = properties.manifest_of(db, info) if unedited else frames.put(db, pack_property(job.files))
        exports = json.dumps(job.files.export_files)
        properties.update(db, info.property_id, files=files, source=request.source, export_files=exports)
    assert info is not None

    run, card, changes = insert_run(db, actor, info, info.version, result)
    proposal = result.proposal
    if len(automatic := proposal.automatic(card, changes)):
        decisions.append(db, AUTOMATIC, run, "auto-approve", proposal.publication(automatic, card))
        decisions.note_pending(db, run, proposal)
        return runs.numbered(db, run.run)
    return run


def insert_run(
    db: Database, actor: Actor, info: PropertyInfo, version: int, result: Result, again: RunInfo | None = None
) -> tuple[RunInfo, Card, pd.DataFrame]:
    """Store a run as the property's latest. Returns it with the card that it found and the changes it queues."""
    number, summary = next_number(db, "runs", "run"), result.summary
    card = card_on(db, info, pd.Timestamp(result.as_of))
    if result.inputs.books is not None:
        on_sale.record(db, info.property_id, rates_on_sale(db, info, result.as_of)[1])
    cycle = again.cycle if again else number
    changes = result.proposal.changes(card, decisions.rejections(db, info.kind, info.property_id, cycle, result.as_of))
    insert(
        db,
        "runs",
        run=number,
        property_id=info.property_id,
        cycle=cycle,
        version=version,
        made_at=now(),
        actor=actor.name,
        as_of=result.as_of,
        currency=result.proposal.settings.currency,
        status=summary.status,
        revenue=summary.revenue,
        margin=summary.margin,
        changes=len(changes),
        inputs=frames.put(db, result.inputs),
        results=frames.put(db, result.results),
        card=frames.put(db, card.pack()),
    )
    totals = decisions.totals(changes, result.proposal)
    properties.update(db, info.property_id, run=number, failure=None, failed_at=None, **totals)
    detail = f"Solved again for an override of run {again.run}." if again else f"Queued {len(changes):,} changes."
    if info.pending and not again:
        detail += f" Superseded {info.pending:,} that were pending in run {info.run}."
    audit.log(db, actor, "run", detail, info.property_id, number)
    return runs.numbered(db, number), card, changes


def record_failure(db: Database, actor: Actor, info: PropertyInfo, message: str) -> None:
    """The latest run and what is pending stay as they are."""
    require(actor, Role.ANALYST, "make a run")
    properties.update(db, info.property_id, failure=message, failed_at=now())
    audit.log(db, actor, "failed run", message, info.property_id)
