"""The optimality condition of each night's rate, read term by term.

A rate is paid, in full or at a discount, by every stay that includes its night. At the optimum their margins over
their hurdles have no slope in it. Were they all one night long, that would be the by-stay condition:

    rate = (reference x (1 + 1 / elasticity) + (cost + hurdle) / (1 - commission)) / 2

with each term averaged over the stays by their response to this rate. Longer stays add a term for their other
nights. What is left over is the multiplier of the bound or the room order that stops the rate. Where none does, it is
the charge on steps between nights, which counts with the neighbours.
"""

import numpy as np
import pandas as pd

from ...optimize.arrays import Floats, min_by, sum_by
from ...optimize.daily.card import CENT, Stays
from ...plans.plan import Plan
from .nights import nights_of, per_plan, scales_of, stays_of

PUSHES = ("competitors", "sensitivity", "cost", "scarcity", "followers", "cross", "neighbours")
STOPS = ("demand", "floor", "ceiling", "order")
AFTERWARDS = ("rounding", "override", "held")
STEPS = (*PUSHES, *STOPS, *AFTERWARDS)
AT_HURDLE = 2e-3  # of the rate: the optimum accepts part of a stay that is this near its hurdle


@per_plan
def rate_steps(plan: Plan) -> pd.DataFrame:
    """For each row of `plan.nights`: `start`, and the `STEPS` that add up from it to the rate.

    `elasticity` is that of the guests who pay the rate, and `idle` says that it has none. `bend` is the margin's
    curvature when the nights around move with it. The steps mean something
    only for a rate that is optimised: one that neither follows another nor is fixed.
    """
    nights, stays = nights_of(plan), stays_of(plan)
    reference, optimum = nights["reference_rate"].to_numpy(), nights["unrounded_rate"].to_numpy()
    steps, elasticity, weight = _pushes(plan, stays)
    idle = weight == 0
    # A rate that sells nothing is set as for a stay of one night.
    terms = night_terms(plan)
    null_price, share = terms["null_price"].to_numpy(), 1 / (2 * (1 - terms["commission"]))
    alone = {"sensitivity": null_price / 2 - reference, "cost": share * terms["cost"]}
    alone["scarcity"] = share * nights["hurdle"]
    steps = {name: np.where(idle, alone.get(name, 0.0), step) for name, step in steps.items()}
    start = reference / _competitor_factor(plan, stays)

    ideal = reference + sum(steps.values())
    steps["demand"] = np.where(idle, np.minimum(null_price - ideal, 0), 0.0)
    left = optimum - ideal - steps["demand"]
    floor = (nights["at_floor"] != "").to_numpy() & (left > 0)
    ceiling = (nights["at_ceiling"] != "").to_numpy() & (left < 0)
    order = nights["in_order"].to_numpy() & ~floor & ~ceiling
    steps |= {"floor": left * floor, "ceiling": left * ceiling, "order": left * order, "competitors": reference - start}
    steps["neighbours"] += left * ~(floor | ceiling | order)

    best, rate = nights["best_rate"].to_numpy(), nights["rate"].to_numpy()
    changed = (nights["binds"] == "override").to_numpy()
    # An override on one room type moves the others as far as their order needs.
    pushed = ~changed & (np.abs(best - optimum) > (plan.inputs.settings.round_to or CENT) + CENT)
    steps["order"] += (best - optimum) * pushed
    steps |= {"rounding": (best - optimum) * ~(changed | pushed), "override": (best - optimum) * changed}
    steps |= {"held": rate - best}
    columns = {"start": start, **{name: steps[name] for name in STEPS}}
    return pd.DataFrame(columns).assign(
        elasticity=np.where(idle, terms["elasticity"], elasticity), idle=idle, bend=weight
    )


