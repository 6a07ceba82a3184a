"""A hotel's offer as a daily card, and the facts about each night that its plan reports."""

from dataclasses import replace

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ...optimize.arrays import Floats, Ints, Mask
from ...optimize.daily.card import CENT, Card, Restrictions
from ...optimize.links import Grid
from ...optimize.problem import Problem, exhausted
from ...tables import Property
from ..market import BOUND_SOURCES, Market, Offer
from ..rules.links import rounding_grid
from ..terms import DEFAULT_ELASTICITY
from .bounds import Bounds
from .cells import DAY, Cells
from .contracts import contract_cells, contract_rates
from .nights import DailyMarket
from .overrides import Overrides, override_notes
from .references import nightly_references
from .reserve import reserves
from .ties import Ties, base_segments, room_order, supplements


def daily_market(prop: Property, offer: Offer) -> Market:
    cells = Cells.of(prop, offer.products, offer.inventory.resources)
    stays, grid = cells.stays, rounding_grid(prop.settings) or Grid(CENT)
    based_on = base_segments(cells)
    contract = contract_cells(cells, based_on >= 0)
    base, never_close = ~contract & (based_on < 0), cells.given("never_close", 0.0) > 0
    reference = _with_unlisted_bases(cells, nightly_references(cells, contract), based_on)
    published, opening, on_sale = _published(cells)

    agreed, assumed = contract_rates(cells, contract, reference, published, grid)
    supplemented = base & (supplements(cells)[0] != np.arange(len(cells.room_types)))[cells.room_type]
    overrides = Overrides.of(cells, base, supplemented, never_close)
    ties = Ties.of(cells, based_on, np.where(contract, agreed, np.nan), overrides)
    order, above = room_order(cells, ties, base)
    bounds = Bounds.of(cells, ties, order, grid, reference, base, overrides, opening)

    own, resource = ties.own_cell, _resources(cells, offer)
    sold_out = np.append(exhausted(offer.inventory.capacity, offer.inventory.upgrade_to), False)[resource]
    imposed = replace(overrides.restrictions, closed=overrides.restrictions.closed | sold_out)
    whole = offer.problem()
    crossed = np.zeros(whole.size, bool) if whole.cross is None else np.diff(whole.cross.indptr) > 0
    card = Card(
        stays=stays,
        ties=ties.matrix,
        offset=ties.offset,
        own_cell=own,
        resource=resource,
        singles=_singles(cells, whole, own, reference, resource, bounds),
        grid=bounds.grid,
        smoothed=_neighbours(cells, ties, overrides.fixed),
        factor=overrides.factor[own],
        amount=overrides.amount[own],
        firm=bounds.firm,
        imposed=imposed,
        decided=overrides.decided | never_close | imposed.closed,
        guaranteed=~stays.including(~never_close | (ties.scale > 0)) & ~crossed,
        published=published[own],
        published_restrictions=on_sale,
        tolerated=bounds.tolerated,
        limited=(bounds.allowed[0] > bounds.unlimited[0], bounds.allowed[1] < bounds.unlimited[1]),
        hold=prop.settings.hold_pct / 100,
        reserve=reserves(prop, whole, offer.inventory.resources),
    )

    floor, ceiling = (card.prices(side) for side in bounds.unlimited)
    kinds = pd.Categorical(["override", "segment", "contract"], BOUND_SOURCES)
    source = kinds.take(np.select([stays.including(overrides.fixed), stays.including(~contract)], [0, 1], 2))
    products = offer.products.assign(
        floor=floor,
        ceiling=ceiling,
        floor_from=source,
        ceiling_from=source,
        closed_by_override=~stays.open(overrides.restrictions),
    )
    problem = offer.problem(products).without(products["closed_by_override"].to_numpy())
    role = np.select([contract, base], ["contract", "base"], "derived")
    daily = DailyMarket(card, cells, ties, bounds, overrides, role, reference, published, sold_out, above)
    notes = (*offer.warnings, *assumed, *override_notes(cells, base, supplemented), *bounds.notes)
    return Market(products, offer.inventory.resources, problem, problem, None, None, notes, daily)


