"""Rate rules that cannot all hold within the bounds: name them, or widen the bounds if the user allows it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import Fault, InputError, Question
from ...matching import positions
from ...notes import Note
from ...optimize.arrays import Floats, Mask
from ...optimize.links import NO_GRID, Grid
from ...tables import Property
from ...wording import counted, product_name
from ..market import Rules, with_bound
from .bounds import override_bounds

MOST_NAMED = 10
MAY_WIDEN = ("segment", "move limit")
ORIGIN = {
    "segment": "{side}_pct",
    "row": "its own {side}",
    "contract": "a contract rate",
    "override": "an override",
    "move limit": "the move limit, max_move_pct",
}
WIDEN = Question("rule_conflicts", (("widen", "Keep the rules, and widen percentage bounds as little as they need"),))


@dataclass(frozen=True, eq=False)
class _Bounds:
    """One set of product bounds, and what the links make of them."""

    floor: Floats
    ceiling: Floats
    grid: Grid
    low: Floats  # each rate's own floor
    high: Floats
    least: Floats  # each rate's floor, once the rates below it have pushed

    @property
    def broken(self) -> Mask:
        return self.least > self.high * (1 + 2e-9)


def resolve_conflicts(
    prop: Property, products: pd.DataFrame, rules: Rules, grid: Grid | None
) -> tuple[pd.DataFrame, list[Note]]:
    """Products whose bounds leave room for every rule."""
    floor, ceiling = products["floor"].to_numpy(), products["ceiling"].to_numpy()
    asked = _bounds(rules, floor, ceiling, grid)
    if not asked.broken.any():
        return products, []
    loosest = _loosest(prop, products)
    firm = _bounds(rules, loosest["floor"].to_numpy(), loosest["ceiling"].to_numpy(), grid)
    if firm.broken.any():
        raise InputError(_faults(prop, loosest, rules, firm, "Change one of the two, or drop the rule.", None))
    if prop.settings.rule_conflicts != "widen":
        cure = "Loosen one of the two, or set rule_conflicts to widen so that percentage bounds give way to the rules."
        raise InputError(_faults(prop, products, rules, asked, cure, WIDEN))

    from ...optimize.widening import least_widening  # imports CVXPY, which reviewing a stored run does without

    links = rules.links
    weight = products["periods"].to_numpy() * (products["reference_demand"].to_numpy() + 1e-3)
    lowest = least_widening(links, (floor, ceiling), (firm.least, firm.high), weight, firm.grid)
    needed = links.prices(lowest)
    lowered, lifted = ~links.soft & (needed < floor * (1 - 1e-9)), ~links.soft & (needed > ceiling * (1 + 1e-9))
    widened = with_bound(
        with_bound(products, "floor", lowered, needed, "widened"), "ceiling", lifted, needed, "widened"
    )
    example = _describe(prop, products, rules, asked, int(np.flatnonzero(asked.broken)[0]))
    return widened, [
        Note(
            "rule",
            "rule_conflicts",
            f"Rate rules conflict with floors or ceilings in {counted(asked.broken.sum(), 'place')}, so the bounds of "
            f"{counted((lowered | lifted).sum(), 'rate')} were widened (rule_conflicts). The first: {example}",
        )
    ]


def _loosest(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    """The bounds that may widen, as wide as they may go: up to a bound in money that they were tighter than."""
    rows = prop.tables[prop.kind.demand_table]
    row = positions(products[prop.kind.product_keys], rows)
    overridden = override_bounds(prop, products)
    for side, inward, by_override in (("floor", 1, overridden[0]), ("ceiling", -1, overridden[1])):
        given, gives_way = products[side].to_numpy(), products[f"{side}_from"].isin(MAY_WIDEN).to_numpy()
        products = products.assign(**{side: np.where(gives_way, given / 100 if side == "floor" else np.inf, given)})
        for source, bound in (("row", np.append(rows[side].to_numpy(float), np.nan)[row]), ("override", by_override)):
            between = (inward * bound > inward * products[side].to_numpy()) & (inward * bound <= inward * given)
            products = with_bound(products, side, between, bound, source)
    return products


def _bounds(rules: Rules, floor: Floats, ceiling: Floats, grid: Grid | None) -> _Bounds:
    low, high = rules.links.bounds(floor, ceiling)
    floor, ceiling = rules.links.firm_bounds(floor, ceiling)
    grid = NO_GRID if grid is None else grid.between(low, high)
    return _Bounds(floor, ceiling, grid, low, high, rules.links.raised(low, grid))


def _faults(
    prop: Property, products: pd.DataFrame, rules: Rules, bounds: _Bounds, cure: str, question: Question | None
) -> list[Fault]:
    broken = np.flatnonzero(bounds.broken)
    messages = [_describe(prop, products, rules, bounds, int(rate)) for rate in broken[:MOST_NAMED]]
    if len(broken) > MOST_NAMED:
        messages.append(f"Rules conflict like this in {counted(len(broken) - MOST_NAMED, 'more place')}.")
    return [Fault("rate rules", message, cure, question=question) for message in messages]


def _describe(prop: Property, products: pd.DataFrame, rules: Rules, bounds: _Bounds, top: int) -> str:
    """Walk down from a rate that is pushed through its ceiling, to the floor that does the pushing."""
    links, names, bottom = rules.links, [], top
    while bounds.least[bottom] > bounds.grid.up(bounds.low)[bottom]:
        edges = np.flatnonzero(links.upper == bottom)
        edge = edges[np.argmax(links.ratio[edges] * bounds.least[links.lower[edges]] + links.gap[edges])]
        names.append(rules.edges[edge])
        bottom = links.lower[edge]
    floored = np.argmax(np.where(links.group == bottom, bounds.floor / links.scale, -np.inf))
    capped = np.argmin(np.where(links.group == top, bounds.ceiling / links.scale, np.inf))
    names += [rules.ties[floored], rules.ties[capped]]
    if links.raised(bounds.low)[top] <= bounds.high[top]:
        names.append("rounding (round_to)")

    def bound(side: str, position: np.intp) -> str:
        product = products.iloc[position]
        origin = ORIGIN["override" if links.soft[position] else product[f"{side}_from"]].format(side=side)
        return f"the {side} of {getattr(bounds, side)[position]:,.2f} on {product_name(prop.kind, product)} ({origin})"

    under = " and ".join(dict.fromkeys(filter(None, names)))
    return f"With {under}, {bound('floor', floored)} cannot hold together with {bound('ceiling', capped)}."
