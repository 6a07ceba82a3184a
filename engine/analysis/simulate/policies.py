"""The policies that the simulator compares, and the controls with which each one takes bookings."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from ...optimize.arrays import Floats
from ...optimize.daily.card import Card
from ...optimize.daily.sales import best_sales
from ...optimize.daily.solve import solve_card
from ...optimize.problem import Problem
from ...optimize.rounding import round_solution
from ...plans.plan import Plan
from ...plans.planning import solve_what_if
from .simulation import Controls, Replan

PLAN = "Plan"
CONTROLLED = "Reference, best controls"
FIRST_COME = "Reference, first come, first served"


@dataclass(frozen=True, eq=False)
class Policy:
    name: str
    controls: Controls
    replan: Replan | None


def policies(plan: Plan) -> list[Policy]:
    """The reference policies ignore the overrides, as the plan's `baseline_margin` does."""
    problem, products = plan.market.problem, plan.products
    forecast, reference = products["reference_demand"].to_numpy(), problem.reference
    at_reference = replace(problem, forecast=forecast).at_prices(reference)
    planned = card_controls(*(products[name].to_numpy() for name in ("rate", "sales", "demand")))
    controlled = card_controls(reference, products["baseline_sales"].to_numpy(), forecast)
    planned = replace(planned, open=(products["status"] != "closed").to_numpy())
    replan, reallocate = partial(_replan, plan, problem), partial(_replan, plan, at_reference)
    if (daily := plan.market.daily) is not None:  # it has restrictions, and no booking limits
        planned = Controls(planned.prices, planned.open)
        replan, reallocate = partial(_new_card, problem, daily.card), partial(_reallocate, at_reference)
    return [
        Policy(PLAN, planned, replan),
        Policy(CONTROLLED, controlled, reallocate),
        Policy(FIRST_COME, Controls(reference, np.ones(len(reference), bool)), None),
    ]


def card_controls(prices: Floats, sales: Floats, demand: Floats) -> Controls:
    """A rate card's statuses: open takes every booking, closed none, and limited its planned sales, rounded up."""
    limited = np.flatnonzero((sales > 0) & (sales < demand))
    limits = sp.eye_array(len(prices), format="csr")[limited]
    return Controls(prices, sales > 0, limits, np.ceil(sales[limited] - 1e-6))


def remaining(problem: Problem, share: float, left: Floats) -> Problem:
    """The problem with this share of its demand still to come. Chance can leave too little room not to ration."""
    return replace(problem, forecast=problem.forecast * share, capacity=left, rationing=True)


def _new_card(problem: Problem, card: Card, share: float, left: Floats) -> Controls:
    """Nothing is held: today's published rates will be long gone."""
    solved = solve_card(remaining(problem, share, left), replace(card, hold=0.0, reserve=card.reserve * share**0.5))
    return Controls(solved.solution.prices, solved.is_open)


def _reallocate(fixed: Problem, share: float, left: Floats) -> Controls:
    rest = remaining(fixed, share, left)
    return card_controls(rest.floor, best_sales(rest, rest.floor)[0], rest.forecast)


def _replan(plan: Plan, problem: Problem, share: float, left: Floats) -> Controls:
    rest, grid = remaining(problem, share, left), plan.market.grid
    solution = solve_what_if(plan, rest)
    if grid is not None and (rest.floor < rest.ceiling).any():
        solution = round_solution(rest, solution, grid)
    return card_controls(solution.prices, solution.sales, rest.demand(solution.prices))
