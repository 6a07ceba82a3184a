"""Proving that revenue is concave in the prices, block by block, and the shift that makes it so where it is not.

The paper's row-sum condition is not enough: substitutes of very unequal volume satisfy it, and are not concave.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ..arrays import Floats, Ints, Mask, any_by, max_by
from ..problem import Problem

HALVINGS = 7


def curvature(problem: Problem) -> sp.csr_array:
    """The symmetric part of diag(net_periods) H, over the free prices. Margin is concave when it is PSD."""
    free = sp.diags_array(1.0 * (problem.ceiling > problem.floor))
    matrix = free @ sp.diags_array(-problem.net_periods) @ problem.response @ free
    matrix = sp.csr_array((matrix + matrix.T) / 2)
    matrix.eliminate_zeros()
    return matrix


def concavity_shift(problem: Problem) -> Floats:
    """A diagonal that makes the curvature positive semidefinite. It is 0 on every block that already is."""
    matrix = curvature(problem)
    count, block = connected_components(matrix, directed=False)
    diagonal = matrix.diagonal()
    size = np.where(diagonal > 0, diagonal, max_by(block, abs(matrix).sum(axis=1), count)[block])
    size[size == 0] = 1
    scale = sp.diags_array(size**-0.5)
    unit = sp.csr_array(scale @ matrix @ scale)

    # Diagonal dominance is always enough. Then find, by halving, how little of that shift each block needs.
    dominant = np.maximum(abs(unit).sum(axis=1) - 2 * unit.diagonal(), 0)
    if not dominant.any():
        return dominant
    too_little, enough = np.zeros(count), 1.0 * _indefinite(unit, block, count)
    for _ in range(HALVINGS if enough.any() else 0):
        trial = (too_little + enough) / 2
        fails = _indefinite(unit + sp.diags_array(trial[block] * dominant), block, count)
        too_little, enough = np.where(fails, trial, too_little), np.where(fails, enough, trial)
    return enough[block] * dominant * size


def _indefinite(matrix: sp.csr_array, block: Ints, count: int) -> Mask:
    """One symmetric factorisation tests every block: a block is positive definite when all its pivots are positive."""
    padded = sp.csc_array(matrix + 1e-11 * sp.eye_array(len(block)))
    try:
        factors = splu(padded, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # a pivot of exactly 0
        return np.ones(count, bool)
    positive = (factors.U.diagonal()[factors.perm_c] > 0) & (factors.perm_r == factors.perm_c)
    return any_by(block, ~positive, count)
