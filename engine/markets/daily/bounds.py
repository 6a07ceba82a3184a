"""The range of each free rate. From the strongest: overrides, bounds in money, the room order, percentage bounds,
and the move limit. Each gives way to those before it, so there is always a card.
"""

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from ...notes import Note
from ...optimize.arrays import Floats, Mask, max_by, min_by
from ...optimize.daily.card import CENT
from ...optimize.links import Grid, Links
from ..terms import DEFAULT_CEILING_PCT, DEFAULT_FLOOR_PCT, money_bounds, still_to_come
from .cells import Cells
from .overrides import Overrides
from .ties import Ties, thin_rates

Range: TypeAlias = tuple[Floats, Floats]
THIN_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Bounds:
    order: Links  # with the gaps that the firm bounds leave room for
    grid: Grid
    firm: Range
    unlimited: Range  # before the move limit
    allowed: Range
    tolerated: Range  # for a rate that is already published
    sources: dict[str, Range]  # what each rule asks for by itself, from the strongest
    notes: list[Note]

    @classmethod
    def of(
        cls,
        cells: Cells,
        ties: Ties,
        order: Links,
        grid: Grid,
        reference: Floats,
        base: Mask,
        overrides: Overrides,
        opening: Floats,
    ) -> Self:
        """`reference`, `base` and `opening`, the rate that the move limit counts from, are by cell."""
        own, settings, rows = ties.own_cell, cells.prop.settings, _row_bounds(cells)
        given = money_bounds(cells.prop, cells.segment_row, base)
        money = _of_free_rates(ties, _within((np.fmax(rows[0], 0), np.fmin(rows[1], np.inf)), given))
        by_hand = _of_free_rates(ties, (overrides.floor, overrides.ceiling))
        positive = _of_free_rates(ties, (np.full(cells.size, CENT), np.full(cells.size, np.inf)))
        low, high = _within(_within(money, by_hand), positive)
        grid = grid.between(low, high)  # a rate whose bounds hold no round figure stays at its floor
        low = np.where(grid.exempt, np.minimum(Grid(CENT).up(low), high), grid.up(low))
        high = np.where(grid.exempt, low, grid.down(high))
        order = _order_that_fits(order, low, high, grid)
        firm = order.raised(low, grid), order.lowered(high, grid)

        usual = _usual(cells, reference, rows)
        usual = usual[0][own], usual[1][own]
        thin = thin_rates(cells, ties, THIN_SHARE)
        unlimited = _narrowed(order, grid, firm, _giving_way(order, _within(usual, firm), thin))

        # A relative override acts on the optimum, and the published rate may or may not include it yet. The optimum
        # may move from either, or the override would compound.
        starts = np.sort([opening[own], ((opening - overrides.amount) / overrides.factor)[own]], axis=0)
        moves = _move_range(settings.max_move_pct, *np.where(opening[own] > 0, starts, np.nan))
        allowed = _narrowed(order, grid, unlimited, moves)

        # Percentage bounds move each day with the forecast, so a published rate need not chase them.
        leeway = [np.where(np.isnan(side[own]), settings.hold_pct / 100, 0) for side in rows]
        loose = _within((unlimited[0] / (1 + leeway[0]), unlimited[1] / (1 - leeway[1])), firm)
        tolerated = _within((np.minimum(moves[0], allowed[0]), np.maximum(moves[1], allowed[1])), loose)

        sources = {"override": by_hand, "money": money, "segment": usual, "move limit": moves}
        passed = (allowed[1] < moves[0] - CENT) | (allowed[0] > moves[1] + CENT)
        frozen = (grid.up(moves[0]) >= grid.down(moves[1])) & (unlimited[0] < unlimited[1]) & (moves[0] < moves[1])
        conflicts = {
            "The move limit (max_move_pct) gives way to the bounds or the room order of": passed
            & (grid.up(by_hand[0]) < allowed[0])
            & (grid.down(by_hand[1]) > allowed[1]),
            "The move limit (max_move_pct) is less than one step of rounding (round_to), which freezes": frozen,
        }
        notes = [
            Note("rule", "max_move_pct", f"{text} {cells.named(own[rates])}.")
            for text, rates in conflicts.items()
            if rates.any()
        ]
        return cls(order, grid, firm, unlimited, allowed, tolerated, sources, notes)


