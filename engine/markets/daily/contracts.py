"""Which cells are contracts, and at what rate."""

import numpy as np

from ...notes import Note
from ...optimize.arrays import Floats, Mask, max_by, min_by, sum_by
from ...optimize.links import Grid
from ...wording import shortlist
from .cells import Cells

STILL_USUAL = 0.25  # a published contract rate stays while the forecast's usual rate is this near it


def contract_cells(cells: Cells, derived: Mask) -> Mask:
    """Those with a contract rate or an elasticity of 0. The forecast's own elasticities come before the segment's."""
    elasticity, match = cells.products["elasticity"].to_numpy(), cells.products["segment_row"].to_numpy()
    by_segment = cells.given("elasticity")
    elastic, listed = cells.by_lane(elasticity > 0), cells.by_lane(np.ones(len(elasticity)))
    says_zero = np.append(cells.prop.tables["segments"]["elasticity"].to_numpy() == 0, False)[match]
    overruled = cells.by_lane(says_zero & (elasticity > 0)) > 0

    def of_segment(counts: Floats) -> Floats:
        return counts.reshape(cells.shape[1:]).sum(axis=1)[cells.segment]

    all_fixed = np.where(
        listed[cells.lane] > 0,
        elastic[cells.lane] == 0,
        (of_segment(listed) > 0) & (of_segment(elastic) == 0) & np.isnan(by_segment),
    )
    return ~derived & (
        all_fixed | ((by_segment == 0) & ~overruled[cells.lane]) | ~np.isnan(cells.given("contract_rate"))
    )


def contract_rates(
    cells: Cells, contract: Mask, reference: Floats, published: Floats, grid: Grid
) -> tuple[Floats, list[Note]]:
    """`contract_rate`, or else one usual rate for each segment and room type."""
    agreed = cells.given("contract_rate")
    missing = contract & np.isnan(agreed)
    if not missing.any():
        return agreed, []
    stays, given = cells.stays, cells.products["reference_rate"].to_numpy()
    own = missing[stays.arrival]
    lane = cells.lane[stays.arrival][own]
    least, most = min_by(lane, given[own], cells.lanes), max_by(lane, given[own], cells.lanes)
    varies = (most > least).reshape(cells.shape[1:]).any(axis=1).repeat(len(cells.room_types))
    stated = (most == least) & ~varies

    # Every room type of a segment is averaged over the same nights, so that a thin one keeps its place among them.
    sold = stays.by_cell(cells.weight * own).reshape(cells.shape).sum(axis=2)[cells.night, cells.segment]
    weight = (sold + 1e-15) * missing
    usual = sum_by(cells.lane, weight * reference, cells.lanes) / (sum_by(cells.lane, weight, cells.lanes) + 1e-300)
    usual = np.where(stated, most, np.maximum(grid.nearest(usual), grid.up(np.array(0.01))))

    estimated = np.unique(cells.lane[missing & ~stated[cells.lane]])
    for each in estimated if cells.prop.settings.hold_pct else ():
        on_sale = published[each :: cells.lanes]
        rates, nights = np.unique(on_sale[on_sale > 0], return_counts=True)
        if len(rates) and nights.max() > nights.sum() / 2:
            rate = rates[nights.argmax()]
            usual[each] = rate if abs(usual[each] / rate - 1) <= STILL_USUAL else usual[each]
    return np.where(missing, usual[cells.lane], agreed), _assumed(cells, estimated, usual)


def _assumed(cells: Cells, lanes: np.ndarray, usual: Floats) -> list[Note]:
    if not len(lanes):
        return []
    lanes = lanes[np.argsort(-cells.by_lane(cells.weight)[lanes], kind="stable")]
    rows = cells.frame.iloc[lanes].itertuples()
    names = [f"{row.segment}, {row.room_type} at {usual[row.Index]:,.2f}" for row in rows]
    text = (
        "Contracts that have no contract_rate are sold at one usual rate, worked out from the forecast. "
        f"Enter the agreed ones in segments: {shortlist(names, most=6)}."
    )
    return [Note("assumption", "contract_rate", text)]
