"""What is known about each night before the solve."""

from dataclasses import dataclass

import numpy as np

from ...optimize.arrays import Floats, Ints, Mask
from ...optimize.daily.card import Card
from .bounds import Bounds
from .cells import Cells
from .overrides import Overrides
from .ties import Ties


@dataclass(frozen=True, eq=False)
class DailyMarket:
    """`card` is what the optimiser sees. The arrays are by cell."""

    card: Card
    cells: Cells
    ties: Ties
    bounds: Bounds
    overrides: Overrides
    role: np.ndarray  # base, derived or contract
    reference: Floats
    published: Floats  # NaN where there is none
    sold_out: Mask  # no room is available, even by upgrade
    above: Ints  # the cell of the next better room type, or -1
