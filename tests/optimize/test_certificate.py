from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.markets import build_market
from engine.optimize.certificate import independent_bound, violations
from engine.optimize.problem import Solution
from engine.optimize.solve import solve_problem
from engine.plans import planning
from tests.optimize.cases import build, hotel_frames, typed

# 10 (2 - p / 100) guests for 8 rooms: the rate is 120, and the margin 960.
ONE_NIGHT = {"forecast": "arrival,demand,rate; 2027-03-01,10,100", "capacity": "rooms; 8"}


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        ({"prices": 110, "sales": 8.5}, "capacity is exceeded"),
        ({"prices": 131, "sales": 1}, "a rate is outside its bounds"),
        ({"prices": 69, "sales": 1}, "a rate is outside its bounds"),
        ({"prices": 130, "sales": 7.1}, "sales exceed demand"),
        ({"sales": -1}, "sales are negative"),
        ({"bid_prices": -1}, "a bid price is negative"),
        ({"sales": np.nan}, "it has numbers that are not finite"),
    ],
)
def test_each_kind_of_bad_plan_is_caught(wrong, fault):
    problem = build_market(typed(**ONE_NIGHT)).problem
    solution = solve_problem(problem)
    assert violations(problem, solution) == []
    assert violations(problem, replace(solution, **{k: np.array([float(v)]) for k, v in wrong.items()})) == [fault]


def test_denied_demand_is_caught_without_rationing():
    problem = replace(build_market(typed(**ONE_NIGHT)).problem, rationing=False)
    denied = replace(solve_problem(problem), sales=np.array([7.9]))
    assert violations(problem, denied) == ["demand is denied without rationing"]


@pytest.mark.parametrize(
    ("prices", "sales", "faults"),
    [
        ([100, 110, 90], [4, 2, 1], []),
        ([100, 110, 90], [4, 2.01, 1], ["capacity is exceeded"]),  # only once the Standard guests move up
        ([100, 109.99, 90], [1, 1, 1], ["linked rates are out of order"]),
        ([100, 110, 89.99], [1, 1, 1], ["tied rates differ"]),
    ],
)
def test_links_and_upgrades_are_checked(prices, sales, faults):
    prop = typed(
        forecast="arrival,segment,room_type,demand,rate;"
        "2027-03-01,BAR,Standard,9,100; 2027-03-01,BAR,Suite,9,110; 2027-03-01,Member,Standard,9,90",
        capacity="room_type,rooms; Standard,3; Suite,4",
        rooms="room_type,upgrade_to,min_gap; Standard,Suite,10",
        segments="segment,based_on,discount_pct; BAR,,; Member,BAR,10",
    )
    solution = Solution(np.array(prices, float), np.array(sales, float), np.zeros(2), 1e4, "by hand")
    assert violations(build_market(prop).problem, solution) == faults


def test_a_plan_that_fails_is_never_returned(monkeypatch):
    monkeypatch.setattr(planning, "solve_problem", lambda *args: replace(solve_problem(*args), upper_bound=900.0))
    with pytest.raises(engine.SolveError, match="exceeds its upper bound"):
        engine.solve(typed(**ONE_NIGHT))


def test_a_plan_without_proof_is_only_feasible(monkeypatch):
    monkeypatch.setattr(planning, "solve_problem", lambda *args: replace(solve_problem(*args), upper_bound=1000.0))
    summary = engine.solve(typed(**ONE_NIGHT)).summary
    assert (summary.status, summary.gap) == ("feasible", pytest.approx(0.04))


@pytest.mark.parametrize("seed", range(10))
def test_any_bid_prices_give_a_true_bound(seed):
    problem = build_market(build(hotel_frames(seed))).problem
    best = solve_problem(problem)
    for bid_prices in np.random.default_rng(seed).normal(best.bid_prices, 30, (50, len(best.bid_prices))):
        assert independent_bound(problem, bid_prices) >= problem.margin(best.prices, best.sales) - 1e-6
