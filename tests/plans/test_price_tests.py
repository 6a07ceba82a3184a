from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.analysis.price_tests import prospects
from engine.plans.uplift import uplift
from engine.tables import with_settings, with_tables
from tests.markets.daily.inn import inn
from tests.plans.test_daily import awkward_hotel

FACTS = {"bookings": 100.0, "margin": 12_000.0, "information": 0.0, "weeks": 0.0, "enough": False}


def on_trial(prop, **facts):
    """As if it had been forecast from reservations."""
    return replace(with_settings(prop, price_tests=True), derived={"testing": pd.DataFrame([FACTS | facts])})


def one_night(**tables):
    return inn(forecast="arrival,demand,rate; 2027-03-01,10,100", **tables)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 16))])
def test_a_price_test_never_breaks_a_bound_or_a_rule(seed):
    prop = awkward_hotel(seed)
    prop = on_trial(with_settings(with_tables(prop, overrides=prop.tables["overrides"][:1]), price_test_pct=12))
    settings, nights = prop.settings, engine.solve(prop).nights
    plain = engine.solve(with_settings(prop, price_tests=False)).nights
    assert nights["rate"].equals(plain["rate"]) and plain["tested_rate"].equals(plain["rate"])

    rate, tested = nights["rate"], nights["tested_rate"]
    moved, own = tested != rate, (nights["role"] == "base") & (nights["follows"] < 0)
    assert tested.between(nights["floor"] - 1e-6, nights["ceiling"] + 1e-6)[moved & own].all() or settings.max_move_pct
    assert tested[moved & own].between(settings.lowest_rate or 0, settings.highest_rate or np.inf).all()
    assert ((tested / rate - 1).abs()[own] <= 0.12 + 1e-9).all()
    assert not moved[nights["role"] == "contract"].any()
    overridden = nights["date"][(nights["binds"] == "override") & (nights["role"] != "contract")]
    assert not moved[nights["date"].isin(overridden)].any()
    if settings.round_to:
        assert np.allclose((tested - rate)[own] / settings.round_to, ((tested - rate)[own] / settings.round_to).round())
    if settings.max_move_pct is not None:
        assert (
            (tested / nights["published_rate"] - 1).abs()[moved & own].fillna(0)
            <= np.maximum(
                settings.max_move_pct / 100, (rate / nights["published_rate"] - 1).abs()[moved & own].fillna(0)
            )
            + 1e-9
        ).all()

    derived = nights[nights["binds"] == "derived"]
    leaders = nights.loc[derived["follows"]]
    assert np.allclose(
        derived["tested_rate"], leaders["tested_rate"] * (derived["rate"].to_numpy() / leaders["rate"]), atol=0.02
    )
    by_type = nights[nights["role"] == "base"].pivot(index=["date", "segment"], columns="room_type")
    for room in prop.tables["rooms"].dropna(subset="upgrade_to").itertuples():
        before, after = (
            by_type[name][room.upgrade_to] - by_type[name][room.room_type] for name in ("rate", "tested_rate")
        )
        assert not (after < np.minimum(before, room.min_gap) - 1e-6).any()


def test_a_rate_at_its_ceiling_is_tested_downwards_and_its_step_is_still_even():
    prop = on_trial(with_settings(one_night(), highest_rate=100))
    first = [engine.solve(with_settings(prop, name=name)).nights.iloc[0] for name in "ABCDEF"]
    assert {(night["tested_rate"], round(night["test_step"], 4)) for night in first} == {(95, -0.0256), (100, 0.0256)}


def test_tests_rest_once_they_have_learnt_enough():
    plan = engine.solve(on_trial(one_night(), enough=True))
    assert not plan.nights["test_step"].any() and prospects(plan).state == "resting"


def test_the_cost_and_the_wait_are_known_before_tests_are_on():
    # 95 and 105 each earn 997.50 in place of 1,000. A week's information is 0.85 x 100 x 0.05^2.
    found = prospects(engine.solve(with_settings(on_trial(one_night()), price_tests=False)))
    assert found.state == "off"
    assert (found.cost_share, found.cost_a_month) == pytest.approx((0.0025, 130))
    assert found.weeks_to_go == pytest.approx(1 / 0.3**2 / 0.2125)


def test_without_reservations_the_setting_says_that_it_does_nothing():
    plan = engine.solve(with_settings(one_night(), price_tests=True))
    assert not plan.nights["test_step"].any() and any("does nothing" in text for text in plan.summary.warnings)


def test_uplift_is_a_range_over_the_elasticitys_interval():
    # At 2, the rate is 75 and sells 15. It would sell 12.5 at an elasticity of 1, and 17.5 at 3.
    prop = one_night(segments="segment,elasticity; Direct,2")
    segment = prop.tables["forecast"]["segment"].iloc[0]
    prop = with_tables(prop, segments=pd.DataFrame({"segment": [segment], "elasticity": [2]}))
    known = {"segment": segment, "used": 2, "low": 1, "high": 3, "least": 1, "most": 3, "too_early": False}
    gain = uplift(engine.solve(replace(prop, derived={"elasticities": pd.DataFrame([known])})))
    assert (gain.expected, gain.low, gain.high, gain.guessed) == pytest.approx((125, -62.5, 312.5, False))
    assert uplift(engine.solve(prop)).guessed


def test_a_night_that_may_fill_is_priced_for_its_expected_sales():
    # Demand at 100 just meets the 25 rooms. Its spread is 5, so 0.65 x 5 rooms are not counted on: 13% dearer.
    prop = inn(forecast="arrival,demand,rate; 2027-03-01,25,100", capacity="rooms; 25")
    outlook = {"date": pd.Timestamp("2027-03-01"), "to_come": 25, "to_come_sd": 5, "cancellations_sd": 0}
    prop = replace(prop, derived={"nights": pd.DataFrame([outlook])})
    plan, certain = engine.solve(prop), engine.solve(with_settings(prop, price_for_chance=False))
    assert (plan.products["rate"].item(), certain.products["rate"].item()) == pytest.approx((113, 100), abs=0.01)
    assert plan.summary.upper_bound >= certain.summary.margin - 1e-6


def test_the_move_limit_counts_from_the_tested_rate_that_guests_last_saw():
    # 100 was on sale at 96. It may rise to 110, but guests may not be asked more than 96 x 1.1.
    prop = inn(
        {"max_move_pct": 10, "round_to": 1},
        forecast="arrival,demand,rate; 2027-03-01,10,130",
        published_nights="date,rate; 2027-03-01,100",
        rates_on_sale="since,date,rate,step; 2027-02-28,2027-03-01,100,-0.04",
    )
    nights = [engine.solve(with_settings(on_trial(prop), name=name)).nights.iloc[0] for name in "ABCDEF"]
    assert {(night["rate"], night["tested_rate"]) for night in nights} == {(110, 105)}
