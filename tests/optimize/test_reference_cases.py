import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.sparse import hstack

import engine
from engine.markets import build_market
from engine.tables import with_settings, with_tables
from tests.optimize.cases import REFERENCE

EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
AIRLINES = ["airline/rm_200_4_1.0_4.0", "airline/rm_200_5_1.2_8.0", "airline/rm_200_8_1.6_4.0"]


@pytest.fixture(scope="module")
def resort(shared):
    return engine.load(shared / "data/resort")


@pytest.mark.slow_cases
@pytest.mark.parametrize("name", EXPECTED)
def test_the_synthetic_cases_margins_are_reached_and_proven(name):
    summary = engine.solve(engine.load(REFERENCE / name)).summary
    assert (summary.margin, summary.status) == (pytest.approx(EXPECTED[name]["margin"], rel=1e-6), "optimal")


@pytest.mark.slow_cases
@pytest.mark.parametrize("name", ["resort", *AIRLINES])
def test_published_margins_are_reached_and_proven(shared, name):
    expected = json.loads((shared / "data/expected.json").read_text())
    summary = engine.solve(engine.load(shared / "data" / name)).summary
    tolerance = {"abs": 0.5} if name in AIRLINES else {"rel": 1e-6}
    assert summary.status == "optimal"
    for figure in {"margin", "baseline_margin"} & set(expected[name]):
        assert getattr(summary, figure) == pytest.approx(expected[name][figure], **tolerance)


@pytest.mark.slow
def test_the_resorts_baseline_agrees_with_the_simplex_method(resort):
    problem = build_market(resort).problem
    columns = np.r_[problem.footprint, problem.usage.shape[1] + np.arange(problem.upgrades.shape[1])]
    rows = hstack([problem.usage, problem.upgrades], format="csc")[:, columns]
    margins = np.r_[problem.unit_margin(problem.reference), np.zeros(problem.upgrades.shape[1])]
    most = [(0, demand) for demand in problem.forecast] + [(0, None)] * problem.upgrades.shape[1]
    best = -linprog(-margins, A_ub=rows, b_ub=problem.capacity, bounds=most).fun
    assert engine.solve(resort).summary.baseline_margin == pytest.approx(best, rel=1e-9)


def test_section_6_gives_meeting_rooms_away_and_rations_them():
    plan = engine.solve(engine.load(REFERENCE / "paper-complements"))
    assert list(plan.rates["rate"]) == pytest.approx([250, 0], abs=1e-6)
    assert list(plan.rates["sales"]) == pytest.approx([250, 6], abs=1e-6)
    assert list(plan.rates["status"]) == ["open", "limited"]
    assert any("Given away" in warning and "Meeting room" in warning for warning in plan.summary.warnings)


def test_section_6_earns_less_without_rationing():
    plan = engine.solve(engine.load(REFERENCE / "paper-complements"), rationing=False)
    assert plan.summary.margin == pytest.approx(EXPECTED["paper-complements"]["margin_without_rationing"], rel=1e-6)
    assert plan.summary.status == "optimal"
    assert list(plan.rates["status"]) == ["open", "open"]


def test_pure_pricing_names_the_resource_that_makes_it_infeasible():
    with pytest.raises(engine.InputError, match=r"infeasible.*R1.*Allow rationing"):
        engine.solve(engine.load(REFERENCE / "substitutes"), rationing=False)


@pytest.mark.slow
def test_the_resort_with_cross_effects_is_within_1_percent_of_its_bound(resort):
    chain = resort.tables["rooms"].dropna(subset="upgrade_to")
    pairs = {
        "room_type": [*chain["room_type"], *chain["upgrade_to"]],
        "other_room_type": [*chain["upgrade_to"], *chain["room_type"]],
    }
    plan = engine.solve(with_tables(resort, cross_effects=pd.DataFrame({**pairs, "cross_elasticity": 0.2})))
    assert plan.summary.gap < 0.01
    assert (plan.products["cross_effect"] != 0).sum() > 1000


@pytest.mark.slow
def test_the_resort_keeps_all_rules_together(resort):
    segments = resort.tables["segments"].copy()
    segments.loc[segments["segment"] == "Offline TA/TO", ["based_on", "discount_pct"]] = ["Direct", 15]
    ruled = with_tables(
        resort, segments=segments, rooms=resort.tables["rooms"].dropna(subset="upgrade_to").assign(min_gap=10)
    )
    plan = engine.solve(
        with_settings(ruled, rate_card="nightly", round_to=1, complete_nights=3, rule_conflicts="widen")
    )

    rates = plan.rates[plan.rates["segment"] != "Corporate"].groupby(["arrival", "segment", "room_type"])["rate"]
    assert (rates.max() - rates.min()).max() < 1e-6
    card = rates.first()
    by_type, by_segment = card.unstack("room_type"), card.unstack("segment")
    for row in ruled.tables["rooms"].itertuples():
        assert (by_type[row.upgrade_to] - by_type[row.room_type]).min() >= 10 - 1e-6
    assert list(by_segment["Offline TA/TO"]) == pytest.approx(list(0.85 * by_segment["Direct"]))
    assert (by_segment[["Direct", "Online TA", "Groups"]] % 1 == 0).all(axis=None)
    assert plan.summary.gap < 0.01
    assert plan.summary.unrestricted_margin > plan.summary.margin


@pytest.mark.slow
def test_the_resort_is_solved_with_widened_bounds_that_fix_derived_rates(resort):
    segments = resort.tables["segments"].copy()
    segments.loc[segments["segment"] == "Offline TA/TO", ["based_on", "discount_pct"]] = ["Online TA", 15]
    plan = engine.solve(with_settings(with_tables(resort, segments=segments), rule_conflicts="widen"))
    card = plan.rates.pivot(index=["arrival", "nights", "room_type"], columns="segment", values="rate")
    both = card[["Offline TA/TO", "Online TA"]].dropna()
    assert list(both["Offline TA/TO"]) == pytest.approx(list(0.85 * both["Online TA"]))
    assert plan.summary.gap < 0.01
