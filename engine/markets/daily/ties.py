"""Which rates follow which: derived segments, supplements, and the order of room types."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ...notes import Note
from ...optimize.arrays import Floats, Ints, Mask, renumber, sum_by
from ...optimize.daily.card import CENT, in_cents
from ...optimize.links import Links
from .cells import Cells
from .overrides import Overrides


@dataclass(frozen=True, eq=False)
class Ties:
    """Each cell's rate is  scale * the rate of its `root` + offset.  A fixed rate has a scale of 0."""

    parent: Ints  # the cell that it follows directly, or itself
    root: Ints
    scale: Floats
    offset: Floats

    @classmethod
    def of(cls, cells: Cells, based_on: Ints, contract_rate: Floats, overrides: Overrides) -> Self:
        """`based_on` is a segment or -1, and `contract_rate` is NaN for other cells. A rate that would follow another
        stands alone on a night for which an override fixes it.
        """
        own, contract = np.arange(cells.size), ~np.isnan(contract_rate)
        anchor, supplement = supplements(cells)
        over = cells.at(cells.night, cells.segment, anchor[cells.room_type])
        over = np.where(contract | contract[over] | (based_on >= 0) | (based_on[over] >= 0), own, over)
        parent = np.where(based_on >= 0, cells.at(cells.night, based_on, cells.room_type), over)
        ratio = np.where(based_on >= 0, 1 - cells.given("discount_pct", 0.0) / 100, 1.0)
        step = np.where(over != own, supplement[cells.room_type], 0.0)

        follows = parent != own
        ratio = np.where(follows, ratio * overrides.factor, ratio)
        step = np.where(follows, step * overrides.factor + overrides.amount, step)
        agreed = np.maximum(contract_rate * overrides.factor + overrides.amount, CENT)
        fixed = contract | (follows & overrides.fixed)
        parent = np.where(fixed, own, parent)
        value = np.clip(np.nan_to_num(agreed), overrides.floor, overrides.ceiling)

        root, scale, offset = parent, np.where(fixed, 0.0, 1.0), np.where(fixed, value, 0.0)
        for _ in range(len(cells.segments) + 1):
            following = parent != own
            root = root[parent]
            scale = np.where(following, ratio * scale[parent], scale)
            offset = np.where(following, ratio * offset[parent] + step, offset)
        return cls(parent, root, scale, np.where(scale == 0, np.maximum(in_cents(offset), CENT), offset))

    @property
    def own_cell(self) -> Ints:
        """Of each free rate."""
        return np.flatnonzero((self.root == np.arange(len(self.root))) & (self.scale > 0))

    @property
    def free_rate(self) -> Ints:
        """The one that each cell follows, or -1."""
        return renumber((self.root == np.arange(len(self.root))) & (self.scale > 0))[self.root]

    @property
    def matrix(self) -> sp.csr_array:
        tied = np.flatnonzero(self.scale > 0)
        entries = (self.scale[tied], (tied, self.free_rate[tied]))
        return sp.csr_array(entries, shape=(len(self.root), len(self.own_cell)))


def base_segments(cells: Cells) -> Ints:
    """For each cell, the segment that it is based on, or -1."""
    return np.append(cells.segments.get_indexer(cells.prop.tables["segments"]["based_on"]), -1)[cells.segment_row]


def supplements(cells: Cells) -> tuple[Ints, Floats]:
    """For each room type, the type that it is a fixed amount over (itself if none), and that amount.

    Of several types that have none, it is the nearest that upgrades to it, or else the one with most demand.
    """
    rooms = cells.prop.tables["rooms"].set_index("room_type")
    amount = rooms["supplement"].reindex(cells.room_types).to_numpy()
    if not np.isnan(amount).any():
        return np.full(len(amount), np.abs(amount).argmin()), amount - amount[np.abs(amount).argmin()]
    demand = cells.by_lane(cells.weight).reshape(cells.shape[1:]).sum(axis=0)
    plain = np.flatnonzero(np.isnan(amount))[np.argsort(demand[np.isnan(amount)], kind="stable")]
    anchor, better = np.where(np.isnan(amount), np.arange(len(amount)), plain[-1]), _better_types(cells)[0]
    for start in plain:
        room_type = better[start]
        while room_type >= 0 and not np.isnan(amount[room_type]):
            anchor[room_type], room_type = start, better[room_type]
    return anchor, np.nan_to_num(amount)


def room_order(cells: Cells, ties: Ties, base: Mask) -> tuple[Links, Ints]:
    """The order among the free rates, and each cell's better cell (or -1) with it. It binds base segments only."""
    better, gaps = _better_types(cells)
    above = cells.at(cells.night, cells.segment, better[cells.room_type])
    above = np.where((base | base[above]) & (above >= 0), above, -1)
    free, count = ties.free_rate, len(ties.own_cell)
    lower = np.flatnonzero((above >= 0) & (free >= 0) & (free[above] >= 0))
    upper = above[lower]

    # Supplements can close a loop, such as a type that lies between two others with a fixed difference.
    graph = sp.coo_array((np.ones(len(lower)), (free[lower], free[upper])), shape=(count + 1, count + 1))
    loop = connected_components(graph, connection="strong")[1]
    kept = loop[free[lower]] != loop[free[upper]]
    lower, upper = lower[kept], upper[kept]
    gap = (gaps[cells.room_type[lower]] + ties.offset[lower] - ties.offset[upper]) / ties.scale[upper]
    edges = {"lower": free[lower], "upper": free[upper], "ratio": ties.scale[lower] / ties.scale[upper], "gap": gap}
    return replace(Links.none(count), **edges), above


def out_of_order(cells: Cells, above: Ints, rates: Floats, contract: Mask) -> list[Note]:
    lower = np.flatnonzero((above >= 0) & ~contract & ~contract[above])
    broken = lower[rates[above[lower]] < rates[lower] + _better_types(cells)[1][cells.room_type[lower]] - CENT]
    text = "The order of room types (upgrade_to, min_gap) gives way to overrides, supplements or bounds in money for"
    return [Note("rule", "min_gap", f"{text} {cells.named(above[broken])}.")] if len(broken) else []


def thin_rates(cells: Cells, ties: Ties, share: float) -> Mask:
    """Free rates with no forecast on their night, or whose room type has under this share of all room nights."""
    sold = ties.matrix.T @ cells.stays.by_cell(cells.weight)
    room_type = cells.room_type[ties.own_cell]
    return (sold == 0) | (sum_by(room_type, sold, len(cells.room_types))[room_type] < share * sold.sum())


def _better_types(cells: Cells) -> tuple[Ints, Floats]:
    """For each room type, the next along its chain that is on the card, or -1, and the gaps on the way added up."""
    rooms = cells.prop.tables["rooms"].dropna(subset="upgrade_to")
    chain = dict(
        zip(rooms["room_type"], zip(rooms["upgrade_to"], rooms["min_gap"].fillna(0), strict=True), strict=True)
    )
    targets, gaps = [], []
    for name in cells.room_types:
        target, gap = chain.get(name, (None, 0.0))
        while target is not None and target not in cells.room_types:
            target, more = chain.get(target, (None, 0.0))
            gap += more
        targets.append(target)
        gaps.append(gap)
    return cells.room_types.get_indexer(targets), np.array(gaps, float)
