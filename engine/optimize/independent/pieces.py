"""Sales as pieces, each with a linear or concave margin, and the QP over them.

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
from ..certificate import valid_bid_prices
from ..problem import Problem
from ..solvers.backend import Solver, capacity_rows, modelling


@dataclass(frozen=True, eq=False)
class Pieces:
    """Selling v of a piece, from 0 to `most`, earns  gain * v - curvature * v^2."""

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


def split_sales(problem: Problem) -> tuple[Pieces, Ints, Floats]:
    """The pieces that could pay, the product of each, and each product's sales that are not a choice."""
    top = np.clip(problem.null_price, problem.floor, problem.ceiling)
    at_top, top_margin = problem.demand(top), problem.unit_margin(top)
    flat = np.flatnonzero((at_top > 0) & (top_margin > 0) & problem.rationing)
    pays = top_margin * problem.slope > problem.net_periods * at_top
    below = np.flatnonzero(pays & (top > problem.floor))

    slope = problem.slope[below]
    curvature = problem.net_periods[below] / slope
    linear = Pieces(problem.footprint[flat], top_margin[flat], np.zeros(len(flat)), at_top[flat])
    gain, most = top_margin[below] - curvature * at_top[below], slope * (top - problem.floor)[below]
    pieces = linear + Pieces(problem.footprint[below], gain, curvature, most)
    return pieces, np.concatenate([flat, below]), np.zeros(problem.size) if problem.rationing else at_top


def solve_pieces(problem: Problem, pieces: Pieces, capacity: Floats, solver: Solver) -> tuple[Floats, Floats]:
    """The sales of each piece, and the bid prices."""
    if not len(pieces):
        return np.zeros(0), np.zeros(len(capacity))
    money = problem.money_scale
    with modelling():
        sold = cp.Variable(len(pieces), bounds=[0, pieces.most])
        margin = (pieces.gain / money) @ sold
        if pieces.curvature.any():
            margin -= cp.quad_form(sold, sp.diags_array(pieces.curvature / money, format="csc"), assume_PSD=True)
        rows = capacity_rows(problem, sold, pieces.footprint, capacity)
        solver.run(cp.Problem(cp.Maximize(margin), rows))
    return sold.value, valid_bid_prices(problem, rows[-1].dual_value * money)
