"""The optimisation problem behind a plan. A stored plan holds only frames, so it is rebuilt from the inputs, once."""

from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..markets import build_market
from ..markets.market import Market
from ..optimize.arrays import Floats
from ..optimize.problem import Problem, Solution
from ..optimize.solve import solve_problem
from ..plans.plan import Plan

Progress = Callable[[float], object]  # called with the share of the work that is done

_MARKETS: WeakKeyDictionary[Plan, Market] = WeakKeyDictionary()
_OPTIMA: WeakKeyDictionary[Plan, Solution] = WeakKeyDictionary()


def market_of(plan: Plan) -> Market:
    if plan not in _MARKETS:
        market = build_market(plan.inputs)
        _MARKETS[plan] = replace(market, problem=replace(market.problem, rationing=plan.summary.rationing))
    return _MARKETS[plan]


def optimum_of(plan: Plan) -> Solution:
    """The plan before rounding. What-ifs are measured from here, because rounding's noise can exceed their effect."""
    if plan not in _OPTIMA:
        _OPTIMA[plan] = solve_near(plan, market_of(plan).problem)
    return _OPTIMA[plan]


def solve_near(plan: Plan, problem: Problem) -> Solution:
    """The checked, unrounded optimum of a variation on the plan's problem."""
    return solve_problem(problem, plan_bid_prices(plan, problem), plan.inputs.settings.time_limit_seconds)


def plan_bid_prices(plan: Plan, problem: Problem) -> Floats:
    """The plan's bid prices, with 0 for the side limits that it does not report."""
    reported = plan.resources["bid_price"].to_numpy()
    return np.pad(reported, (0, len(problem.capacity) - len(reported)))
