import math
import subprocess
import sys

import pandas as pd
import pytest

import engine
from engine.analysis.explain.parts import to_cents
from engine.demos import load_demo
from tests.analysis.hotels import day, inputs, nightly, one_night, random_hotel, random_network, solved, stay
from tests.markets.apartments.buildings import seasonal

AGENCY = {"segment": "All", "elasticity": 2, "cost": 16, "commission_pct": 20, "ceiling_pct": 145}
OVERRIDES = [
    {"segment": "Direct", "date_from": day(1), "date_to": day(1), "rate": 111.5},
    {"segment": "Agency", "nights": 2, "closed": True},
    {"segment": "Contract", "nights": 3, "floor": 160},
]
CASES = {
    "plain": random_hotel,
    "rounded": lambda seed: random_hotel(seed, settings={"round_to": 5}),
    "completed": lambda seed: random_hotel(seed, settings={"complete_nights": 4}),
    "overridden": lambda seed: random_hotel(seed, overrides=OVERRIDES),
    "nightly card": lambda seed: random_hotel(seed, settings={"rate_card": "nightly", "round_to": 1}),
    "substitutes": lambda seed: random_network(seed, 0.4),
    "complements": lambda seed: random_network(seed, -0.4),
}


def amounts(explanation):
    return dict(zip(explanation.parts["label"], explanation.parts["amount"], strict=True))


def assert_adds_up(plan, rows):
    for row in rows:
        explanation, product = engine.explain(plan, row), plan.products.iloc[row]
        parts, reference = explanation.parts, product["reference_rate"]
        assert math.fsum([reference, *parts["amount"]]) == pytest.approx(product["rate"], rel=1e-12)
        assert round(reference, 2) + to_cents(reference, parts["rate"]).sum() == pytest.approx(
            round(product["rate"], 2)
        )
        assert explanation.availability or product["status"] == "open"
        # A sum is easy to force with a remainder. A part may be put down to a rule only where one really applies.
        assert product["rule"] or "rule" not in set(parts["cause"]), parts
        assert plan.inputs.settings.round_to or "rounding" not in set(parts["cause"])


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("case", CASES)
def test_the_parts_sum_to_the_rate(case, seed):
    plan = engine.solve(CASES[case](seed))
    assert_adds_up(plan, range(seed, len(plan.rates), 2))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hotel", "rental-cars"])
def test_the_parts_sum_to_the_rate_in_the_demos(name):
    plan = engine.solve(load_demo(name))
    assert_adds_up(plan, plan.rates.sample(30, random_state=0).index)


def test_the_parts_match_the_hand_calculation():
    # Six rooms sell at 120. Half the null price is 75, and half of 16 / 0.8 is 10. The full night gives the rest.
    explanation = engine.explain(solved(forecast=[stay(nights=2)], capacity=nightly(100, 6), segments=[AGENCY]), 0)
    assert amounts(explanation) == pytest.approx(
        {"Price sensitivity": -25, "Cost and commission": 10, "Scarce: Tue 2 Mar 2027": 35}
    )
    assert explanation.sentence == (
        "The rate is 120.00, 20.00 above its reference, mainly because rooms are in short supply on Tue 2 Mar 2027."
    )
    assert (explanation.availability, explanation.closed_by, explanation.opens_at) == ("", (), None)


def test_a_floor_and_rounding_have_parts_of_their_own():
    plan = one_night(100, {"round_to": 5, "currency": "EUR"}, forecast=[stay(floor=82)])
    explanation = engine.explain(plan, 0)
    assert amounts(explanation) == pytest.approx({"Price sensitivity": -25, "Its own floor": 7, "Rounding": 3})
    assert explanation.sentence.startswith("The rate is 85.00 EUR, 15.00 EUR below")
    assert explanation.sentence.endswith("its own floor holds it there.")


def test_cross_effects_match_the_hand_calculation():
    # Two like products that trade demand act as one with an elasticity of 2 - 1, whose best price is 100.
    plan = solved(
        products=[{"product": name, "demand": 10, "rate": 100, "elasticity": 2} for name in "AB"],
        resources=[{"resource": "r", "capacity": 100}],
        usage=[{"product": name, "resource": "r"} for name in "AB"],
        cross_effects=[{"product": a, "other_product": b, "cross_elasticity": 1} for a, b in ("AB", "BA")],
    )
    assert amounts(engine.explain(plan, 0)) == pytest.approx({"Price sensitivity": -25, "Cross effects": 25}, abs=1e-4)


def test_a_rule_is_named():
    # Alone they would be 75 and 150. Two nights at half the slope weigh as much as one, so they meet halfway.
    forecast = [stay(demand=10, floor=50, ceiling=200), stay(nights=2, demand=10, rate=200, floor=50, ceiling=200)]
    plan = one_night(100, {"rate_card": "nightly"}, forecast=forecast, capacity=nightly(100, 100))
    parts = engine.explain(plan, 0).parts
    assert parts["amount"].tolist() == pytest.approx([-25, 37.5], abs=1e-3)
    assert "one rate for every stay length" in parts["label"].iloc[-1]


