"""PIQP, finished with one exact solve on the constraints that it found to bind.

An interior-point method stops short of the boundary. Where a constraint binds at no cost, as round numbers often
make it, the answer is then good to only half the digits: 250.0002 for 250.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse as sp
from cvxpy.reductions.solvers.qp_solvers.piqp_qpif import PIQP
from scipy.sparse.linalg import splu

MOST_VARIABLES = 5000
SLACK = 1e-10


class PolishedPiqp(PIQP):
    def name(self) -> str:
        return "POLISHED_PIQP"

    def solve_via_data(self, data: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        result = super().solve_via_data(data, *args, **kwargs)
        if result.info.status.name != "PIQP_SOLVED" or data["n_var"] > MOST_VARIABLES:
            return result
        return _polished(data, result) or result


def _polished(data: dict[str, Any], result: Any) -> SimpleNamespace | None:
    size, equalities = data["n_var"], data["n_eq"]
    lower = np.full(size, -np.inf) if data["lower_bounds"] is None else data["lower_bounds"]
    upper = np.full(size, np.inf) if data["upper_bounds"] is None else data["upper_bounds"]
    identity = sp.eye_array(size)
    rows = sp.vstack([data["A"], data["F"], -identity, identity], format="csr")
    limits = np.r_[data["b"], data["G"], -lower, upper]
    duals = np.r_[result.y, result.z_u, result.z_bl, result.z_bu]
    one_sided = np.arange(len(limits)) >= equalities
    binds = ~one_sided | (duals > limits - rows @ result.x)

    # Refining from PIQP's point with a regularised matrix leaves alone whatever the binding rows do not settle.
    system = sp.block_array([[data["P"], rows[binds].T], [rows[binds], None]], format="csc")
    padding = sp.diags_array(np.r_[np.full(size, 1e-8), np.full(binds.sum(), -1e-8)])
    target, point = np.r_[-data["q"], limits[binds]], np.r_[result.x, duals[binds]]
    try:
        factors = splu(sp.csc_array(system + padding))
    except RuntimeError:
        return None
    for _ in range(4):
        point += factors.solve(target - system @ point)
    x, duals = point[:size], np.zeros(len(limits))
    duals[binds] = point[size:]
    solved = np.all(np.abs(target - system @ point) <= SLACK * (1 + np.abs(target)))
    if not (
        solved and np.all(rows @ x <= limits + SLACK * (1 + np.abs(limits))) and np.all(duals[one_sided] >= -SLACK)
    ):
        return None
    return SimpleNamespace(info=result.info, x=x, y=duals[:equalities], z_u=duals[equalities:][: data["n_ineq"]])
