"""Reference rates by night, from a forecast that gives them by stay."""

import numpy as np

from ...optimize.arrays import Floats, Ints, Mask, max_by, min_by, sum_by
from .cells import Cells

FITTING_ROUNDS, OWN_ROUNDS = 4, 2


def nightly_references(cells: Cells, contract: Mask) -> Floats:
    """Rates whose means over the forecast's stays are near those stays' own.

    They start as night x segment x room type, which gives a thin or empty cell the shape of the whole house. Each
    cell is then scaled to the stays that include it.
    """
    stays, given = cells.stays, cells.products["reference_rate"].to_numpy()
    weight = cells.weight / stays.length  # a short stay says more about each of its nights
    moving = weight * np.where(contract[stays.arrival], 1e-6, 1)  # a contract says little about the season
    rates = np.full(cells.size, np.average(given, weights=weight))

    def scaled(group: Ints, weights: Floats, fill: bool = False) -> Floats:
        wanted, fitted = (
            sum_by(group, stays.by_cell(weights * side), group.max() + 1) for side in (given, stays.means @ rates)
        )
        known = np.flatnonzero(fitted > 0)
        factor = np.divide(wanted, fitted, out=np.ones(len(fitted)), where=fitted > 0)
        return rates * (np.interp(group, known, factor[known]) if fill else factor[group])

    for _ in range(FITTING_ROUNDS):
        rates = scaled(cells.segment, weight)
        rates = scaled(cells.room_type, weight)
        rates = scaled(cells.night, moving, fill=True)
    rates = scaled(cells.lane, weight)
    for _ in range(OWN_ROUNDS):
        rates = scaled(np.arange(cells.size), weight)

    lane = cells.lane[stays.arrival]
    least, most = min_by(lane, given, cells.lanes)[cells.lane], max_by(lane, given, cells.lanes)[cells.lane]
    return np.where(cells.covered, np.clip(rates, least, most), rates).round(8)
