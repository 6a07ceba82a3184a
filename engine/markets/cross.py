"""The `cross_effects` table as a matrix of cross elasticities between products."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..notes import Note
from ..optimize.arrays import Floats, Ints
from ..tables import Property
from ..wording import shortlist


def dated_cross_effects(
    prop: Property, products: pd.DataFrame, start_shift: str, length_shift: str, step: np.timedelta64
) -> tuple[sp.csr_array | None, list[Note]]:
    """Cells that were added to complete the card neither act on demand nor have any."""
    kind, effects = prop.kind, prop.tables["cross_effects"]
    if effects.empty:
        return None, []
    real = products.loc[~products["filled"], kind.product_keys]
    index = pd.MultiIndex.from_frame(real)
    rows, columns, values, unused = [], [], [], []
    for number, effect in effects.iterrows():
        other = real
        for key in ("segment", kind.category):
            if pd.notna(effect[key]):
                other = other[other[key] == effect[key]].assign(**{key: effect[f"other_{key}"]})
        other = other.assign(
            **{
                kind.start: other[kind.start] + int(effect[start_shift]) * step,
                kind.length: other[kind.length] + int(effect[length_shift]),
            }
        )
        found = index.get_indexer(pd.MultiIndex.from_frame(other))
        row, column = other.index.to_numpy()[found >= 0], real.index.to_numpy()[found[found >= 0]]
        rows.append(row[row != column])
        columns.append(column[row != column])
        values.append(np.full(len(rows[-1]), effect["cross_elasticity"]))
        if not len(rows[-1]):
            unused.append(f"row {number}")
    warnings = (
        [
            Note(
                "input",
                "cross_effects",
                f"Cross effects that match no pair in the forecast do nothing: {shortlist(unused)}.",
            )
        ]
        if unused
        else []
    )
    return cross_matrix(np.concatenate(rows), np.concatenate(columns), np.concatenate(values), len(products)), warnings


def cross_matrix(rows: Ints, columns: Ints, values: Floats, size: int) -> sp.csr_array | None:
    """Effects on the same pair add up."""
    matrix = sp.csr_array((values, (rows, columns)), shape=(size, size))
    matrix.eliminate_zeros()
    return matrix if matrix.nnz else None
