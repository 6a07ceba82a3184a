"""From a property to a checked plan: the one path that every command and page takes."""

import time
from dataclasses import replace
from typing import Literal

import numpy as np

from ..errors import InputError, SolveError
from ..forecasting import with_forecast
from ..forecasting.starting_values import illustrative
from ..kinds import HOTEL
from ..markets import build_market
from ..markets.market import Market
from ..matching import positions
from ..notes import Note, texts
from ..optimize.arrays import Floats
from ..optimize.certificate import OPTIMAL_GAP, gap, violations
from ..optimize.daily.solve import solve_unrounded
from ..optimize.failures import Oversold, Unbounded
from ..optimize.problem import Problem, Solution
from ..optimize.rounding import round_solution
from ..optimize.solve import solve_problem
from ..optimize.threads import one_blas_thread
from ..tables import Property
from .daily import daily_preview
from .frames import product_frame, resource_frame
from .messages import oversold_faults, rate_notes, unbounded_fault, unused_notes
from .plan import Plan, Summary
from .preview import Preview
from .protection import protection_limits


def make_plan(prop: Property, rationing: bool = True, start: Plan | None = None) -> Plan:
    return make_preview(prop, rationing, start).completed(start)


@one_blas_thread()
def make_preview(prop: Property, rationing: bool = True, start: Plan | None = None) -> Preview:
    began = time.perf_counter()
    prop = with_forecast(prop)
    market = market_for(prop, rationing)
    assumed = [Note("assumption", "illustrative_elasticities", text) for text in illustrative(prop)]
    notes = (*prop.typed_notes, *assumed, *market.warnings, *unused_notes(prop))
    if market.daily is not None:
        return daily_preview(prop, market, market.daily, notes, began)
    problem = market.problem
    bid_prices = _start_prices(market, start)
    time_limit = prop.settings.time_limit_seconds
    try:
        unrounded = solve_problem(problem, bid_prices, time_limit)
        solution = unrounded if market.grid is None else round_solution(problem, unrounded, market.grid)
    except Oversold as error:
        raise InputError(oversold_faults(prop, market, error)) from None
    except Unbounded as error:
        raise InputError([unbounded_fault(prop, market, error)]) from None
    _check(problem, solution)

    free_problem, free = problem, unrounded
    if market.unrestricted is not problem:
        free_problem = market.unrestricted
        try:
            free = solve_problem(free_problem, unrounded.bid_prices, time_limit)
        except Oversold:  # only the widened bounds leave room for pure pricing
            free_problem = problem

    products = product_frame(market, solution, unrounded)
    resources = resource_frame(market, solution)
    surplus = problem.unit_margin(solution.prices) - products["hurdle"].to_numpy()
    protection = protection_limits(products, resources, surplus) if prop.kind == HOTEL else None
    margin, shortfall = problem.margin(solution.prices, solution.sales), max(gap(problem, solution), 0.0)
    notes += tuple(rate_notes(prop, market, products, solution))
    summary = Summary(
        status=_status(problem, solution),
        revenue=float(products["revenue"].sum()),
        margin=margin,
        upper_bound=solution.upper_bound if shortfall else margin,
        gap=shortfall,
        baseline_margin=np.nan,
        solver=solution.solver,
        warnings=texts(notes),
        baseline_revenue=np.nan,
        unrestricted_margin=free_problem.margin(free.prices, free.sales),
        unrestricted_status=_status(free_problem, free),
        rationing=rationing,
        solve_seconds=time.perf_counter() - began,
    )
    plan = Plan(prop, products, resources, protection, summary, notes)
    vars(plan)["market"] = market  # fills the cached property
    if solution is unrounded or not violations(problem, unrounded):
        vars(plan)["optimum"] = unrounded
    return Preview(plan)


def market_for(prop: Property, rationing: bool) -> Market:
    market = build_market(prop)
    problem = replace(market.problem, rationing=rationing)
    same = market.unrestricted is market.problem
    return replace(
        market, problem=problem, unrestricted=problem if same else replace(market.unrestricted, rationing=rationing)
    )


def solve_what_if(plan: Plan, problem: Problem) -> Solution:
    """The checked, unrounded optimum of a variation on the plan's problem, starting from the plan's bid prices.

    On the daily card it has one rate a night, none of them held, and no restrictions but those that are imposed.
    """
    if plan.nights is not None and (daily := plan.market.daily) is not None:
        solution = solve_unrounded(problem, daily.card)
        _check(replace(problem, floor=solution.prices, ceiling=solution.prices), solution)
        return solution
    start = _padded(plan.resources["bid_price"].to_numpy(), problem)
    solution = solve_problem(problem, start, plan.inputs.settings.time_limit_seconds)
    _check(problem, solution)
    return solution


def _check(problem: Problem, solution: Solution) -> None:
    if faults := violations(problem, solution):
        raise SolveError(f"The plan failed its check, and is not shown: {', '.join(faults)}.")


def _padded(bid_prices: Floats, problem: Problem) -> Floats:
    """With 0 for the side limits, which a plan does not report."""
    return np.pad(bid_prices, (0, len(problem.capacity) - len(bid_prices)))


def _status(problem: Problem, solution: Solution) -> Literal["optimal", "feasible"]:
    return "optimal" if gap(problem, solution) <= OPTIMAL_GAP else "feasible"


def _start_prices(market: Market, start: Plan | None) -> Floats | None:
    """An earlier plan's bid prices, for the resources that it shares with this one."""
    if start is None or not set(keys := start.inputs.kind.resource_keys) <= set(market.resources):
        return None
    earlier = np.append(start.resources["bid_price"], 0.0)[positions(market.resources, start.resources, keys)]
    return _padded(earlier, market.problem)
