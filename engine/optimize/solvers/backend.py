"""Running CVXPY: named solvers, strict statuses, and one model at a time."""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import cvxpy as cp

from ...errors import SolveError
from ..certificate import OPTIMAL_GAP, gap, violations
from ..problem import Problem, Solution
from .polish import PolishedPiqp

log = logging.getLogger(__name__)

T = TypeVar("T")

_LOCK = threading.RLock()


class SolverFailed(SolveError):
    """The solvers that were tried gave up, each for its reason; another may not."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(*reasons)
        self.reasons = list(reasons)

    def __str__(self) -> str:
        return (
            f"No solver found a plan that passes the check ({'; '.join(self.reasons)}). "
            "Look for a demand, rate or elasticity that is many orders of magnitude from the rest."
        )


@dataclass(frozen=True)
class Solver:
    name: str
    method: Any  # a CVXPY solver name or instance
    options: dict[str, Any] = field(default_factory=dict)

    def run(self, model: cp.Problem) -> None:
        """Solve in place. CVXPY only warns at an iteration limit, and still fills in values: that is a failure."""
        began = time.perf_counter()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                model.solve(solver=self.method, canon_backend=cp.SCIPY_CANON_BACKEND, **self.options)
        except cp.SolverError as error:
            raise self.failure(str(error)) from error
        if model.status != cp.OPTIMAL:
            raise self.failure(f"it stopped with the status {model.status}")
        size = sum(variable.size for variable in model.variables())
        log.debug("%s solved for %d variables in %.3f s", self.name, size, time.perf_counter() - began)

    def failure(self, reason: str) -> SolverFailed:
        log.info("%s gave up: %s", self.name, reason)
        return SolverFailed(f"{self.name}: {reason}")


PIQP = Solver(
    "PIQP",
    PolishedPiqp(),
    {"eps_abs": 1e-9, "eps_rel": 1e-11, "eps_duality_gap_abs": 1e-10, "eps_duality_gap_rel": 1e-12, "max_iter": 150},
)
PLAIN_PIQP = Solver(PIQP.name, cp.PIQP, PIQP.options)
CLARABEL = Solver("Clarabel", cp.CLARABEL, {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10})
HIGHS = Solver("HiGHS", cp.SCIPY, {"scipy_options": {"method": "highs"}})
LIBRARY_SOLVERS = (PIQP, CLARABEL, Solver("Clarabel", cp.CLARABEL))


@contextmanager
def modelling() -> Iterator[None]:
    """Building CVXPY problems is not thread-safe, and the dashboard gives each browser a thread."""
    with _LOCK:
        yield


def run_first(model: cp.Problem, solvers: Iterable[Solver]) -> None:
    """Solve in place, with the first solver that succeeds."""
    first_success(lambda solver: solver.run(model), solvers)


def first_success(attempt: Callable[[Solver], T], solvers: Iterable[Solver] = LIBRARY_SOLVERS) -> T:
    failures = []
    for solver in solvers:
        try:
            return attempt(solver)
        except SolverFailed as failure:
            failures += failure.reasons
    raise SolverFailed(*failures)


def first_proven(problem: Problem, attempt: Callable[[Solver], Solution], solvers: Iterable[Solver]) -> Solution:
    """Try solvers until one's plan passes the check with proof. Failing that, the best plan that passed without."""
    failures, unproven = [], []
    for solver in solvers:
        try:
            solution = attempt(solver)
        except SolverFailed as failure:
            failures += failure.reasons
            continue
        if faults := violations(problem, solution):
            failures += solver.failure(f"its plan failed the check: {', '.join(faults)}").reasons
        elif gap(problem, solution) <= OPTIMAL_GAP:
            log.info("%s proved a plan for %d products optimal", solver.name, problem.size)
            return solution
        else:
            log.info("%s gave a plan without proof: its gap is %.1e", solver.name, gap(problem, solution))
            unproven.append(solution)
    if not unproven:
        raise SolverFailed(*failures)
    return min(unproven, key=lambda solution: gap(problem, solution))
