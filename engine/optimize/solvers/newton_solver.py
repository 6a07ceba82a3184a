"""The Newton method as a CVXPY solver, so that the model is stated once whatever solves it."""

from typing import Any

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sp
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from ..arrays import Floats
from ..threads import one_blas_thread
from . import newton


class NewtonSolver(QpSolver):
    """Takes a diagonal objective over variables from 0 to a bound, whose sums by group meet a few inequalities.

    The option `start` gives duals of the inequalities to begin from. Any other structure raises SolverError.
    """

    BOUNDED_VARIABLES = True

    def name(self) -> str:
        return "BID_PRICE_NEWTON"

    def import_solver(self) -> None:
        """It is all here."""

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[float, Floats, Floats, Floats]:
        qp, bounded, totals = _recognise(data)
        try:
            with one_blas_thread():
                values, duals = newton.solve(qp, solver_opts.get("start"))
        except newton.NotSolved as error:
            raise SolverError(str(error)) from error
        x = np.zeros(data["n_var"])
        x[bounded] = values
        x[totals] = np.bincount(qp.column, values, len(totals))[: len(totals)]
        objective = float(np.sum((qp.curvature * values / 2 - qp.gain) * values))
        definitions = data[keys.A][:, totals].diagonal()
        return objective, x, -(data[keys.F][:, totals].T @ duals) / definitions, duals

    def invert(self, solution: tuple[float, Floats, Floats, Floats], inverse_data: Any) -> Solution:
        objective, x, equality_duals, inequality_duals = solution
        duals = get_dual_values(equality_duals, extract_dual_value, inverse_data[self.EQ_CONSTR])
        duals |= get_dual_values(inequality_duals, extract_dual_value, inverse_data[self.NEQ_CONSTR])
        return Solution(keys.OPTIMAL, objective + inverse_data[keys.OFFSET], {self.VAR_ID: x}, duals, {})


def _recognise(data: dict[str, Any]) -> tuple[newton.BoxQp, np.ndarray, np.ndarray]:
    """The QP in the method's form, and where its bounded variables and their totals stand among CVXPY's."""
    quadratic, sums, rows, lower = data[keys.P], data[keys.A], data[keys.F], data[keys.LOWER_BOUNDS]
    if lower is None or data[keys.UPPER_BOUNDS] is None:
        raise SolverError("the variables have no bounds")
    bounded, totals = np.flatnonzero(lower == 0), np.flatnonzero(np.isneginf(lower))
    curvature, summed = quadratic.diagonal(), np.diff(sums.indptr)
    grouped, alone = bounded[summed[bounded] > 0], bounded[summed[bounded] == 0]
    group = sums.indices[sums.indptr[grouped]]
    fits = (
        len(bounded) + len(totals) == data["n_var"]
        and np.count_nonzero(quadratic.data) == np.count_nonzero(curvature[bounded])
        and summed.max() <= 1
        and np.array_equal(sums[:, totals].indices, np.arange(sums.shape[0]))
        and np.array_equal(sums.data[sums.indptr[grouped]], -sums[:, totals].data[group])
        and not (data[keys.B].any() or data[keys.Q][totals].any() or np.diff(rows.indptr)[grouped].any())
        and np.isposinf(data[keys.UPPER_BOUNDS][totals]).all()
    )
    if not fits:
        raise SolverError("the problem is not separable")
    bounded = np.r_[grouped, alone]
    qp = newton.BoxQp(
        gain=-data[keys.Q][bounded],
        curvature=curvature[bounded],
        most=data[keys.UPPER_BOUNDS][bounded],
        column=np.r_[group, len(totals) + np.arange(len(alone))],
        columns=sp.csc_array(rows[:, np.r_[totals, alone]]),
        capacity=data[keys.G],
    )
    return qp, bounded, totals
