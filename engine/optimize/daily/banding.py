"""Long stays tie nights that are far apart, and make a large QP many times slower. Within one round, their
effect can be taken to come from the nearby nights instead. That is exact for a move that is the same on each night.
"""

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, sum_by

BAND, LEAST_REACH = 30, 2  # free rates to each side, and nights


def banded_curvature(bend: sp.csr_array, night: Ints) -> sp.csr_array:
    """Far entries move to the diagonal. They are positive, so this only adds curvature."""
    near, far = _split(bend, night, night)
    return sp.csr_array(near + sp.diags_array(far))


def banded_rows(response: sp.csr_array, row_night: Floats, night: Ints) -> sp.csr_array:
    """Far entries are spread over their row's near ones. A row whose night is NaN stays whole."""
    near, far = _split(response, row_night, night)
    total = near.sum(axis=1)
    return sp.csr_array(sp.diags_array(1 + np.divide(far, total, out=0 * far, where=total != 0)) @ near)


def _split(matrix: sp.csr_array, row_night: Floats | Ints, night: Ints) -> tuple[sp.csr_array, Floats]:
    entries = matrix.tocoo()
    reach = max(BAND // np.bincount(night).max(initial=1), LEAST_REACH)
    far = np.abs(row_night[entries.row] - night[entries.col]) > reach
    near = sp.csr_array((entries.data[~far], (entries.row[~far], entries.col[~far])), shape=matrix.shape)
    return near, sum_by(entries.row, entries.data * far, matrix.shape[0])