def with_members(**more):
    segments = [
        {"segment": "BAR", "elasticity": 1},
        {"segment": "Member", "elasticity": 2, "based_on": "BAR", "discount_pct": 10},
    ]
    forecast = [stay(rate=120, segment=name) for name in ("BAR", "Member")]
    return solved(forecast=forecast, capacity=nightly(50), segments=segments, **more)


def test_a_derived_rate_is_explained_by_its_base():
    explanation = engine.explain(with_members(overrides=[{"segment": "BAR", "rate": 120}]), 1)
    assert explanation.sentence == "The rate is 108.00 because it is 10% off BAR, which an override fixes at 120.00."
    assert amounts(explanation) == pytest.approx({"Rule: 10% off BAR": -12})
    # 20 p - p^2 / 12 + 27 p - 0.135 p^2 peaks at 107.63.
    assert "10% off BAR, which is 107.63" in engine.explain(with_members(), 1).sentence


def test_a_rate_that_is_tied_to_a_fixed_one_names_it():
    plan = with_members(overrides=[{"segment": "Member", "rate": 90}])
    base, derived = (engine.explain(plan, row).sentence for row in (0, 1))
    assert base.startswith("The rate is 100.00 because it is tied by a derived rate (based_on) to Member")
    assert base.endswith("which an override fixes at 90.00.")
    assert "an override holds it there" in derived


def with_a_contract(rate=60, **more):
    """Five rooms sell at 125 on the second night, so its bid price is 2 x 125 - 150 = 100."""
    contract = stay(nights=2, demand=3, rate=rate, segment="Contract", elasticity=0, cost=20, **more)
    return one_night(0, forecast=[contract, stay(1, segment="All")], capacity=nightly(50, 5))


def test_a_closed_stay_names_its_nights_and_the_rate_that_opens_it():
    explanation = engine.explain(with_a_contract(), 0)
    assert (explanation.status, explanation.closed_by) == ("closed", ("Tue 2 Mar 2027",))
    assert explanation.opens_at == pytest.approx(20 + 100 / 2)
    assert "It would open at 70.00, but that is above its contract rate of 60.00." in explanation.availability
    assert explanation.parts.empty
    assert [with_a_contract(rate).rates["sales"][0] > 0 for rate in (69.9, 70.1)] == [False, True]


def test_an_opening_rate_beyond_the_end_of_demand_is_said_to_be():
    plan = one_night(5, forecast=[stay(rate=50, segment="Cheap", elasticity=5), stay(segment="All")])
    explanation = engine.explain(plan, 0)
    assert explanation.opens_at == pytest.approx(100)
    assert "above its ceiling of 65.00 and beyond 60.00, where its demand ends" in explanation.availability


def test_no_rate_opens_a_night_with_no_rooms():
    explanation = engine.explain(one_night(0), 0)
    assert (explanation.closed_by, explanation.opens_at) == (("Mon 1 Mar 2027",), None)
    assert "no rate would open it" in explanation.availability


def test_a_floor_above_the_null_price_is_said_to_sell_nothing():
    explanation = engine.explain(one_night(100, forecast=[stay(floor=160)]), 0)
    assert explanation.availability == "It sells nothing, because its demand ends at 150.00."
    assert "its own floor puts it there" in explanation.sentence


def test_overrides_are_named():
    fixed, closed = (engine.explain(one_night(100, overrides=[row]), 0) for row in ({"rate": 90}, {"closed": True}))
    assert amounts(fixed) == pytest.approx({"Price sensitivity": -25, "Override": 15})
    assert "an override holds it" in fixed.sentence
    assert "closed by an override" in closed.availability
    assert closed.opens_at is None


def test_a_limit_that_comes_from_rounding_is_not_blamed_on_the_hurdle():
    explanation = engine.explain(one_night(7.9, {"round_to": 5}), 0)  # 110.5 rounds to 110, where 8 want a room
    assert "limited to 7.90 of the 8.00 bookings expected: it covers its hurdle" in explanation.availability


def test_a_lease_shows_the_expiration_cap_and_the_weeks_after_the_forecast():
    plan = engine.solve(seasonal(weeks=26, max_expirations_per_month=10))
    rows = plan.rates.index[::5]
    assert_adds_up(plan, rows)
    labels = set(pd.concat([engine.explain(plan, row).parts for row in rows])["label"])
    assert {"Weeks after the forecast", "Scarce: the cap on expirations or the make-ready weeks"} <= labels
    # The building is full until the first move-in, so no unit can be made ready for it.
    assert "no rent would open it" in engine.explain(plan, 0).availability


def test_a_plan_without_rationing_is_explained_too():
    plan = engine.solve(inputs(forecast=[stay(nights=2)], capacity=nightly(100, 6), segments=[AGENCY]), rationing=False)
    assert_adds_up(plan, [0])


@pytest.mark.parametrize("row", [-1, 1, 0.5, "0"])
def test_an_unknown_row_is_refused(row):
    with pytest.raises(engine.RackrateError, match="from 0 to 0"):
        engine.explain(one_night(5), row)


@pytest.mark.slow
def test_the_public_functions_load_the_solver_only_when_used():
    script = "import sys, engine; assert 'cvxpy' not in sys.modules; [getattr(engine, name) for name in engine.__all__]"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
