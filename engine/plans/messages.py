"""What planning tells the user: warnings about the rates, and why there is no plan."""

import numpy as np
import pandas as pd

from ..errors import Fault
from ..kinds import HOTEL
from ..markets.market import Market
from ..markets.rules.bounds import move_range, published_rates
from ..notes import Note
from ..optimize.failures import Oversold, Unbounded
from ..optimize.links import Grid
from ..optimize.problem import Solution
from ..tables import Property, with_settings
from ..wording import counted, product_names, resource_name

MOST_NAMED = 10
DAILY_ONLY = {
    "segments": ("contract_rate", "never_close"),
    "rooms": ("supplement",),
    "overrides": ("change_pct", "change_amount", "closed_to_arrival", "min_nights", "keep_open"),
}


def unused_notes(prop: Property) -> list[Note]:
    """What is given, but belongs to another card."""
    if prop.settings.price_tests and (prop.rate_card != "daily" or "testing" not in prop.derived):
        text = "Price tests need a hotel's reservations and the daily card, so price_tests does nothing here."
        return [Note("rule", "price_tests", text), *unused_notes(with_settings(prop, price_tests=False))]
    if prop.kind != HOTEL or prop.rate_card == "daily":
        return []
    given = [name for table, names in DAILY_ONLY.items() for name in names if prop.tables[table][name].any()]
    if "testing" in prop.derived:  # a forecast from reservations takes in contract rates on any card
        given = [name for name in given if name != "contract_rate"]
    text = f"These columns act only on the daily card; set rate_card to daily to use them: {', '.join(given)}."
    return [Note("rule", "rate_card", text)] if given else []


def rate_notes(prop: Property, market: Market, products: pd.DataFrame, solution: Solution) -> list[Note]:
    kind, rate, notes = prop.kind, prop.kind.words.rate, []
    if solution.withdrawn is not None and len(solution.withdrawn):
        notes.append(
            Note(
                "rate",
                "cross_effects",
                f"Withdrawn from sale, because no {rate} within their bounds leaves them any demand: "
                f"{product_names(kind, products.iloc[solution.withdrawn])}.",
            )
        )
    if len(free := products[solution.prices <= 0]):
        notes.append(
            Note(
                "rate",
                "floor",
                f"Given away at a {rate} of 0; set a floor if that is not wanted: {product_names(kind, free)}.",
            )
        )
    if market.grid is not None:
        on_grid = np.isclose(market.grid.nearest(solution.prices), solution.prices, rtol=1e-9, atol=0)
        tied = False if market.rules is None else market.rules.links.scale != 1
        unrounded = products[~on_grid & (products["floor"] < products["ceiling"]) & np.logical_not(tied)]
        if len(unrounded):
            notes.append(
                Note(
                    "rate",
                    "round_to",
                    f"Not rounded, because no round figure keeps their bounds and rules: "
                    f"{counted(len(unrounded), rate)}, such as {product_names(kind, unrounded)}.",
                )
            )
        notes += _frozen_rates(prop, market, market.grid, products)
    return notes


def _frozen_rates(prop: Property, market: Market, grid: Grid, products: pd.DataFrame) -> list[Note]:
    """Rates that should move, and never will, because the next round figure is beyond the move limit."""
    low, high = move_range(prop, products)
    if np.isnan(low).all() or not prop.settings.max_move_pct:
        return []
    rate, wanted = products["rate"].to_numpy(), products["unrounded_rate"].to_numpy()
    step = grid.step * market.problem.rate_links.scale
    up = (rate + step > high * (1 + 1e-9)) & (wanted >= np.minimum(high * (1 - 1e-6), rate + step / 2))
    down = (rate - step < low * (1 - 1e-9)) & (wanted <= np.maximum(low * (1 + 1e-6), rate - step / 2))
    frozen = products[(up | down) & np.isclose(rate, published_rates(prop, products), rtol=1e-9, atol=0)]
    if frozen.empty:
        return []
    rounding = " and ".join(name for name in ("round_to", "round_ending") if getattr(prop.settings, name) is not None)
    return [
        Note(
            "rule",
            "max_move_pct",
            f"The next round figure ({rounding}) is beyond the move limit (max_move_pct), so "
            f"{counted(len(frozen), prop.kind.words.rate)} cannot move: {product_names(prop.kind, frozen)}. "
            "Raise the limit, or round more finely.",
        )
    ]


def oversold_faults(prop: Property, market: Market, error: Oversold) -> list[Fault]:
    cure = "Allow rationing, raise the ceilings, or add capacity."
    worst = [row for row in np.argsort(-error.excess, kind="stable") if error.excess[row] > 0]
    faults = []
    for row in worst[:MOST_NAMED]:
        reported = row < len(market.resources)
        name = resource_name(prop.kind, market.resources.iloc[row]) if reported else "the expiration cap or make-ready"
        message = (
            f"Pure pricing is infeasible: at the allowed prices that hold demand back most, it still exceeds the "
            f"capacity of {name} by {error.excess[row]:,.4g}."
        )
        faults.append(Fault("without rationing", message, cure))
    if len(worst) > MOST_NAMED:
        faults.append(Fault("without rationing", f"The same goes for {len(worst) - MOST_NAMED:,} more.", cure))
    return faults


def unbounded_fault(prop: Property, market: Market, error: Unbounded) -> Fault:
    names = product_names(prop.kind, market.products.iloc[error.products])
    message = f"Cross effects outweigh the products' own elasticities, so these prices could rise for ever: {names}."
    return Fault("cross_effects", message, "Give them a ceiling, or lower the cross elasticities.")
