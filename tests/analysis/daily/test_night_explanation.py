import pickle

import numpy as np
import pytest

import engine
from engine.analysis import explain_night, night_reasons, night_row, public_rate
from engine.errors import UsageError
from tests.analysis.hotels import day, nightly, one_night, random_hotel, solved, stay

DAILY = {"rate_card": "daily"}


def steps(explanation):
    return explanation.parts.groupby("cause")["amount"].sum().round(1).loc[lambda amounts: amounts != 0].to_dict()


def reason(plan, number=0, *names):
    return night_reasons(plan)[night_row(plan, day(number), *names)]


def segment(**more):
    return {"segment": "All", "elasticity": 2, "floor_pct": 0, "ceiling_pct": 200, **more}


def test_one_night_has_the_textbook_steps():
    # 10 rooms clear at 100. Then 100 = (150 + (20 + hurdle) / 0.8) / 2, so the hurdle is 20.
    plan = one_night(10, DAILY, segments=[segment(cost=20, commission_pct=20)])
    assert steps(explain_night(plan, day(0))) == {"sensitivity": -25, "cost": 12.5, "scarcity": 12.5}
    assert reason(plan) == "Likely to sell out"


def test_a_derived_segment_counts_by_its_response_to_the_base_rate():
    # Margin is r (30 - r / 5) + 0.8 r (20 - 0.8 r / 8), which peaks at 46 / 0.56 = 82.14.
    segments = [segment(), {"segment": "Agency", "elasticity": 1, "based_on": "All", "discount_pct": 20}]
    forecast = [stay(segment="All"), stay(rate=80, segment="Agency")]
    plan = solved(DAILY, forecast=forecast, capacity=nightly(100), segments=segments)
    assert public_rate(plan) == ("All", "Room")
    assert steps(explain_night(plan, day(0))) == {"sensitivity": -17.9}
    assert list(explain_night(plan, day(0), "Agency").parts["label"]) == ["20% off All"]
    assert (reason(plan), reason(plan, 0, "Agency")) == ("Soft demand", "Follows All")


def test_a_full_night_lifts_its_neighbour_and_names_its_event():
    events = [{"name": "Fair", "date_from": day(0), "date_to": day(0)}]
    plan = solved(DAILY, forecast=[stay(nights=2)], capacity=nightly(5, 50), segments=[segment()], events=events)
    # The stay clears at 125 a night, with a hurdle of 200, which the two nights share.
    assert steps(explain_night(plan, day(0))) == {"sensitivity": -25, "scarcity": 100, "neighbours": -50}
    assert steps(explain_night(plan, day(1))) == {"sensitivity": -25, "neighbours": 50}
    assert steps(engine.explain(plan, 0)) == {"sensitivity": -25, "scarcity": 50}
    assert (reason(plan), reason(plan, 1)) == ("Fair: likely to sell out", "Stronger nights nearby")


def published(rate):
    return [{"date": day(0), "segment": "All", "room_type": "Room", "rate": rate}]


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("settings", "more", "label", "rate", "words"),
    [
        ({}, {"segments": [segment(floor_pct=90)]}, "Segment's floor", 90, "Soft demand, at your floor"),
        ({"lowest_rate": 85}, {}, "Your lowest rate", 85, "Soft demand, at your floor"),
        ({"highest_rate": 60}, {}, "Your highest rate", 60, "Soft demand, at your ceiling"),
        ({"max_move_pct": 10}, {"published_nights": published(100)}, "Move limit", 90, "falling at your move limit"),
        ({}, {"published_nights": published(77)}, "Held at the published rate", 77, "not worth changing"),
        ({"round_to": 8}, {}, "Rounding", 72, "Soft demand"),
        ({}, {"overrides": [{"rate": 120}]}, "Override", 120, "Your override"),
        ({}, {"overrides": [{"change_pct": 20}]}, "Override", 90, "Your override"),
        ({}, {"segments": [{"segment": "All", "contract_rate": 60}]}, "Contract rate", 60, "Contract rate"),
    ],
)
def test_the_last_step_names_what_sets_the_rate(settings, more, label, rate, words):
    plan = one_night(100, DAILY | settings, **more)
    assert tuple(explain_night(plan, day(0)).parts.iloc[-1][["label", "rate"]]) == (label, rate)
    assert words in reason(plan)


@pytest.mark.parametrize(("rule", "cause"), [({"min_gap": 40}, "order"), ({}, "supplement")])
def test_room_types_that_are_tied(rule, cause):
    rooms = [{"room_type": "Small", "upgrade_to": "Large", **rule}]
    rooms += [] if rule else [{"room_type": "Large", "supplement": 40}]
    forecast = [stay(room_type=name) for name in ("Small", "Large")]
    capacity = nightly(50, room_type="Small") + nightly(50, room_type="Large")
    plan = solved(DAILY, forecast=forecast, capacity=capacity, segments=[segment()], rooms=rooms)
    # Two equal markets that want 75 sit 20 either side of it.
    assert tuple(explain_night(plan, day(0), "All", "Large").parts.iloc[-1][["cause", "rate"]]) == (cause, 95)
    small = steps(explain_night(plan, day(0), "All", "Small"))
    assert small == {"sensitivity": -25, "order" if rule else "followers": -20}


@pytest.mark.parametrize("card", ["daily", "by_stay"])
def test_the_competitors_weight_is_a_step(card):
    shop = [{"date": day(number), "competitor": "Rival", "rate": rate} for number, rate in enumerate([120, 100, 100])]
    rows = {"forecast": [stay(number) for number in range(3)], "capacity": nightly(99, 99, 99), "competitors": shop}
    explanation = engine.explain(solved({"rate_card": card, "competitor_weight_pct": 50}, **rows), 0)
    assert explanation.reference_rate == pytest.approx(100)
    assert steps(explanation) == {"competitors": 10}


def test_a_minimum_stay_is_explained_by_what_it_turns_away():
    forecast = [stay(0, 1, 10), stay(0, 2, 20)]
    plan = solved(DAILY, forecast=forecast, capacity=nightly(10, 50), segments=[{"segment": "All", "elasticity": 0}])
    night = explain_night(plan, day(0))
    assert night.status == "restricted"
    assert "shorter stays from this night would earn 100.00 on average, and their rooms are worth 200.00" in (
        night.availability
    )
    assert engine.explain(plan, 0).closed_by == ("Mon 1 Mar 2027",)
    assert engine.explain(plan, 1).closed_by == ()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_every_stay_of_a_stored_plan_adds_up(seed):
    plan = pickle.loads(pickle.dumps(engine.solve(random_hotel(seed, settings=DAILY | {"round_to": 1}))))
    for row in range(seed, len(plan.rates), 23):
        explanation = engine.explain(plan, row)
        assert explanation.reference_rate + explanation.parts["amount"].sum() == pytest.approx(plan.rates["rate"][row])
        assert bool(explanation.closed_by) == (plan.rates["status"][row] == "closed")
    assert np.all(night_reasons(plan).str.len() > 0)
    assert "market" not in vars(plan)


def test_a_night_that_is_not_on_the_card_is_refused():
    with pytest.raises(UsageError, match="no rate for All, Room on Sun 28 Feb"):
        explain_night(one_night(10, DAILY), day(-1))
