"""Why a rate is what it is: the optimality condition of its price, read term by term.

rate = (null price + (cost + hurdle per night) / (1 - commission)) / 2 + cross effect

then held by its bounds and rules, then rounded.
"""

from numbers import Integral

import numpy as np
import pandas as pd

from ...errors import UsageError
from ...kinds import APARTMENTS, Kind
from ...optimize.arrays import Floats, Ints, Mask
from ...plans.plan import Plan
from ...wording import day_name, product_name
from ..daily.explanation import explain_stay
from ..simulate.bookings import Stock
from .parts import CLOSE, Explanation, Step, as_parts
from .sentences import SIDE_LIMITS, Facts, availability_sentence, rate_sentence
from .ties import tie_of

BOUND_NAMES = {
    "segment": "Segment's {side}",
    "row": "Its own {side}",
    "contract": "Contract rate",
    "override": "Override",
    "move limit": "Move limit",
    "widened": "Widened {side}",
}


def explain(plan: Plan, row: int) -> Explanation:
    """Why the rate in this row of `plan.rates` is what it is."""
    rates = plan.products if plan.nights is None else plan.rates
    if not isinstance(row, Integral) or not 0 <= row < len(rates):
        raise UsageError(f"There is no row {row!r} in the plan's rates. Give one from 0 to {len(rates) - 1}.")
    if plan.nights is not None:
        return explain_stay(plan, rates.iloc[row])
    kind, product = plan.inputs.kind, plan.products.iloc[row]
    used, units, exhausted = _resources_used(plan, row)
    reported = used < len(plan.resources)
    resources = plan.resources.iloc[used[reported]]
    names = np.array(_names(kind, resources), dtype=object)
    worth = units[reported] * resources.get("exact_bid_price", resources["bid_price"]).to_numpy()
    noise = CLOSE * product["reference_rate"]
    scarcity = [(name, amount) for name, amount in zip(names, worth, strict=True) if amount > noise]
    # Only apartments have limits beyond the reported resources.
    if (rest := product["hurdle"] - worth.sum()) > noise:
        scarcity.append((SIDE_LIMITS, rest))

    tie = tie_of(plan, row)
    steps = [("rule", f"Rule: {tie.relation}", product["rate"])] if tie else _steps(plan, row, product, scarcity)
    start = product["reference_rate"] / product.get("competitor_factor", 1.0)
    if start != product["reference_rate"]:
        steps.insert(0, ("competitors", "Competitors' rates", product["reference_rate"]))
    parts = as_parts(start, product["rate"], steps)
    facts = Facts(
        words=kind.words,
        currency=plan.inputs.settings.currency,
        product=product,
        start=start,
        parts=parts,
        scarce=tuple(name for name, _ in sorted(scarcity, key=lambda pair: -pair[1])),
        exhausted=tuple(names[exhausted[reported]]) or ((SIDE_LIMITS,) if exhausted.any() else ()),
        break_even=(product["cost"] + product["hurdle"] / product["periods"]) / (1 - product["commission"]),
        rounded=plan.market.grid is not None,
        tie=tie,
    )
    priced_out = product["status"] == "closed" and not product["closed_by_override"]
    can_open = priced_out and not facts.exhausted and not facts.covers
    return Explanation(
        product=product_name(kind, product),
        reference_rate=float(start),
        rate=float(product["rate"]),
        parts=parts,
        sentence=rate_sentence(facts),
        status=product["status"],
        availability=availability_sentence(facts),
        closed_by=facts.exhausted or (facts.scarce if priced_out else ()),
        opens_at=float(facts.break_even) if can_open else None,
    )


def _names(kind: Kind, resources: pd.DataFrame) -> list[str]:
    if not kind.dated:
        return list(resources["resource"])
    lead = "the week of " if kind == APARTMENTS else ""
    return [lead + day_name(day) for day in resources[kind.period]]


def _resources_used(plan: Plan, row: int) -> tuple[Ints, Floats, Mask]:
    """The resources that one sale takes, how much of each, and which have nothing left even by upgrade."""
    problem = plan.market.problem
    column = problem.usage[:, [problem.footprint[row]]].toarray().ravel()
    used = np.flatnonzero(column)
    return used, column[used], Stock(problem.usage, problem.upgrade_to).within_reach(problem.capacity)[used] <= 0


def _steps(plan: Plan, row: int, product: pd.Series, scarcity: list[tuple[str, float]]) -> list[Step]:
    unrounded, noise = product["unrounded_rate"], CLOSE * product["reference_rate"]
    steps = _ideal_steps(product, scarcity, plan.inputs.kind) if product["elasticity"] > 0 else []
    ideal = steps[-1][2] if steps else np.inf  # demand that ignores price would pay any
    interacts = product["cross_effect"] != 0 or plan.market.problem.interacting[row]
    cross: list[Step] = [("cross", "Cross effects", ideal + product["cross_effect"])] if steps and interacts else []
    stops = _stops(product, cross[-1][2] if cross else ideal)
    if abs([*steps, *cross, *stops][-1][2] - unrounded) <= noise:
        steps += cross + stops
    elif product["rule"]:
        steps += [*cross, ("rule", f"Rule: {product['rule']}", unrounded)]
    elif interacts:
        # It also matters that other products' demand is rationed, or would turn negative.
        steps.append(("cross", "Cross effects", unrounded))
    else:
        steps.append(("rule", "Rule: the rates that it is linked to", unrounded))
    return [*steps, ("rounding", "Rounding", product["rate"])]


def _ideal_steps(product: pd.Series, scarcity: list[tuple[str, float]], kind: Kind) -> list[Step]:
    share = 1 / (2 * (1 - product["commission"]))
    rate = product["reference_rate"] * (1 + 1 / product["elasticity"]) / 2
    steps = [("sensitivity", "Price sensitivity", rate)]
    later_weeks = product.get("horizon_charge", 0.0) / product["periods"]
    rate += share * (product["cost"] - later_weeks)
    cost = "Cost net of vacancy" if kind == APARTMENTS else "Cost"
    steps.append(("cost", f"{cost} and commission" if product["commission"] else cost, rate))
    for name, amount in scarcity:
        rate += share * amount / product["periods"]
        steps.append(("scarcity", f"Scarce: {name}", rate))
    return [*steps, ("horizon", "Weeks after the forecast", rate + share * later_weeks)]


def _stops(product: pd.Series, rate: float) -> list[Step]:
    """What holds an ideal rate back: the end of its demand, then its bounds."""
    stops: list[Step] = []
    null, floor, ceiling = product["null_price"], product["floor"], product["ceiling"]
    if rate > null and null < ceiling:
        rate = null
        stops.append(("demand", "No demand above this", rate))
    if not floor <= rate <= ceiling or not np.isfinite(rate):
        side = "floor" if rate < floor else "ceiling"
        source = product[f"{side}_from"]
        cause = "override" if source == "override" else "contract" if source == "contract" else side
        stops.append((cause, BOUND_NAMES[source].format(side=side), product[side]))
    return stops
