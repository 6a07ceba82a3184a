"""Reading stored runs. A run never changes once it is recorded."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import pandas as pd

from ..kinds import KINDS, Kind
from ..plans.plan import Plan
from .errors import NotFound
from .store import frames
from .store.database import Database, rows, table, transaction
from .store.packing import unpack_plan

_RUNS = """
    SELECT runs.run, name AS property, kind, cycle, runs.version, made_at, actor, as_of, runs.currency, status,
        revenue, margin, changes, properties.run AS latest,
        CASE WHEN runs.run = properties.run THEN pending ELSE 0 END AS pending, property_id,
        CASE WHEN runs.run = properties.run THEN pending_dates ELSE 0 END AS dates
    FROM runs JOIN properties USING (property_id)
"""


@dataclass(frozen=True)
class RunInfo:
    run: int
    property: str
    kind: Kind
    cycle: int  # the run that this one solves again after an override, or else its own number
    version: int  # of the saved inputs
    made_at: datetime  # UTC
    actor: str
    as_of: date
    currency: str
    status: str
    revenue: float
    margin: float
    changes: int  # queued when it was recorded
    latest: int  # the property's latest run
    pending: int  # still to decide; 0 once it is superseded
    property_id: int
    dates: int | None  # that have something pending. None until a format 1 store's next run or decision


def list_runs(name: str | None = None) -> pd.DataFrame:
    """One property's runs or all of them, oldest first, with the fields of `RunInfo`."""
    with transaction() as db:
        return table(db, f"{_RUNS} WHERE $1 IS NULL OR name = $1 ORDER BY runs.run", name)


def run_info(run: int) -> RunInfo:
    with transaction() as db:
        return numbered(db, run)


def open_run(run: int) -> Plan:
    """The plan as it was recorded. Its `inputs` are those it was solved with, overrides included."""
    return unpack_plan(*packed_run(run))


def packed_run(run: int) -> list[frames.Packed]:
    """Its inputs and its results."""
    with transaction() as db:
        stored = manifests(db, numbered(db, run))
        return frames.get_many(db, [stored["inputs"], stored["results"]])


def numbered(db: Database, run: int) -> RunInfo:
    if 0 < run < 2**63 and (found := matching(db, "runs.run = ?", int(run))):
        return found[0]
    raise NotFound(f"There is no run {run}. `rackrate runs` lists the ones that are stored.")


def matching(db: Database, condition: str, parameter: object) -> list[RunInfo]:
    return [RunInfo(**{**row, "kind": KINDS[row["kind"]]}) for row in rows(db, f"{_RUNS} WHERE {condition}", parameter)]


def manifests(db: Database, info: RunInfo) -> dict[str, Any]:
    return rows(db, "SELECT inputs, results, card FROM runs WHERE run = ?", info.run)[0]
