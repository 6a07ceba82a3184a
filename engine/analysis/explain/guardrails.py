"""What each guardrail costs: relax one at a time in the tables, and solve again."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, UsageError
from ...markets import build_offer
from ...markets.rules.bounds import coverage
from ...optimize.arrays import Floats, Ints
from ...optimize.failures import Oversold, Unbounded
from ...plans.plan import Plan
from ...plans.planning import market_for, solve_what_if
from ...tables import Property
from ..daily.guardrails import exact_margin, relaxations
from ..progress import Progress
from .relaxation import AWAY, Relaxation, no_override, wider_bound, wider_move_limit

MOST_SOLVED = 20  # the guardrails after these keep their estimate


def guardrail_costs(plan: Plan, by_pct: float = 5.0, progress: Progress | None = None) -> pd.DataFrame:
    """The guardrails that hold some rate, by the margin that relaxing each one alone would bring.

    Bounds move out by `by_pct` of the reference rate. An override is removed.
    """
    if not 0 < by_pct <= 100:
        raise UsageError(f"Guardrails can be relaxed by more than 0% and up to 100%, and not by {by_pct}%.")
    if plan.nights is None:
        found = [*_bounds(plan, by_pct), *_move_limit(plan, by_pct), *_overrides(plan)]
    else:
        found = list(relaxations(plan, by_pct))
    exact = exact_margin(plan.inputs) if found and plan.nights is not None else None
    found.sort(key=lambda relaxation: -relaxation.estimate)
    rows = []
    for done, one in enumerate(found, 1):
        solved = done <= MOST_SOLVED
        gain = _gain(plan, one.inputs(), exact) if solved else one.estimate
        rows.append((one.guardrail, one.applies_to, one.change, one.held, gain, solved))
        if progress and solved:
            progress(done / min(len(found), MOST_SOLVED))
    costs = pd.DataFrame(rows, columns=["guardrail", "applies_to", "change", "held", "gain", "solved"])
    return costs.sort_values("gain", ascending=False, kind="stable", ignore_index=True)


def _gain(plan: Plan, relaxed: Property, exact: float | None) -> float:
    """NaN where the relaxed inputs have no plan, as when an override was what kept the rules from conflicting."""
    try:
        if exact is not None:  # the daily card's margin without the change
            return round(exact_margin(relaxed) - exact, 4)
        problem, before = plan.market.problem, plan.optimum
        # A lease's charge for the weeks after the forecast depends on the bounds. Margins compare only if it stays.
        looser = replace(market_for(relaxed, problem.rationing).problem, cost=problem.cost)
        after = solve_what_if(plan, looser)
    except (InputError, Oversold, Unbounded):
        return np.nan
    return round(looser.margin(after.prices, after.sales) - problem.margin(before.prices, before.sales), 4)


def _estimates(plan: Plan, floor: Floats, ceiling: Floats) -> Floats:
    """Each product's gain from these bounds at today's hurdles. With independent demand, no re-solve brings more."""
    products = plan.products
    problem = replace(plan.market.problem, forecast=products["reference_demand"].to_numpy(), cross=None)
    hurdles = products["hurdle"].to_numpy()

    def surplus(floor: Floats, ceiling: Floats) -> Floats:
        prices = replace(problem, floor=floor, ceiling=ceiling).best_prices(hurdles)
        over = problem.unit_margin(prices) - hurdles
        return (np.maximum(over, 0) if problem.rationing else over) * problem.demand(prices)

    now = surplus(problem.floor, problem.ceiling)
    return surplus(np.maximum(floor, 0), ceiling) - np.where(products["closed_by_override"], 0, now)


def _held(plan: Plan, side: str, sources: tuple[str, ...]) -> np.ndarray:
    products = plan.products
    at_bound = np.isclose(products["unrounded_rate"], products[side], rtol=1e-6, atol=0)
    selling = (products["reference_demand"] > 0) & ~products["closed_by_override"]
    return (at_bound & selling & products[f"{side}_from"].isin(sources)).to_numpy()


def _widened(plan: Plan, side: str, by_pct: float) -> Floats:
    bounds = {name: plan.products[name].to_numpy() for name in AWAY}
    bounds[side] = bounds[side] + AWAY[side] * by_pct / 100 * plan.products["reference_rate"].to_numpy()
    return _estimates(plan, **bounds)


def _bounds(plan: Plan, by_pct: float) -> Iterator[Relaxation]:
    owner = "segment" if plan.inputs.kind.dated else "product"
    for side in AWAY:
        held = _held(plan, side, ("segment", "row", "widened"))
        for name, gain in pd.Series(_widened(plan, side, by_pct))[held].groupby(plan.products[owner]):
            yield wider_bound(plan.inputs, str(name), side, by_pct, len(gain), gain.sum())


def _move_limit(plan: Plan, by_pct: float) -> Iterator[Relaxation]:
    held = {side: _held(plan, side, ("move limit",)) for side in AWAY}
    if count := int((held["floor"] | held["ceiling"]).sum()):
        estimate = sum(_widened(plan, side, by_pct)[held[side]].sum() for side in AWAY)
        yield wider_move_limit(plan.inputs, by_pct, count, estimate)


def _overrides(plan: Plan) -> Iterator[Relaxation]:
    prop, products = plan.inputs, plan.products
    if prop.tables["overrides"].empty:
        return
    free = build_offer(prop, horizon_charge=False).products
    gains = _estimates(plan, free["floor"].to_numpy(), free["ceiling"].to_numpy())
    held = _held(plan, "floor", ("override",)) | _held(plan, "ceiling", ("override",))
    held |= (products["closed_by_override"] & (products["reference_demand"] > 0)).to_numpy()
    for number, (_, covered) in enumerate(coverage(prop, products)):
        rows: Ints = covered[held[covered]]
        if len(rows):
            yield no_override(prop, number, len(rows), gains[rows].sum())
