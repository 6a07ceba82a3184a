"""Small non-concave problems, solved to a proven global optimum by SCIP's spatial branch and bound."""

import logging
import signal
import threading
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from pyscipopt import Model, quicksum

from ..arrays import Floats
from ..problem import Problem

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Result:
    upper_bound: float
    prices: Floats | None = None
    sales: Floats | None = None


def solve_globally(problem: Problem, seconds: float) -> Result:
    links = problem.rate_links
    low, high = links.bounds(problem.floor, problem.ceiling)
    # SCIP's tolerances are absolute, so rates count from 0 to 1, sales in forecasts, and money in thousandths.
    money = float(np.sum(problem.net_periods * problem.reference * problem.forecast)) / 1000 or 1.0
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": 2e-7, "numerics/feastol": 1e-8})
    model.setParam("misc/catchctrlc", _owns_ctrl_c())

    position = [model.addVar(lb=0, ub=float(top > bottom)) for bottom, top in zip(low, high, strict=True)]
    rates = [float(low[i]) + float(high[i] - low[i]) * position[i] for i in range(links.count)]
    for edge, ordered in enumerate(_times(links.order, rates)):
        model.addCons((ordered - links.gap[edge]) / max(high[links.upper[edge]], 1e-9) >= 0)
    prices = _times(links.ties, rates)

    effects = sp.csr_array(sp.diags_array(-problem.elasticity))
    effects = effects if problem.cross is None else effects + problem.cross
    moves = [price / reference - 1 for price, reference in zip(prices, problem.reference.tolist(), strict=True)]
    fall, rise = problem.floor / problem.reference - 1, problem.ceiling / problem.reference - 1
    most = np.maximum(1 + effects.maximum(0) @ rise + effects.minimum(0) @ fall, 0) * (problem.forecast > 0)
    least = 1 + effects.maximum(0) @ fall + effects.minimum(0) @ rise

    taken, earned = [model.addVar(lb=0, ub=top) for top in most], []
    for j, response in enumerate(_times(effects, moves)):
        if not problem.forecast[j]:
            continue
        share = 1 + response
        if not problem.rationing:
            model.addCons(taken[j] >= share)
        if least[j] < 0 and not problem.interacting[j]:
            sells = model.addVar(vtype="B")
            model.addCons(taken[j] <= most[j] * sells)
            share = share - least[j] * (1 - sells)
        model.addCons(taken[j] <= share)
        earned.append((prices[j] * problem.net_periods[j] - problem.cost[j]) * taken[j] * (problem.forecast[j] / money))

    upgrades = [model.addVar(lb=0) for _ in range(problem.upgrades.shape[1])]
    usage = sp.hstack([problem.usage[:, problem.footprint] @ sp.diags_array(problem.forecast), problem.upgrades])
    for load, capacity in zip(_times(usage, taken + upgrades), problem.capacity, strict=True):
        model.addCons(load <= capacity)
    margin = model.addVar(lb=None)
    model.addCons(margin <= quicksum(earned))
    model.setObjective(margin, "maximize")
    try:
        model.optimizeNogil()
    except Exception as error:  # PySCIPOpt raises the base class when SCIP meets numerical trouble
        log.info("SCIP gave up: %s", error)
        return Result(np.inf)
    if model.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    if not model.getNSols():
        return Result(np.inf)
    chosen = links.prices(low + (high - low) * np.array([model.getVal(variable) for variable in position]))
    sales = problem.forecast * np.array([model.getVal(variable) for variable in taken])
    return Result(model.getDualbound() * money, problem.nearest_allowed(chosen), sales)


def _owns_ctrl_c() -> bool:
    """Python cannot act on Ctrl-C during a search, so SCIP must. A server or a batch's worker has its own handling."""
    in_main = threading.current_thread() is threading.main_thread()
    return in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler


def _times(matrix: sp.sparray, terms: list) -> list:
    """matrix @ terms, for a list of SCIP expressions."""
    rows = sp.csr_array(matrix)
    return [
        quicksum(
            value * terms[column] for column, value in zip(rows.indices[a:b], rows.data[a:b].tolist(), strict=True)
        )
        for a, b in zip(rows.indptr[:-1], rows.indptr[1:], strict=True)
    ]