def _with_unlisted_bases(cells: Cells, reference: Floats, based_on: Ints) -> Floats:
    """A base segment with no forecast takes its reference rates from the largest segment that follows it."""
    sold = cells.by_lane(cells.weight).reshape(cells.shape[1:]).sum(axis=1)
    followers = np.flatnonzero((based_on >= 0) & (sold[based_on] == 0) & (sold[cells.segment] > 0))
    followers = followers[np.argsort(sold[cells.segment[followers]], kind="stable")]
    bases = cells.at(cells.night[followers], based_on[followers], cells.room_type[followers])
    reference = reference.copy()
    reference[bases] = (reference / (1 - cells.given("discount_pct", 0.0) / 100))[followers]
    return reference


def _published(cells: Cells) -> tuple[Floats, Floats, Restrictions]:
    """By cell: the rate on sale, the rate that the move limit counts from, and the restrictions."""
    (rate, opening), restrictions = np.full((2, cells.size), np.nan), Restrictions.none(cells.size)
    # A hotel that comes from a card of stays has its one-night rates on sale.
    table = cells.prop.tables["published"]
    table = table[table["nights"] == 1]
    cell = cells.locate(table["arrival"], table)
    rate[cell[cell >= 0]] = opening[cell[cell >= 0]] = table["rate"].to_numpy()[cell >= 0]

    table = cells.prop.tables["published_nights"]
    cell = cells.locate(table["date"], table)
    table, cell = table[cell >= 0], cell[cell >= 0]
    rate[cell], opening[cell] = table["rate"], table["opening_rate"].fillna(table["rate"])
    for name, values in vars(restrictions).items():
        values[cell] = table[name]
    return rate, opening, restrictions


def _resources(cells: Cells, offer: Offer) -> Ints:
    """Each cell's row in the inventory, or -1 where rooms are unlimited."""
    resources = offer.inventory.resources
    night = (resources["date"].to_numpy() - cells.dates[0].to_datetime64()) // DAY
    room_type = cells.room_types.get_indexer(resources["room_type"])
    rows = np.flatnonzero((night < len(cells.dates)) & (room_type >= 0))
    table = np.full((len(cells.dates), len(cells.room_types)), -1)
    table[night[rows], room_type[rows]] = rows
    return table[cells.night, cells.room_type]


def _singles(cells: Cells, whole: Problem, own: Ints, reference: Floats, resource: Ints, bounds: Bounds) -> Problem:
    limited = np.flatnonzero(resource[own] >= 0)
    entries = (np.ones(len(limited)), (resource[own][limited], limited))
    return Problem(
        reference=reference[own],
        forecast=np.zeros(len(own)),
        elasticity=cells.mean("elasticity", cells.given("elasticity", DEFAULT_ELASTICITY))[own],
        net_periods=1 - cells.given("commission_pct", 0.0)[own] / 100,
        cost=cells.mean("cost", cells.given("cost", 0.0))[own],
        floor=bounds.allowed[0],
        ceiling=bounds.allowed[1],
        footprint=np.arange(len(own)),
        usage=sp.csc_array(entries, shape=(len(whole.capacity), len(own))),
        capacity=whole.capacity,
        upgrade_to=whole.upgrade_to,
        links=bounds.order,
    )


def _neighbours(cells: Cells, ties: Ties, fixed: Mask) -> Ints:
    """Free rates of one lane on successive nights. One that is fixed by hand does not draw the next towards it."""
    first = ties.own_cell[ties.own_cell < cells.size - cells.lanes]
    second = first + cells.lanes
    kept = np.isin(second, ties.own_cell) & ~fixed[first] & ~fixed[second]
    return ties.free_rate[np.array([first[kept], second[kept]])]
