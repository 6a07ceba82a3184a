from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.markets import build_market
from engine.optimize.certificate import independent_bound, violations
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
