"""Tables to an optimisation problem."""

from dataclasses import replace

import pandas as pd

from ..kinds import APARTMENTS, HOTEL
from ..optimize.problem import Problem
from ..tables import Property
from . import hotel, network
from .apartments import offer as apartments
from .daily.build import daily_market
from .market import Market, Offer
from .rules.bounds import apply_move_limit, apply_overrides
from .rules.conflicts import resolve_conflicts
from .rules.filled import bound_filled_cells
from .rules.links import fit_filled_contracts, pool_nightly_bounds, rate_rules, rounding_grid


def build_offer(prop: Property, horizon_charge: bool = True) -> Offer:
    """The charge for leases that run past the forecast takes a solve. Leave it out where costs do not matter."""
    if prop.kind == APARTMENTS:
        return apartments.offer(prop, horizon_charge)
    return hotel.offer(prop) if prop.kind == HOTEL else network.offer(prop)


def demand_model(prop: Property, products: pd.DataFrame) -> Problem:
    """The problem for a plan's products, with the whole forecast and no rate rules."""
    problem = build_offer(prop, horizon_charge=False).problem(products)
    return replace(problem.without(products["closed_by_override"].to_numpy()), forecast=problem.forecast)


def build_market(prop: Property) -> Market:
    """Raises InputError when the rate rules conflict."""
    offer = build_offer(prop)
    if prop.rate_card == "daily":
        return daily_market(prop, offer)
    grid = rounding_grid(prop.settings)
    offer = replace(offer, products=fit_filled_contracts(prop, offer.products, grid))
    contract = (offer.products["floor_from"] == "contract").to_numpy()
    free = apply_overrides(prop, offer.products)
    closed = free["closed_by_override"].to_numpy()

    pooled = pool_nightly_bounds(prop, offer.products)
    products = free if pooled is offer.products else apply_overrides(prop, pooled)
    products, warnings = apply_move_limit(prop, products, grid)
    rules = rate_rules(prop, products, contract)
    if rules is not None:
        products, conflicts = resolve_conflicts(prop, products, rules, grid)
        products, rules = bound_filled_cells(prop, products, rules, grid)
        warnings += rules.warnings + conflicts

    problem = unrestricted = offer.problem(free).without(closed)
    if rules is not None or products is not free:
        problem = replace(offer.problem(products).without(closed), links=None if rules is None else rules.links)
    return Market(products, offer.inventory.resources, problem, unrestricted, grid, rules, (*offer.warnings, *warnings))
