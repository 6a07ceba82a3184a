"""The capacity rows, for the Newton method. A night meets only its neighbours, so its system is a narrow band."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, solveh_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..arrays import Floats

MOST_ENTRIES = 30_000_000


class NotSolved(Exception):
    """The problem does not suit the Newton method, or it did not converge."""


class Rows:
    def __init__(self, columns: sp.csc_array, capacity: Floats) -> None:
        self.columns, self.width = columns, columns.shape[1]
        self._transposed = columns.T
        self.typical = max(float(np.median(np.abs(capacity))), 1.0)
        self.scale = np.maximum(np.abs(capacity), self.typical)
        lengths = np.diff(columns.indptr)
        if np.sum(lengths.astype(float) ** 2) > MOST_ENTRIES:
            raise NotSolved("the columns are too long")
        self._order = reverse_cuthill_mckee(sp.csr_array(abs(columns) @ abs(columns).T), symmetric_mode=True)
        ordered = sp.csc_array(columns[self._order]).sorted_indices()

        # Each pair of entries in a column adds to one entry of the band, in proportion to that column's weight.
        partners = np.repeat(ordered.indptr[1:], lengths) - np.arange(ordered.nnz)
        one = np.repeat(np.arange(ordered.nnz), partners)
        other = one + np.arange(len(one)) - np.repeat(np.cumsum(partners) - partners, partners)
        row = ordered.indices[one].astype(np.int64)
        offset = ordered.indices[other] - row
        self._band = int(offset.max()) + 1
        if self._band * len(capacity) > MOST_ENTRIES / 10:
            raise NotSolved("the rows are too many")
        starts = np.r_[0, np.cumsum(lengths * (lengths + 1) // 2)]
        entries = (ordered.data[one] * ordered.data[other], row * self._band + offset, starts)
        self._pairs = sp.csc_array(entries, shape=(self._band * len(capacity), self.width))

    def hurdles(self, bid_prices: Floats) -> Floats:
        return self._transposed @ bid_prices

    def load(self, totals: Floats) -> Floats:
        return self.columns @ totals

    def solve(self, weights: Floats, damping: Floats, target: Floats) -> Floats:
        """Solve (columns diag(weights) columns' + diag(damping)) y = target."""
        band = (self._pairs @ weights).reshape(-1, self._band).T
        band[0] += damping[self._order] + 1e-13 * band[0]
        result = np.empty(len(target))
        try:
            result[self._order] = solveh_banded(
                band, target[self._order], lower=True, overwrite_ab=True, check_finite=False
            )
        except LinAlgError as error:
            raise NotSolved("the Newton system is singular") from error
        return result
