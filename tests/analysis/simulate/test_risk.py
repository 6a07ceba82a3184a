import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

import engine
from engine.analysis.simulate import risk
from engine.analysis.simulate.policies import CONTROLLED, FIRST_COME, PLAN, policies
from engine.analysis.simulate.simulation import draw_shoppers, evenly, run, run_resolving
from tests.analysis.hotels import nightly, one_night, random_hotel, random_network, solved, stay
from tests.markets.apartments.buildings import seasonal


def expected_sales(demand, rooms):
    return poisson.sf(np.arange(rooms), demand).sum()


def test_one_night_matches_the_poisson_formulas_in_every_scenario():
    result = engine.simulate(one_night(8), years=3000)  # the plan asks 110, where 8 of the 10 would book
    means = result.percentiles.set_index(["scenario", "policy"])
    chances = result.sell_out.set_index(["scenario", "policy"])["chance"]
    for scenario, (level, elasticities) in risk.SCENARIOS.items():
        for policy, rate in ((PLAN, 110), (FIRST_COME, 100)):
            demand, found = 10 * level * (1 - 2 * elasticities * (rate / 100 - 1)), means.loc[scenario, policy]
            assert found["mean"] == pytest.approx(rate * expected_sales(demand, 8), abs=4 * found["standard_error"])
            assert chances[scenario, policy] == pytest.approx(poisson.sf(7, demand), abs=0.03)
    assert means.loc[(risk.AS_FORECAST, PLAN), ["p10", "p90"]].tolist() == pytest.approx([5 * 110, 8 * 110], abs=111)
    assert result.full_house["chance"].tolist() == chances.tolist()


def test_order_is_random_and_controls_keep_rooms_for_the_better_guest():
    # One room goes to whoever comes first. Three in four are the cheaper guest, whom the controls refuse.
    forecast = [
        stay(demand=demand, rate=rate, segment=str(rate), elasticity=0) for demand, rate in ((30, 40), (10, 200))
    ]
    means = engine.simulate(solved(forecast=forecast, capacity=nightly(1)), 1500, stress=False).percentiles
    assert means["mean"].tolist() == pytest.approx([200, 200, 0.75 * 40 + 0.25 * 200], abs=6)


def test_guests_are_upgraded_at_their_own_rate():
    plan = solved(
        forecast=[stay(demand=60, room_type="Small", elasticity=0)],
        capacity=[*nightly(2, room_type="Small"), *nightly(3, room_type="Large")],
        rooms=[{"room_type": "Small", "upgrade_to": "Large"}],
    )
    result = engine.simulate(plan, 20, stress=False)
    assert set(result.margins["margin"]) == {500}
    assert (result.sell_out["chance"] == 1).all()


def test_a_stay_closed_by_an_override_sells_only_at_the_reference_rates():
    margins = engine.simulate(one_night(8, overrides=[{"closed": True}]), 2, stress=False, resolves=1).percentiles
    assert (margins["mean"] > 0).tolist() == [False, True, True]


@pytest.mark.parametrize("prop", [random_hotel(0), random_hotel(1), random_network(0, 0.3), seasonal(weeks=12)])
def test_no_simulated_night_is_oversold(prop):
    plan = engine.solve(prop)
    problem = plan.market.problem
    busy = risk._truth(problem, 3.0, 1.0)
    most = risk.most_demand(busy)
    for policy in policies(plan):
        left = run(busy, policy.controls, draw_shoppers(most, range(30), 0)).left
        assert -1e-9 <= left.min() < 0.5
        assert (left <= problem.capacity[:, None]).all()
    planned = policies(plan)[0]
    assert (
        run_resolving(busy, planned.controls, planned.replan, evenly(2), draw_shoppers(most, [0], 0)).left.min() > -1e-9
    )


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(2))
def test_the_simulated_margin_approaches_the_planned_one_as_the_hotel_grows(seed):
    shares = []
    for scale, years in ((1, 200), (10, 50), (300, 4)):
        plan = engine.solve(random_hotel(seed, scale))
        means = engine.simulate(plan, years, stress=False).percentiles["mean"]
        shares.append(means[:2].to_numpy() / [plan.summary.margin, plan.summary.baseline_margin])
    assert (np.diff(shares, axis=0) > 0).all()
    assert shares[-1] == pytest.approx(1, abs=0.015)


