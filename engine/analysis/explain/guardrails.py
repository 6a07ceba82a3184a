"""What each guardrail costs: relax one at a time in the tables, and solve again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...errors import InputError, UsageError
from ...markets import build_offer
from ...markets.rules.bounds import coverage
from ...markets.terms import DEFAULT_CEILING_PCT, DEFAULT_FLOOR_PCT
from ...optimize.arrays import Floats, Ints
from ...optimize.failures import Oversold, Unbounded
from ...plans.plan import Plan
from ...plans.planning import market_for, solve_what_if
from ...tables import Property
from ...wording import counted, day_name
from ..progress import Progress

MOST_SOLVED = 20  # the guardrails after these keep their estimate
AWAY = {"floor": -1, "ceiling": 1}


@dataclass(frozen=True, eq=False)
class Relaxation:
    guardrail: str
    applies_to: str
    change: str
    held: int  # the rates that it holds
    estimate: float
    inputs: Callable[[], Property]


def guardrail_costs(plan: Plan, by_pct: float = 5.0, progress: Progress | None = None) -> pd.DataFrame:
    """The guardrails that hold some rate, by the margin that relaxing each one alone would bring.

    Bounds move out by `by_pct` of the reference rate. An override is removed.
    """
    if not 0 < by_pct <= 100:
        raise UsageError(f"Guardrails can be relaxed by more than 0% and up to 100%, and not by {by_pct}%.")
    found = [*_bounds(plan, by_pct), *_move_limit(plan, by_pct), *_overrides(plan)]
    found.sort(key=lambda relaxation: -relaxation.estimate)
    rows = []
    for done, one in enumerate(found, 1):
        solved = done <= MOST_SOLVED
        gain = _gain(plan, one.inputs()) if solved else one.estimate
        rows.append((one.guardrail, one.applies_to, one.change, one.held, gain, solved))
        if progress and solved:
            progress(done / min(len(found), MOST_SOLVED))
    costs = pd.DataFrame(rows, columns=["guardrail", "applies_to", "change", "held", "gain", "solved"])
    return costs.sort_values("gain", ascending=False, kind="stable", ignore_index=True)


def _gain(plan: Plan, relaxed: Property) -> float:
    """NaN where the relaxed inputs have no plan, as when an override was what kept the rules from conflicting."""
    problem, before = plan.market.problem, plan.optimum
    try:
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
    """A segment's floor or ceiling, with those that its forecast rows set. In a network, each product's."""
    kind = plan.inputs.kind
    owner = "segment" if kind.dated else "product"
    for side, change in (("floor", "Lowered"), ("ceiling", "Raised")):
        held = _held(plan, side, ("segment", "row", "widened"))
        gains = pd.Series(_widened(plan, side, by_pct))[held].groupby(plan.products[owner])
        for name, gain in gains:
            inputs = partial(_with_wider_bound, plan.inputs, owner, str(name), side, by_pct)
            words = f"{change} by {by_pct:g}% of the reference {kind.words.rate}"
            yield Relaxation(side.capitalize(), str(name), words, len(gain), gain.sum(), inputs)


def _with_wider_bound(prop: Property, owner: str, name: str, side: str, by_pct: float) -> Property:
    kind, step = prop.kind, AWAY[side] * by_pct
    rows = prop.tables[kind.demand_table]
    wider = (rows[side] + step / 100 * rows[kind.rate_column]).clip(lower=0)
    tables = {**prop.tables, kind.demand_table: rows.assign(**{side: rows[side].mask(rows[owner] == name, wider)})}
    if kind.dated:
        segments = _with_general_row(prop, name)
        floor = segments["floor_pct"].fillna(segments["ceiling_pct"].clip(upper=DEFAULT_FLOOR_PCT))
        ceiling = segments["ceiling_pct"].fillna(segments["floor_pct"].clip(lower=DEFAULT_CEILING_PCT))
        pct = floor.fillna(DEFAULT_FLOOR_PCT) if side == "floor" else ceiling.fillna(DEFAULT_CEILING_PCT)
        pct = segments[f"{side}_pct"].mask(segments["segment"] == name, (pct + step).clip(lower=0))
        tables["segments"] = segments.assign(**{f"{side}_pct": pct})
    return replace(prop, tables=tables)


def _with_general_row(prop: Property, name: str) -> pd.DataFrame:
    """The segments, with a row for this one's products that match no other, and so have the default bounds."""
    segments = prop.tables["segments"].reset_index(drop=True)
    general = segments[[prop.kind.category, "days_left_from", "days_left_to"]].isna().all(axis=1)
    if (general & (segments["segment"] == name)).any():
        return segments
    return segments.reindex(range(len(segments) + 1)).fillna({"segment": name})


def _move_limit(plan: Plan, by_pct: float) -> Iterator[Relaxation]:
    prop, held = plan.inputs, {side: _held(plan, side, ("move limit",)) for side in AWAY}
    if (count := int((held["floor"] | held["ceiling"]).sum())) and (limit := prop.settings.max_move_pct) is not None:
        estimate = sum(_widened(plan, side, by_pct)[held[side]].sum() for side in AWAY)
        inputs = partial(replace, prop, settings=replace(prop.settings, max_move_pct=limit + by_pct))
        yield Relaxation("Move limit", "All", f"Raised from {limit:g}% to {limit + by_pct:g}%", count, estimate, inputs)


def _overrides(plan: Plan) -> Iterator[Relaxation]:
    prop, products = plan.inputs, plan.products
    if prop.tables["overrides"].empty:
        return
    free = build_offer(prop, horizon_charge=False).products
    gains = _estimates(plan, free["floor"].to_numpy(), free["ceiling"].to_numpy())
    held = _held(plan, "floor", ("override",)) | _held(plan, "ceiling", ("override",))
    held |= (products["closed_by_override"] & (products["reference_demand"] > 0)).to_numpy()
    for number, (override, covered) in enumerate(coverage(prop, products)):
        rows: Ints = covered[held[covered]]
        if len(rows):
            inputs = partial(_without_override, prop, number)
            yield Relaxation(_terms(override), _scope(prop, override), "Removed", len(rows), gains[rows].sum(), inputs)


def _without_override(prop: Property, number: int) -> Property:
    overrides = prop.tables["overrides"]
    return replace(prop, tables={**prop.tables, "overrides": overrides[np.arange(len(overrides)) != number]})


def _terms(override: dict) -> str:
    names = {"rate": "fixed at", "floor": "floor", "ceiling": "ceiling"}
    terms = [f"{name} {override[column]:,.2f}" for column, name in names.items() if pd.notna(override[column])]
    return f"Override: {', '.join(['closed'] if override['closed'] else terms)}"


def _scope(prop: Property, override: dict) -> str:
    kind, given = prop.kind, {column: cell for column, cell in override.items() if pd.notna(cell)}
    words = [given[column] for column in ("product", "segment", kind.category) if column in given]
    if kind.length in given:
        words.append(counted(given[kind.length], kind.words.billing_period))
    first, last = given.get("date_from"), given.get("date_to")
    if first is not None and first == last:
        words.append(day_name(first))
    elif ends := [f"{word} {day_name(day)}" for word, day in (("from", first), ("to", last)) if day is not None]:
        words.append(" ".join(ends))
    return ", ".join(words) or "All"