def _move_range(limit_pct: float | None, least: Floats, most: Floats) -> Range:
    """From any start between `least` and `most`, which are NaN where there is none."""
    if limit_pct is None:
        return np.zeros(len(least)), np.full(len(least), np.inf)
    return np.fmax(least * (1 - limit_pct / 100), 0), np.fmin(most * (1 + limit_pct / 100), np.inf)


def _narrowed(order: Links, grid: Grid, outer: Range, inner: Range) -> Range:
    """As `_within`, on the grid and in order. Where the order cannot be kept, ceilings give way to floors."""
    low, high = _within(inner, outer)
    empty = grid.up(low) > grid.down(high)
    low, high = (np.where(empty, np.clip(grid.nearest((low + high) / 2), *outer), side) for side in (low, high))
    least = order.raised(low, grid)
    return least, np.maximum(order.lowered(high, grid), least)


def _within(inner: Range, outer: Range) -> Range:
    """The part of `inner` that is in `outer`, or else the nearest end of `outer`."""
    return np.clip(inner[0], *outer), np.clip(inner[1], *outer)


def _of_free_rates(ties: Ties, by_cell: Range) -> Range:
    """A bound on a rate that follows is a bound on the one it follows. In a conflict, that one's own bounds win."""
    tied, own = np.flatnonzero(ties.scale > 0), ties.own_cell
    floors, ceilings = ((side[tied] - ties.offset[tied]) / ties.scale[tied] for side in by_cell)
    low = max_by(ties.free_rate[tied], np.where(by_cell[0][tied] > 0, floors, 0), len(own), 0.0)
    high = np.maximum(min_by(ties.free_rate[tied], ceilings, len(own)), low)
    return _within((low, high), (by_cell[0][own], by_cell[1][own]))


def _row_bounds(cells: Cells) -> Range:
    """A forecast row's floor and ceiling hold on each of its nights. Where rows conflict, the shortest stay's do."""
    rows, stays = still_to_come(cells.prop)[0], cells.stays
    floor, ceiling = (rows[side].to_numpy(float)[stays.stay] for side in ("floor", "ceiling"))
    given = ~np.isnan(floor) | ~np.isnan(ceiling)
    cell, length = stays.cell[given], stays.length[stays.stay][given]
    floor, ceiling = np.nan_to_num(floor[given], nan=-np.inf), np.nan_to_num(ceiling[given], nan=np.inf)

    def tightest(chosen: Mask | slice) -> Range:
        return max_by(cell[chosen], floor[chosen], cells.size), min_by(cell[chosen], ceiling[chosen], cells.size)

    every, shortest = tightest(slice(None)), tightest(length == min_by(cell, 1.0 * length, cells.size)[cell])
    low, high = np.where(every[0] > every[1], shortest, every)
    return np.where(np.isfinite(low), low, np.nan), np.where(np.isfinite(high), np.maximum(low, high), np.nan)


def _usual(cells: Cells, reference: Floats, rows: Range) -> Range:
    """The percentage bounds, or the forecast rows' own in their place."""
    lowest, highest = cells.given("floor_pct"), cells.given("ceiling_pct")
    floor = reference * np.where(np.isnan(lowest), np.fmin(DEFAULT_FLOOR_PCT, highest), lowest) / 100
    ceiling = reference * np.where(np.isnan(highest), np.fmax(DEFAULT_CEILING_PCT, lowest), highest) / 100
    floor, ceiling = (np.where(np.isnan(own), usual, own) for own, usual in zip(rows, (floor, ceiling), strict=True))
    return np.fmin(floor, rows[1]), np.fmax(ceiling, rows[0])


def _order_that_fits(order: Links, low: Floats, high: Floats, grid: Grid) -> Links:
    """Narrow each gap that these bounds leave no room for."""
    least = low
    while True:
        needed = grid.up(max_by(order.upper, order.ratio * least[order.lower] + order.gap, order.count))
        raised = np.maximum(least, np.minimum(needed, high))
        if np.array_equal(raised, least):
            return replace(order, gap=np.minimum(order.gap, high[order.upper] - order.ratio * least[order.lower]))
        least = raised


def _giving_way(order: Links, usual: Range, thin: Mask) -> Range:
    """A thin room type's reference rate is noise, so its percentage bounds never hold another type back. Nor does a
    ceiling that is below a lesser type's floor.
    """
    low, high = usual
    low = np.where(thin, order.lowered(low), low)
    yielding = thin | (order.raised(low) > high)
    return low, np.where(yielding, order.raised(high), high)