def test_policies_and_scenarios_meet_the_same_shoppers():
    # With rooms to spare and a contract rate, the three policies are one, and more demand only ever adds bookings.
    result = engine.simulate(solved(forecast=[stay(elasticity=0)], capacity=nightly(500)), 50)
    margins = result.margins.pivot_table("margin", ["scenario", "year"], "policy")
    assert (margins.nunique(axis=1) == 1).all()
    by_demand = margins[PLAN].unstack("scenario")[["Demand 30% lower", risk.AS_FORECAST, "Demand 30% higher"]]
    assert (np.diff(by_demand, axis=1) >= 0).all()
    assert by_demand.nunique().min() > 5
    assert (result.uplift()[["mean", "chance_ahead"]] == 0).all(axis=None)


def test_a_seed_fixes_the_result_however_the_work_is_divided(monkeypatch):
    plan, shares = engine.solve(random_hotel(0)), []
    whole = engine.simulate(plan, 12, seed=5)
    monkeypatch.setattr(risk, "BATCH", 1500)
    batched = engine.simulate(plan, 12, seed=5, stress=False, progress=shares.append)
    pd.testing.assert_frame_equal(batched.margins, whole.margins[: len(batched.margins)])
    pd.testing.assert_frame_equal(batched.sell_out, whole.sell_out[: len(batched.sell_out)])
    assert shares == sorted(shares) and len(shares) > 3 and shares[-1] == 1
    assert not engine.simulate(plan, 12, seed=6, stress=False).margins.equals(batched.margins)


def test_resolving_reprices_for_the_rooms_and_the_time_left():
    # Half the demand is 15 - rate / 10, so two rooms sell at 130.
    controls = policies(one_night(10))[0].replan(0.5, np.array([2.0]))
    assert controls.prices == pytest.approx([130])


def test_resolving_wins_back_margin_when_the_forecast_is_too_low():
    plan = one_night(400, forecast=[stay(demand=400)])
    truth, policy = risk._truth(plan.market.problem, 1.5, 1.0), policies(plan)[0]
    shoppers = draw_shoppers(risk.most_demand(truth), [0], 0)
    fixed = run(truth, policy.controls, shoppers).margin
    assert fixed == pytest.approx([400 * 100])
    assert run_resolving(truth, policy.controls, policy.replan, evenly(5), shoppers).margin > 1.05 * fixed


@pytest.mark.slow
def test_a_network_has_chances_by_resource_only():
    result = engine.simulate(engine.solve(random_network(0, -0.2)), 5, stress=False)
    assert result.full_house is None
    assert result.sell_out["resource"].tolist() == list("abc") * 3


def test_a_forecast_of_nothing_earns_nothing():
    assert set(engine.simulate(one_night(5, forecast=[stay(demand=0)]), 3).margins["margin"]) == {0}


@pytest.mark.slow
def test_the_resort_earns_what_a_separate_prototype_found(shared):
    result = engine.simulate(engine.solve(engine.load(shared / "data/resort")), 30, stress=False)
    means = result.percentiles.set_index("policy")["mean"].to_dict()
    assert means == pytest.approx({PLAN: 5.34e6, CONTROLLED: 4.79e6, FIRST_COME: 4.49e6}, rel=0.01)


@pytest.mark.parametrize("fault", [{"years": 0}, {"years": 2.5}, {"seed": -1}, {"resolves": -1}])
def test_bad_options_are_refused_by_name(fault):
    with pytest.raises(engine.RackrateError, match=f"{next(iter(fault))} must be a whole number"):
        engine.simulate(one_night(5), **fault)


def test_too_many_bookings_are_refused_before_any_are_drawn():
    with pytest.raises(engine.RackrateError, match="too many bookings"):
        engine.simulate(one_night(100, forecast=[stay(demand=9e6)]))


def test_uncertain_demand_adds_its_variance_and_keeps_the_mean():
    margins = engine.simulate(one_night(999), years=3000, stress=False, demand_sd_pct=40).margins
    sold = margins["margin"][margins["policy"] == FIRST_COME] / 100
    assert (sold.mean(), sold.var()) == pytest.approx((10, 10 + 4**2), rel=0.08)


@pytest.mark.slow
def test_a_cancelled_booking_earns_nothing_and_holds_its_room_until_it_goes():
    def sold(rooms):
        result = engine.simulate(one_night(rooms), years=2000, stress=False, cancel_pct=50)
        return result.percentiles.set_index("policy")["mean"][FIRST_COME] / 100

    assert sold(999) == pytest.approx(10, abs=0.25)
    # With no rooms given back, only half of the 4 would be paid for. With none cancelled, nearly all would.
    assert 2.4 < sold(4) < expected_sales(10, 4) - 0.4
    with pytest.raises(engine.RackrateError, match="cancel_pct"):
        engine.simulate(one_night(4), cancel_pct=100)
