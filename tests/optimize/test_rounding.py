import numpy as np
import pytest

import engine
from engine.markets import build_market
from engine.optimize import rounding
from engine.optimize.certificate import violations
from engine.optimize.links import Grid
from engine.optimize.solve import solve_problem
from tests.optimize.cases import build, hotel_frames, network_frames, typed


def one_night(demand, rooms):
    return typed({"round_to": 10}, forecast=f"arrival,demand,rate; 2027-03-01,{demand},100", capacity=f"rooms; {rooms}")


def test_a_full_night_rounds_up_although_down_is_nearer():
    # 104 (2 - p / 100) guests fill 100 rooms at 103.85. At 100 they earn 10,000, and at 110, 93.6 x 110.
    plan = engine.solve(one_night(104, 100))
    assert (plan.rates.rate[0], plan.summary.margin) == (110, pytest.approx(10296))


@pytest.mark.parametrize("demand", [100.5, 101, 102, 107, 112, 113, 118, 126])
def test_one_rate_takes_the_best_round_figure(demand):
    best = max(rate * min(demand * (2 - rate / 100), 100) for rate in range(70, 131, 10))
    assert engine.solve(one_night(demand, 100)).summary.margin == pytest.approx(best)


def test_rates_in_a_tight_hierarchy_round_up_together():
    # Both types fill at 103.85 and 113.85. Standard alone cannot go to 110, and both gain by going up.
    prop = typed(
        {"round_to": 10},
        forecast="arrival,room_type,demand,rate; 2027-03-01,Standard,104,100; 2027-03-01,Suite,103.6,110",
        capacity="room_type,rooms; Standard,100; Suite,100",
        rooms="room_type,upgrade_to,min_gap; Standard,Suite,10",
    )
    plan = engine.solve(prop)
    assert list(plan.rates.rate) == [110, 120]
    assert plan.summary.margin == pytest.approx(10296 + 120 * 103.6 * (2 - 120 / 110))


def test_a_derived_rate_counts_in_its_bases_rounding():
    prop = typed(
        {"round_to": 10},
        forecast="arrival,segment,demand,rate; 2027-03-01,BAR,52,100; 2027-03-01,Member,52,90",
        capacity="rooms; 100",
        segments="segment,based_on,discount_pct; BAR,,; Member,BAR,10",
    )
    # 100 and 90 earn 52 x 100 + 48 x 90 = 9,520. 110 and 99 sell 46.8 each.
    plan = engine.solve(prop)
    assert list(plan.rates.rate) == pytest.approx([110, 99])
    assert plan.summary.margin == pytest.approx(46.8 * 209)


@pytest.mark.slow
def test_rounding_never_earns_less_than_the_nearest_figures_and_often_more(monkeypatch):
    cases = [hotel_frames(seed, days=4, even=True) for seed in range(10)] + [network_frames(seed) for seed in range(4)]
    problems = [build_market(build(frames)).problem for frames in cases]
    solutions = [solve_problem(problem, time_limit=0) for problem in problems]

    def margins():
        for problem, solution in zip(problems, solutions, strict=True):
            rounded = rounding.round_solution(problem, solution, Grid(10.0))
            assert violations(problem, rounded) == []
            assert np.abs(rounded.prices - solution.prices).max() < 10 + 1e-6
            yield problem.margin(rounded.prices, rounded.sales)

    chosen = np.array(list(margins()))
    monkeypatch.setattr(rounding, "better_neighbours", lambda problem, plan, down, up: [down < 0, up < 0])
    gains = chosen - list(margins())
    assert gains.min() >= 0
    assert np.sum(gains > 1) >= 3


def test_a_poor_choice_of_neighbours_is_dropped(monkeypatch):
    monkeypatch.setattr(rounding, "better_neighbours", lambda problem, plan, down, up: [down > 0, up < 0])
    assert engine.solve(one_night(108, 100)).rates.rate[0] == 110


def test_a_substitute_is_not_rounded_past_its_null_price():
    # A is priced to where its own demand ends, at 127, because that sends B more than A loses.
    prop = typed(
        {"round_to": 10},
        products="product,demand,rate,elasticity,floor,ceiling; A,1,100,3.7,50,200; B,100,100,1,50,200",
        resources="resource,capacity; R,1000",
        usage="product,resource; A,R; B,R",
        cross_effects="product,other_product,cross_elasticity; B,A,0.3",
    )
    assert engine.solve(prop).rates.rate[0] == 120
