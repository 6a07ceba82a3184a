"""Sales as tranches, each with a linear or concave margin, and the QP over them.

With independent demand a product's sales split in two. What sells at its highest useful price earns a constant
margin. Selling more needs a lower price for all, so that part's margin is a concave quadratic. The first part is
always worth more, so the QP fills it first, and demand is denied only at the ceiling.
"""

from dataclasses import dataclass
from typing import Self

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints
from ..model import CAPACITY, maximise, within_capacity
from ..problem import Problem
from ..solvers.backend import Solver, modelling


@dataclass(frozen=True, eq=False)
class Tranches:
    """Selling v of a tranche, from 0 to `most`, earns  gain * v - curvature * v^2."""

    footprint: Ints
    gain: Floats
    curvature: Floats
    most: Floats

    def __len__(self) -> int:
        return len(self.gain)

    def __getitem__(self, chosen: Ints) -> Self:
        return type(self)(*(values[chosen] for values in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))


def split_sales(problem: Problem) -> tuple[Tranches, Ints, Floats]:
    """The tranches that could pay, the product of each, and each product's sales that are not a choice."""
    top = np.clip(problem.null_price, problem.floor, problem.ceiling)
    at_top, top_margin = problem.demand(top), problem.unit_margin(top)
    flat = np.flatnonzero((at_top > 0) & (top_margin > 0) & problem.rationing)
    pays = top_margin * problem.slope > problem.net_periods * at_top
    below = np.flatnonzero(pays & (top > problem.floor))

    slope = problem.slope[below]
    curvature = problem.net_periods[below] / slope
    linear = Tranches(problem.footprint[flat], top_margin[flat], np.zeros(len(flat)), at_top[flat])
    gain, most = top_margin[below] - curvature * at_top[below], slope * (top - problem.floor)[below]
    tranches = linear + Tranches(problem.footprint[below], gain, curvature, most)
    return tranches, np.concatenate([flat, below]), np.zeros(problem.size) if problem.rationing else at_top


def solve_tranches(problem: Problem, tranches: Tranches, capacity: Floats, solver: Solver) -> tuple[Floats, Floats]:
    """The sales of each tranche, and the bid prices."""
    if not len(tranches):
        return np.zeros(0), np.zeros(len(capacity))
    with modelling():
        sold = cp.Variable(len(tranches), bounds=[0, tranches.most])
        margin = tranches.gain @ sold
        if tranches.curvature.any():
            margin -= cp.quad_form(sold, sp.diags_array(tranches.curvature, format="csc"), assume_PSD=True)
        duals = maximise(problem, margin, within_capacity(problem, sold, tranches.footprint, capacity), [solver])
    return sold.value, duals[CAPACITY]