def _pushes(plan: Plan, stays: Stays) -> tuple[dict[str, Floats], Floats, Floats]:
    """Each term's step, the elasticity, and the weight that both are averaged by. All are at the leader's row."""
    nights, products, stay, cell = nights_of(plan), plan.products, stays.stay, stays.cell

    def of_stay(column: str) -> Floats:
        return products[column].to_numpy(float)[stay]

    reference, optimum, hurdle = (nights[name].to_numpy() for name in ("reference_rate", "unrounded_rate", "hurdle"))
    leader, scale, kept = nights["leader"].to_numpy()[cell], scales_of(plan)[cell], 1 - of_stay("commission")
    paying = scale * kept * (_accepted(products) * products["reference_demand"].to_numpy())[stay]
    slope = of_stay("elasticity") / of_stay("reference_rate")
    # Demand that ignores price would pay any, so such a rate is all `sensitivity`, up to whatever stops it.
    weight = 2 * sum_by(leader, paying * slope * scale, len(nights))
    flat = (weight == 0) & (sum_by(leader, paying, len(nights)) > 0)

    def averaged(term: Floats) -> Floats:
        return np.divide(sum_by(leader, paying * term, len(nights)), weight, out=0 * weight, where=weight > 0)

    level = reference[cell] / of_stay("reference_rate")
    move, own_move = of_stay("unrounded_rate") - of_stay("reference_rate"), (optimum - reference)[cell]
    other_hurdles = of_stay("hurdle") / of_stay("nights") - hurdle[cell]
    others = (1 - of_stay("elasticity")) * (1 - level) + slope * (other_hurdles / kept - 2 * (move - own_move))
    steps = {
        "sensitivity": np.where(flat, optimum - reference, averaged((1 - of_stay("elasticity")) * level)),
        "cost": averaged(slope * of_stay("cost") / kept),
        "scarcity": averaged(slope * hurdle[cell] / kept),
        "followers": averaged(2 * slope * (scale * (optimum - reference)[leader] - own_move)),
        "cross": averaged(2 * slope * of_stay("cross_effect")),
        "neighbours": averaged(others),
    }
    elasticity = np.divide(averaged(of_stay("elasticity") * level), averaged(level), out=0 * weight, where=weight > 0)
    return steps, elasticity, weight + flat


def _accepted(products: pd.DataFrame) -> Floats:
    """The share of each stay's demand that the optimum takes."""
    rate, demand = products["unrounded_rate"], products["demand"]
    over = rate * (1 - products["commission"]) - products["cost"] - products["hurdle"] / products["nights"]
    share = np.where(over.abs() <= AT_HURDLE * rate, products["sales"] / demand.where(demand > 0, 1), over > 0)
    return share * ((rate < products["null_price"]) & ~products["closed_by_override"]).to_numpy()


@per_plan
def night_terms(plan: Plan) -> pd.DataFrame:
    """The `elasticity`, `cost`, `commission` and `null_price` of a one-night stay, for each row of `plan.nights`."""
    nights, products, stays = nights_of(plan), plan.products, stays_of(plan)
    weight, lane = products["reference_demand"].to_numpy() + 1e-9, np.arange(len(nights)) % stays.lanes
    segment = lane // nights["room_type"].iloc[: stays.lanes].nunique()
    total = stays.by_cell(weight)

    def usual(column: str) -> Floats:
        """Over the row's own stays, or else its segment's, or else all."""
        sums = stays.by_cell(weight * products[column].to_numpy())
        mean = np.full(len(nights), sums.sum() / total.sum())
        for top, bottom in ((np.bincount(segment, sums)[segment], np.bincount(segment, total)[segment]), (sums, total)):
            np.divide(top, bottom, out=mean, where=bottom > 0)
        return mean

    terms = pd.DataFrame({column: usual(column) for column in ("elasticity", "cost", "commission")})
    return terms.assign(null_price=nights["reference_rate"] * (1 + 1 / terms["elasticity"].clip(lower=1e-3)))


def _competitor_factor(plan: Plan, stays: Stays) -> Floats:
    """How far the competitors moved each night's reference rate, read from the shortest stays that include it."""
    if "competitor_factor" not in plan.products:
        return np.ones(stays.cells)
    night, length = stays.cell // stays.lanes, 1.0 * stays.length[stays.stay]
    length[plan.products["elasticity"].to_numpy()[stays.stay] == 0] = np.inf
    shortest = (length == min_by(night, length, stays.nights)[night]) & np.isfinite(length)
    moves = sum_by(night, (plan.products["competitor_factor"].to_numpy()[stays.stay] - 1) * shortest, stays.nights)
    return np.repeat(1 + moves / np.maximum(sum_by(night, shortest, stays.nights), 1), stays.lanes)
