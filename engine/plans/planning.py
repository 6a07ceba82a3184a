"""From a property to a checked plan: the one path that every command and page takes."""

import time
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from ..errors import Fault, InputError, SolveError
from ..forecasting.starting_values import illustrative
from ..kinds import HOTEL
from ..markets import build_market
from ..markets.market import Market, counted, resource_name, some_products
from ..optimize.arrays import Floats
from ..optimize.certificate import OPTIMAL_GAP, gap, violations
from ..optimize.failures import Oversold, Unbounded
from ..optimize.independent import separable
from ..optimize.problem import Problem, Solution
from ..optimize.rounding import round_solution
from ..optimize.solve import solve_problem
from ..tables import Property
from .frames import product_frame, resource_frame
from .plan import Plan, Summary
from .protection import protection_limits

MOST_NAMED = 10


def make_plan(prop: Property, rationing: bool = True, start: Plan | None = None) -> Plan:
    began = time.perf_counter()
    market = build_market(prop)
    problem = replace(market.problem, rationing=rationing)
    bid_prices = _start_prices(market, start)
    time_limit = prop.settings.time_limit_seconds
    try:
        unrounded = solve_problem(problem, bid_prices, time_limit)
        solution = unrounded if market.grid is None else round_solution(problem, unrounded, market.grid)
    except Oversold as error:
        raise InputError(_oversold(prop, market, error)) from None
    except Unbounded as error:
        raise InputError([_unbounded(prop, market, error)]) from None
    if faults := violations(problem, solution):
        raise SolveError(f"The plan failed its check, and is not shown: {', '.join(faults)}.")

    free_problem, free = problem, unrounded
    if market.unrestricted is not market.problem:
        free_problem = replace(market.unrestricted, rationing=rationing)
        try:
            free = solve_problem(free_problem, unrounded.bid_prices, time_limit)
        except Oversold:  # only the widened bounds leave room for pure pricing
            free_problem = problem

    baseline = _earlier_baseline(prop, market, start)
    if baseline is None:
        reference = replace(problem, forecast=market.products["reference_demand"].to_numpy(), rationing=True)
        baseline = separable.solve(reference.at_prices(problem.reference), least=False).sales

    products = product_frame(replace(market, problem=problem), solution, unrounded, baseline)
    resources = resource_frame(market, solution, baseline)
    surplus = problem.unit_margin(solution.prices) - products["hurdle"].to_numpy()
    protection = protection_limits(products, resources, surplus) if prop.kind == HOTEL else None
    margin, shortfall = problem.margin(solution.prices, solution.sales), max(gap(problem, solution), 0.0)
    summary = Summary(
        status=_status(problem, solution),
        revenue=float(products["revenue"].sum()),
        margin=margin,
        upper_bound=solution.upper_bound if shortfall else margin,
        gap=shortfall,
        baseline_margin=float(products["baseline_margin"].sum()),
        solver=solution.solver,
        warnings=(*prop.notes, *illustrative(prop), *market.warnings, *_cautions(prop, market, products, solution)),
        baseline_revenue=float(products["baseline_revenue"].sum()),
        unrestricted_margin=free_problem.margin(free.prices, free.sales),
        unrestricted_status=_status(free_problem, free),
        rationing=rationing,
        solve_seconds=time.perf_counter() - began,
    )
    return Plan(prop, products, resources, protection, summary)


def _status(problem: Problem, solution: Solution) -> Literal["optimal", "feasible"]:
    return "optimal" if gap(problem, solution) <= OPTIMAL_GAP else "feasible"


def _start_prices(market: Market, start: Plan | None) -> Floats | None:
    """An earlier plan's bid prices, for the resources that it shares with this one."""
    if start is None or not set(keys := start.inputs.kind.resource_keys) <= set(market.resources):
        return None
    earlier = market.resources[keys].merge(start.resources, on=keys, how="left")["bid_price"].fillna(0).to_numpy()
    return np.pad(earlier, (0, len(market.problem.capacity) - len(earlier)))


def _earlier_baseline(prop: Property, market: Market, start: Plan | None) -> Floats | None:
    """Sales at the reference rates, if nothing that they depend on has changed. Elasticities and bounds may have."""
    if start is None or start.inputs.kind != prop.kind or start.inputs.settings != prop.settings:
        return None
    in_products = {prop.kind.demand_table, "segments", "cross_effects", "overrides", "published"}
    columns = [*prop.kind.product_keys, "reference_rate", "reference_demand", "cost", "commission"]
    same = all(
        frame.equals(start.inputs.tables[name]) for name, frame in prop.tables.items() if name not in in_products
    )
    same = same and all(market.products[column].equals(start.products[column]) for column in columns)
    return start.products["baseline_sales"].to_numpy() if same else None


def _cautions(prop: Property, market: Market, products: pd.DataFrame, solution: Solution) -> list[str]:
    kind, rate, cautions = prop.kind, prop.kind.words.rate, []
    if solution.withdrawn is not None and len(solution.withdrawn):
        cautions.append(
            f"Withdrawn from sale, because no {rate} within their bounds leaves them any demand: "
            f"{some_products(kind, products.iloc[solution.withdrawn])}."
        )
    if len(free := products[solution.prices <= 0]):
        cautions.append(f"Given away at a {rate} of 0; set a floor if that is not wanted: {some_products(kind, free)}.")
    if market.grid is not None:
        on_grid = np.isclose(market.grid.nearest(solution.prices), solution.prices, rtol=1e-9, atol=0)
        tied = False if market.rules is None else market.rules.links.scale != 1
        unrounded = products[~on_grid & (products["floor"] < products["ceiling"]) & np.logical_not(tied)]
        if len(unrounded):
            cautions.append(
                f"Not rounded, because no round figure keeps their bounds and rules: "
                f"{counted(len(unrounded), rate)}, such as {some_products(kind, unrounded)}."
            )
    return cautions


def _oversold(prop: Property, market: Market, error: Oversold) -> list[Fault]:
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


def _unbounded(prop: Property, market: Market, error: Unbounded) -> Fault:
    names = some_products(prop.kind, market.products.iloc[error.products])
    message = f"Cross effects outweigh the products' own elasticities, so these prices could rise for ever: {names}."
    return Fault("cross_effects", message, "Give them a ceiling, or lower the cross elasticities.")
