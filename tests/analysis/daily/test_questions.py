"""Curves, changes, guardrails, groups, figures and simulations on a daily card, against figures worked by hand."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Group
from engine.analysis import NIGHT_CAUSES, PLAN, NightCurve, night_changes, night_row
from engine.analysis.explain.mixed_inputs import CAUSES
from engine.analysis.performance import earnings_by_day
from tests.analysis.daily.test_night_explanation import DAILY, published, segment
from tests.analysis.hotels import day, nightly, one_night, solved, stay


def stored(plan):
    return pickle.loads(pickle.dumps(plan))


def test_a_nights_curve_counts_every_stay_that_pays_or_follows_its_rate():
    segments = [segment(), {"segment": "Agency", "elasticity": 2, "based_on": "All", "discount_pct": 20}]
    forecast = [stay(nights=2, segment="All"), stay(rate=80, segment="Agency")]
    plan = solved(DAILY, forecast=forecast, capacity=nightly(99, 99), segments=segments)
    points = NightCurve.on(stored(plan), night_row(plan, day(0), "Agency")).at([75, 95])
    # At 95 the long stay averages 85 and keeps 13 guests. The agency's rate is 76, with 11.
    assert list(points["demand"]) == pytest.approx([30, 24])
    assert points["revenue"][1] == pytest.approx(13 * 170 + 11 * 76)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("change", "moves"),
    [
        ({"capacity": nightly(10, booked=4)}, {"on_the_books": 20}),
        ({"forecast": [stay(demand=20)]}, {"forecast": 25}),
        # The rate is 150 - 50 x rooms / forecast: the books add 20 or 10, and the forecast 15 or 25.
        ({"capacity": nightly(10, booked=4), "forecast": [stay(demand=20)]}, {"on_the_books": 15, "forecast": 20}),
        ({"segments": [segment(elasticity=0.5)]}, {"elasticities": 50}),
        ({"segments": [segment(floor_pct=110)]}, {"rules": 10}),
        ({"overrides": [{"change_pct": 10}]}, {"overrides": 10}),
        ({"capacity": nightly(9.6), "published_nights": published(100)}, {"on_the_books": 2, "holding": -2}),
    ],
)
def test_a_nights_move_goes_to_its_cause(change, moves):
    before, after = stored(one_night(10, DAILY)), stored(one_night(10, DAILY, **change))
    found = night_changes(before, after).iloc[0][list(NIGHT_CAUSES)].to_dict()
    assert found == pytest.approx(dict.fromkeys(NIGHT_CAUSES, 0) | moves, abs=0.02)


def test_a_stays_move_is_the_mean_of_its_nights():
    rows = {"forecast": [stay(nights=2)], "capacity": nightly(99, 99), "segments": [segment()]}
    after = solved(DAILY, **rows, overrides=[{"date_from": day(1), "date_to": day(1), "change_amount": 30}])
    move = engine.explain_changes(solved(DAILY, **rows), after).iloc[0]
    assert list(move[["before", *CAUSES, "after"]]) == pytest.approx([75, 0, 0, 0, 15, 90], abs=0.01)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("settings", "more", "guardrail", "gain"),  # the margin is 1,125 - (rate - 75)² / 5
    [
        ({"round_to": 10}, {"segments": [segment(floor_pct=90)]}, "Floor", 25),
        ({"lowest_rate": 100}, {}, "Lowest rate", 45),
        ({"max_move_pct": 10}, {"published_nights": published(100)}, "Move limit", 25),
        ({}, {"overrides": [{"change_pct": 20}]}, "Override: +20%", 45),
        ({}, {"overrides": [{"min_nights": 2}]}, "Override: minimum stay of 2", 1125),
    ],
)
def test_a_guardrail_costs_what_relaxing_it_brings(settings, more, guardrail, gain):
    [found] = engine.guardrail_costs(stored(one_night(99, DAILY | settings, **more))).to_dict("records")
    assert (found["guardrail"], found["gain"]) == (guardrail, pytest.approx(gain, abs=0.1))


def test_displacement_has_no_noise_from_holding_or_rounding():
    plan = stored(one_night(8, DAILY | {"round_to": 7}, published_nights=published(112)))
    quote = engine.quote_group(plan, Group(day(0), 1, 4))
    assert quote.displaced_margin == pytest.approx(8 * 110 - 4 * 130, abs=0.01)


def test_stays_far_from_a_group_keep_their_rooms():
    forecast = [stay(), stay(30), stay(1)]
    plan = solved(DAILY, forecast=forecast, capacity=nightly(*[8] * 31), segments=[segment()])
    dates = engine.nearby_dates(plan, Group(day(1), 1, 4), days=1).set_index("shift")
    assert dates["displaced_margin"].to_dict() == pytest.approx({-1: 360, 0: 360, 1: 0}, abs=0.01)


@pytest.mark.slow_cases
@pytest.mark.parametrize("card", ["daily", "by_stay"])
@pytest.mark.parametrize(
    ("rooms", "settings", "group", "rate", "words"),
    [
        (99, {}, {}, 68, "75.00, less an assumed group discount, 10%"),
        (99, {}, {"discount_pct": 20}, 60, "less your discount, 20%"),
        (99, {"lowest_rate": 72}, {}, 72, "the floor"),
        (8, {}, {"cost": 30.5}, 121, "the break-even rate"),
    ],
)
def test_the_rate_to_quote(card, rooms, settings, group, rate, words):
    quote = engine.quote_group(one_night(rooms, {"rate_card": card, **settings}), Group(day(0), 1, 4, **group))
    assert quote.recommended_rate == rate
    assert words in quote.reason
    assert [note.subject for note in quote.notes] == ["break_even_rate" if "cost" in group else "cost"]


def test_the_group_discount_is_the_hotels_own():
    forecast = [stay(segment="All"), stay(demand=2, rate=80, segment="Groups")]
    quote = engine.quote_group(one_night(99, DAILY, forecast=forecast), Group(day(0), 1, 4))
    assert (quote.recommended_rate, quote.public_rate) == (60, 75)


def test_money_falls_on_each_night_at_its_own_rate():
    overrides = [{"date_from": day(n), "date_to": day(n), "rate": rate} for n, rate in enumerate([140, 60])]
    plan = solved(DAILY, forecast=[stay(nights=2), stay(1, demand=0)], capacity=nightly(99, 99), overrides=overrides)
    assert list(earnings_by_day(plan)["revenue"]) == pytest.approx([1400, 600])


def test_simulated_guests_meet_restrictions_and_no_booking_limits():
    # The plan takes 2 of the 4 single nights, but the card cannot stop the others. The long stay is closed.
    rows = {"forecast": [stay(demand=4), stay(1, 2)], "segments": [{"segment": "All", "elasticity": 0}]}
    closed = [{"date_from": day(2), "date_to": day(2), "closed": True}]
    plan = solved(DAILY, **rows, capacity=nightly(99, 99, 99), overrides=closed)
    plan = replace(plan, products=plan.products.assign(sales=[2.0, 0.0]))
    margins = engine.simulate(plan, 400, stress=False).percentiles.set_index("policy")["mean"]
    assert margins[PLAN] == pytest.approx(400, abs=30)


def test_resolving_keeps_reference_rates_at_the_reference():
    plan = one_night(99, DAILY)
    once, again = (engine.simulate(plan, 2, stress=False, resolves=count).margins for count in (0, 1))
    assert np.all(again["margin"][again["policy"] != PLAN] % 100 == 0)
    assert np.allclose(again["margin"][once["policy"] == PLAN] % 75, 0)


def test_a_group_cannot_have_the_reserve_for_nothing():
    plan = one_night(10, DAILY)
    daily = plan.market.daily
    vars(plan)["market"] = replace(plan.market, daily=replace(daily, card=replace(daily.card, reserve=2.0)))
    assert engine.quote_group(plan, Group(day(0), 1, 2)).displaced_margin == pytest.approx(8 * 110 - 6 * 120, abs=0.01)
