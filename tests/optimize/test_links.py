"""Tied and ordered rates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.markets import build_market
from engine.optimize.links import Links
from engine.optimize.nonconvex.linked_bound import best_rates
from tests.optimize.cases import FIRST, build, hotel_frames, seeds, typed


def test_a_rate_derived_from_a_fixed_one_is_solved():
    prop = typed(
        forecast="arrival,nights,segment,demand,rate; 2027-03-01,1,BAR,10,120; 2027-03-01,1,Member,10,110;"
        "2027-03-01,2,BAR,10,120; 2027-03-01,2,Member,10,110",
        capacity="date,rooms; 2027-03-01,30; 2027-03-02,30",
        segments="segment,elasticity,based_on,discount_pct; BAR,1.2,,; Member,1.2,BAR,10",
        overrides="nights,segment,rate; 1,BAR,143",
    )
    summary = engine.solve(prop).summary
    assert (summary.margin, summary.status) == (pytest.approx(6208.00, abs=0.005), "optimal")  # from SCIP


def test_the_bounds_of_a_fixed_rate_never_cross():
    random = np.random.default_rng(0)
    links = replace(Links.none(600), group=np.arange(600) // 3, scale=random.uniform(0.5, 1, 600))
    prices = links.prices(random.uniform(50, 500, 200))
    assert np.array_equal(*links.bounds(prices, prices))
    assert np.greater(*links.bounds(prices * (1 + 1e-7), prices)).all()


def test_an_order_holds_through_rates_that_are_left_out():
    # r1 >= r0 / 2 + 10 and r3 >= 3 r1 + 1, so r3 >= 1.5 r0 + 31. The path through r2 asks for less: 1.5 r0 + 4.
    edges = {"lower": [0, 1, 0, 2], "upper": [1, 3, 2, 3], "ratio": [0.5, 3, 1.5, 1], "gap": [10, 1, 2, 2]}
    links = replace(Links.none(4), **{name: np.array(values) for name, values in edges.items()})
    ends = links.among(np.array([True, False, False, True]))
    assert [list(getattr(ends, name)) for name in edges] == [[0], [1], [1.5], [31]]


def test_the_linked_bound_is_the_optimum_at_the_optimal_duals():
    prop = typed(
        forecast="arrival,room_type,demand,rate; 2027-03-01,Standard,10,100; 2027-03-01,Suite,10,100",
        capacity="room_type,rooms; Standard,99; Suite,99",
        rooms="room_type,upgrade_to,min_gap; Standard,Suite,20",
    )
    # Each earns p (20 - p / 10): 990 at 90 and at 110, where one more unit of money on the gap would cost 2.
    problem = build_market(prop).problem
    prices, shares = best_rates(problem, problem.links, np.zeros(2), np.array([2.0]))
    assert (list(prices), shares.sum()) == (pytest.approx([90, 110]), pytest.approx(1980))


def ruled_hotel(seed):
    """A derived rate, a hierarchy, fixed rates and a random choice of the other rules, in awkward figures."""
    random, frames = np.random.default_rng(seed), hotel_frames(seed, days=2)
    discount = [np.nan, random.choice([7, 10, 15, 33.3])]
    frames["segments"] = frames["segments"].assign(based_on=[None, "Direct"], discount_pct=discount)
    frames["segments"]["elasticity"] += [random.choice([0, 0.3, 0.3]), 0.3]
    frames["rooms"]["min_gap"] = random.choice([np.nan, 0, 12.7])
    fixed = {
        "arrival": FIRST,
        "segment": "Direct",
        "room_type": "Standard",
        "rate": random.uniform(80, 170, 1).round(1),
    }
    if random.random() < 0.7:
        frames["overrides"] = pd.DataFrame(fixed)
    frames["published"] = frames["forecast"].drop(columns="demand")
    rules = {
        "rate_card": "nightly",
        "longer_stay_costs_more": True,
        "round_to": random.choice([1, 5]),
        "max_move_pct": random.choice([3, 25]),
        "complete_nights": 3,
    }
    chosen = {name: value for name, value in rules.items() if random.random() < 0.4}
    return build(frames, rule_conflicts="widen", time_limit_seconds=0.2, **chosen)


@pytest.mark.slow_cases
@seeds(quick=5, total=12)
def test_a_valid_problem_gets_a_plan_or_a_named_conflict_and_never_a_solver_error(seed):
    try:
        summary = engine.solve(ruled_hotel(seed)).summary
    except engine.InputError as error:
        assert "cannot hold together" in str(error)
    else:
        assert summary.margin <= summary.upper_bound
