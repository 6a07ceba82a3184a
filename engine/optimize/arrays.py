"""Array types, and reductions by group."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]


def sum_by(group: Ints, values: Floats | Mask, count: int) -> Floats:
    return np.bincount(group, values, count).astype(float, copy=False)


def max_by(group: Ints, values: Floats, count: int, empty: float = -np.inf) -> Floats:
    result = np.full(count, empty)
    np.maximum.at(result, group, values)
    return result


def min_by(group: Ints, values: Floats, count: int) -> Floats:
    return -max_by(group, -values, count)


def any_by(group: Ints, mask: Mask, count: int) -> Mask:
    return np.bincount(group[mask], minlength=count) > 0


def renumber(kept: Mask) -> Ints:
    """Each kept item's position among the kept, and -1 for the others."""
    return np.where(kept, np.cumsum(kept) - 1, -1)
