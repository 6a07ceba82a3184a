"""The daily step in the dashboard: an export for a stored hotel becomes its next run."""

import json
from collections.abc import Mapping
from datetime import date
from functools import partial

from ..errors import UsageError
from ..roles import Actor, Role, require
from ..tables import Property, read_files
from ..tables.books.exports import Remembered
from ..tables.books.updates import entered
from ..tables.reservations.reader import export_settings
from . import properties
from .recording import Request, Result, make_run, record, solve_job
from .runs import RunInfo
from .store.database import rows, transaction
from .store.frames import Packed
from .store.packing import unpack_settings


def run_export(
    actor: Actor,
    name: str,
    files: Mapping[str, bytes],
    answers: Mapping[str, str] | None = None,
    as_of: date | None = None,
) -> RunInfo:
    """Enter an uploaded export in the hotel's books, forecast, solve, and queue the changes.

    Other tables among `files` replace the hotel's. Nothing is stored unless there is a plan. An InputError may hold
    a question: call again with its answer, which is then remembered. The run's warnings say what was read.
    """
    require(actor, Role.ANALYST, "upload reservations")
    version = properties.property_info(name).version
    saved = properties.load_property(name, version)
    edited = read_files(files, {**(answers or {}), "name": name, **({"as_of": as_of} if as_of else {})}, saved)
    if not edited.needs_forecast or edited.tables["reservations"] is saved.tables["reservations"]:
        raise UsageError("No reservations were recognised. An export needs arrivals, nights, booking dates and prices.")
    return run_edit(actor, name, edited, version)


def run_edit(actor: Actor, name: str, edited: Property, version: int, note: str = "Uploaded reservations") -> RunInfo:
    """Save an edit of `version` and make its run: both, or neither."""
    request = Request(name, edited=edited, version=version, note=note)
    return make_run(actor, request, partial(solve_job, rationing=True), record)


def run_new(actor: Actor, prop: Property, note: str = "") -> RunInfo:
    """Store a new property with its first run. Nothing is stored unless there is a plan."""
    require(actor, Role.ANALYST, "add a property")
    prop = entered(prop, prop.tables["reservations"].head(0)) if prop.needs_forecast else prop
    result = solve_job(prop, rationing=True)
    name = properties.create_property(actor, prop, note).name

    def solver(inputs: Property) -> Result:
        return result if inputs.digest == prop.digest else solve_job(inputs, rationing=True)

    return make_run(actor, Request(name), solver, record)


def remembered_readings() -> dict[str, Remembered]:
    """By the name of each hotel that has books, how its export is read, and which of its folder's files were."""
    query = """
        SELECT name, manifest, export_files FROM properties JOIN versions USING (property_id, version)
        WHERE contains(manifest, '"books": "')
    """
    with transaction() as db:
        found = rows(db, query)
    return {
        row["name"]: Remembered(
            export_settings(unpack_settings(Packed(json.loads(row["manifest"]), {}))),
            json.loads(row["export_files"] or "{}"),
        )
        for row in found
    }
