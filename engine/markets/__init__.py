"""Tables to an optimisation problem."""

from dataclasses import replace

from ..tables import Property
from . import hotel, network
from .apartments import offer as apartments
from .market import Market
from .rules.bounds import apply_move_limit, apply_overrides
from .rules.conflicts import resolve_conflicts
from .rules.links import fit_filled_contracts, pool_nightly_bounds, rate_rules, rounding_grid

OFFERS = {"hotel": hotel.offer, "apartments": apartments.offer, "network": network.offer}


def build_market(prop: Property) -> Market:
    """Raises InputError when the rate rules conflict."""
    offer = OFFERS[prop.kind.name](prop)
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
        warnings += rules.warnings + conflicts

    problem = unrestricted = offer.problem(free).without(closed)
    if rules is not None or products is not free:
        problem = replace(offer.problem(products).without(closed), links=None if rules is None else rules.links)
    return Market(products, offer.inventory.resources, problem, unrestricted, grid, rules, (*offer.warnings, *warnings))
