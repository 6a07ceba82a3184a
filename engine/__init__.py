"""Rackrate's Python API. What is listed in `__all__` is public and stays; everything else is private."""

from datetime import date
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import tables
from .demos import keep_current
from .errors import Fault, InputError, RackrateError, SolveError
from .plans.plan import Plan, Summary
from .plans.results import write_results as _write_results
from .tables import Property

if TYPE_CHECKING:
    from .analysis.explain.changes import explain_changes
    from .analysis.explain.explanation import explain
    from .analysis.explain.guardrails import guardrail_costs
    from .analysis.groups import Group, nearby_dates, quote_group
    from .analysis.simulate.risk import simulate

__all__ = [
    "Fault",
    "Group",
    "InputError",
    "Plan",
    "Property",
    "RackrateError",
    "SolveError",
    "Summary",
    "explain",
    "explain_changes",
    "guardrail_costs",
    "load",
    "nearby_dates",
    "quote_group",
    "simulate",
    "solve",
    "write_results",
]

# These need the solver, which is slow to import, so each is loaded from its module when it is first used.
_ANALYSIS = {
    "Group": "groups",
    "explain": "explain.explanation",
    "explain_changes": "explain.changes",
    "guardrail_costs": "explain.guardrails",
    "nearby_dates": "groups",
    "quote_group": "groups",
    "simulate": "simulate.risk",
}


def __getattr__(name: str) -> Any:
    if name not in _ANALYSIS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".analysis.{_ANALYSIS[name]}", __name__), name)


def load(path: str | PathLike[str], *, as_of: date | None = None) -> Property:
    """Read and check a property: a folder with a file for each table, or one workbook.

    `as_of` replaces the setting of that name. Raises InputError, with every problem in `faults`.
    """
    prop = keep_current(tables.load(Path(path)))
    return prop if as_of is None else tables.with_settings(prop, as_of=as_of)


def solve(prop: Property, *, rationing: bool = True, start: Plan | None = None) -> Plan:
    """The checked plan with the most margin.

    With `rationing=False` no demand may be denied. `start`, an earlier plan for the same property, only makes
    this faster. Raises InputError when the inputs allow no plan, and SolveError when no plan passes the check.
    """
    from .plans.planning import make_plan  # CVXPY takes a second to import, which commands that do not solve are spared

    return make_plan(prop, rationing, start)


def write_results(plan: Plan, folder: str | PathLike[str]) -> None:
    """Write rates.csv, bid_prices.csv, summary.json, and the other result files that this kind of plan has."""
    _write_results(plan, Path(folder))
