"""The guardrails that hold a daily card's nights, each with an estimate of its cost from the optimality condition."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ...kinds import HOTEL
from ...markets import build_market
from ...optimize.arrays import Floats
from ...optimize.daily.solve import less_reserve, solve_card
from ...plans.plan import Plan
from ...scope import Scope
from ...tables import Property
from ..explain.relaxation import AWAY, CHANGES, Relaxation, no_override, wider_bound, wider_move_limit
from .condition import rate_steps
from .nights import nights_of

MONEY = {"floor": "lowest_rate", "ceiling": "highest_rate"}
RATE_TERMS = ("rate", "floor", "ceiling", "change_pct", "change_amount")


def exact_margin(prop: Property) -> float:
    """With no rate held or rounded, since the noise of either can exceed what a guardrail costs.

    The reserve is left out. Rates are not chosen to fill it, so a worse card could earn more from it by chance.
    """
    settings = replace(prop.settings, hold_pct=0.0, round_to=None, round_ending=None)
    market = build_market(replace(prop, settings=settings))
    assert market.daily is not None
    problem, card = less_reserve(market.problem, market.daily.card), replace(market.daily.card, reserve=0.0)
    solution = solve_card(problem, card).solution
    return problem.margin(solution.prices, solution.sales)


def relaxations(plan: Plan, by_pct: float) -> Iterator[Relaxation]:
    prop, nights, steps = plan.inputs, nights_of(plan), rate_steps(plan)
    selling = (nights["follows"] < 0) & ~steps["idle"]
    limited, limit_gain = 0, 0.0
    for side in AWAY:
        short, source = steps[side].abs().to_numpy(), nights[f"at_{side}"]
        gains = _gains(plan, short, by_pct / 100 * nights["reference_rate"].to_numpy())
        held = selling & (short >= 0.005)
        for name in nights["segment"][held & (source == "segment")].unique():
            own = held & (source == "segment") & (nights["segment"] == name)
            yield wider_bound(prop, name, side, by_pct, int(own.sum()), gains[own].sum())
        if (own := held & (source == "money")).any():
            name, words = MONEY[side].replace("_", " ").capitalize(), f"{CHANGES[side]} by {by_pct:g}%"
            inputs = partial(_with_wider_money, prop, side, by_pct)
            yield Relaxation(name, "All", words, int(own.sum()), gains[own].sum(), inputs)
        own = held & (source == "move limit")
        limited, limit_gain = limited + int(own.sum()), limit_gain + gains[own].sum()
    if limited:
        yield wider_move_limit(prop, by_pct, limited, limit_gain)

    bounded = sum(steps[side] * (nights[f"at_{side}"] == "override") for side in AWAY)
    priced = (nights["binds"] == "override") | (selling & (np.abs(bounded) >= 0.005))
    short = np.abs(bounded + steps["override"]).to_numpy()
    gains = _gains(plan, short, short)
    for number, override in enumerate(prop.tables["overrides"].to_dict("records")):
        scope = Scope.of_override(override, HOTEL)
        if "nights" in scope.names:  # it does nothing on this card
            continue
        acts = priced & ~np.isnan([override[name] for name in RATE_TERMS]).all()
        if override["closed"] or override["closed_to_arrival"] or override["min_nights"] > 1:
            acts |= nights["restricted_by"] == "override"
        if override["keep_open"] or override["min_nights"] == 1:
            acts |= nights["hurdle"] > 0
        if (own := scope.named(nights, scope.dated(nights["date"]) & acts.to_numpy())).any():
            yield no_override(prop, number, int(own.sum()), gains[own].sum())


def _gains(plan: Plan, short: Floats, room: Floats) -> Floats:
    """From moving each rate up to `room` of the way to its ideal, which is `short` away. The margin is a parabola."""
    move = np.minimum(short, room)
    return rate_steps(plan)["bend"].to_numpy() * move * (short - move / 2)


def _with_wider_money(prop: Property, side: str, by_pct: float) -> Property:
    """The lowest or highest rate of the hotel and of each segment, and the forecast rows' own bounds."""
    name, factor, tables = MONEY[side], 1 + AWAY[side] * by_pct / 100, dict(prop.tables)
    for table, column in (("segments", name), ("forecast", side)):
        tables[table] = tables[table].assign(**{column: tables[table][column] * factor})
    setting = getattr(prop.settings, name)
    return replace(prop, tables=tables, settings=replace(prop.settings, **{name: setting and setting * factor}))
