"""Running CVXPY: named solvers, strict statuses, and one model at a time."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ...errors import SolveError
from ..arrays import Floats, Ints
from ..certificate import OPTIMAL_GAP, gap, violations
from ..problem import Problem, Solution
from .polish import PolishedPiqp

T = TypeVar("T")

_LOCK = threading.RLock()


class SolverFailed(SolveError):
    """One solver gave up; another may not."""


@dataclass(frozen=True)
class Solver:
    name: str
    method: Any  # a CVXPY solver name or instance
    options: dict[str, Any] = field(default_factory=dict)

    def run(self, model: cp.Problem) -> None:
        """Solve in place. CVXPY only warns at an iteration limit, and still fills in values: that is a failure."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                model.solve(solver=self.method, canon_backend=cp.SCIPY_CANON_BACKEND, **self.options)
        except cp.SolverError as error:
            raise SolverFailed(f"{self.name}: {error}") from error
        if model.status != cp.OPTIMAL:
            raise SolverFailed(f"{self.name}: it stopped with the status {model.status}")


PIQP = Solver(
    "PIQP",
    PolishedPiqp(),
    {"eps_abs": 1e-9, "eps_rel": 1e-11, "eps_duality_gap_abs": 1e-10, "eps_duality_gap_rel": 1e-12, "max_iter": 150},
)
CLARABEL = Solver("Clarabel", cp.CLARABEL, {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10})
HIGHS = Solver("HiGHS", cp.SCIPY, {"scipy_options": {"method": "highs"}})
LIBRARY_SOLVERS = (PIQP, CLARABEL, Solver("Clarabel", cp.CLARABEL))


@contextmanager
def modelling() -> Iterator[None]:
    """Building CVXPY problems is not thread-safe, and the dashboard gives each browser a thread."""
    with _LOCK:
        yield


def capacity_rows(problem: Problem, sales: cp.Expression, footprint: Ints, capacity: Floats) -> list[cp.Constraint]:
    """Sales with these footprints must fit. The last constraint's duals are the bid prices.

    Summing by footprint first leaves the solver a few thousand columns in these rows, not one for each product.
    """
    used = np.flatnonzero(np.bincount(footprint))
    row = np.zeros(problem.usage.shape[1], dtype=np.int32)
    row[used] = np.arange(len(used))
    entries = (np.ones(len(footprint)), row[footprint], np.arange(len(footprint) + 1, dtype=np.int32))
    totals = cp.Variable(len(used))
    load = problem.usage[:, used] @ totals
    if problem.upgrades.shape[1]:
        load = load + problem.upgrades @ cp.Variable(problem.upgrades.shape[1], bounds=[0, None])
    return [totals == sp.csc_array(entries, shape=(len(used), len(footprint))) @ sales, load <= capacity]


def first_success(attempt: Callable[[Solver], T], solvers: Iterable[Solver] = LIBRARY_SOLVERS) -> T:
    failures = []
    for solver in solvers:
        try:
            return attempt(solver)
        except SolverFailed as failure:
            failures.append(str(failure))
    raise _no_plan(failures)


def first_proven(problem: Problem, attempt: Callable[[Solver], Solution], solvers: Iterable[Solver]) -> Solution:
    """Try solvers until one's plan passes the check with proof. Failing that, the best plan that passed without."""
    failures, unproven = [], []
    for solver in solvers:
        try:
            solution = attempt(solver)
        except SolverFailed as failure:
            failures.append(str(failure))
            continue
        if faults := violations(problem, solution):
            failures.append(f"{solver.name}: {', '.join(faults)}")
        elif gap(problem, solution) <= OPTIMAL_GAP:
            return solution
        else:
            unproven.append(solution)
    if not unproven:
        raise _no_plan(failures)
    return min(unproven, key=lambda solution: gap(problem, solution))


def _no_plan(failures: list[str]) -> SolverFailed:
    return SolverFailed(
        f"No solver found a plan that passes the check ({'; '.join(failures)}). "
        "Look for a demand, rate or elasticity that is many orders of magnitude from the rest."
    )
