"""Small properties that once got a wrong rate. Each folder in `faults` has one."""

from pathlib import Path

import pytest

import engine
from engine import tables
from tests.optimize.cases import typed

ONE_NIGHT = {"forecast": "arrival,demand,rate; 2027-03-01,100,100", "capacity": "rooms; 50"}


def load(name):
    return tables.load(Path(__file__).parent / "faults" / name)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("name", "rates"),
    [
        ("cap-raises-contract", [90, 156]),
        ("floor-override-lifts-move-limit", [105, 105]),
        ("filled-breaks-move-limit", [100, 100, 120, 120]),
        ("nearest-rounding-loses", [110]),
    ],
)
def test_the_rates_are_right(name, rates):
    assert sorted(engine.solve(load(name)).rates["rate"]) == pytest.approx(rates)


@pytest.mark.parametrize(("name", "margin"), [("cap-raises-contract", 5778), ("derived-fixed-rate", 6208)])
def test_the_margin_is_right(name, margin):
    assert engine.solve(load(name)).summary.margin == pytest.approx(margin, abs=0.01)


def test_stays_over_a_full_night_are_closed():
    assert engine.solve(load("sold-out-exported-open")).rates["status"].tolist() == ["open", *["closed"] * 3]


def test_a_product_of_a_network_is_closed_when_a_resource_has_nothing():
    network = {"resources": "resource,capacity; deck,0", "usage": "product,resource; car,deck"}
    assert engine.solve(typed(products="product,demand,rate; car,0,50", **network)).rates["status"][0] == "closed"


@pytest.mark.parametrize(("limit", "rate", "warned"), [(10, 99, True), (11, 109, False)])
def test_a_rate_that_rounding_and_the_move_limit_freeze_is_warned_of(limit, rate, warned):
    plan = engine.solve(tables.with_settings(load("rounding-freezes-rate"), max_move_pct=limit))
    assert plan.rates["rate"][0] == rate
    assert any("round_ending" in text and "max_move_pct" in text for text in plan.summary.warnings) == warned


def test_a_derived_rate_is_explained_by_its_base():
    assert (
        "10% off BAR, which an override fixes at 120"
        in engine.explain(engine.solve(load("derived-explanation")), 1).sentence
    )


@pytest.mark.parametrize(
    ("overrides", "rate"),
    [
        ("110,,,; ,,300,", 110),
        (",,115,; ,,300,2027-03-01", 115),
        (",,115,; ,,300,", 118),  # with the same scope the later ceiling replaces it, and the move limit holds
        (",120,,", 120),
    ],
)
def test_an_override_moves_a_rate_no_further_than_it_must(overrides, rate):
    published = "arrival,rate; 2027-03-01,100"
    prop = typed(
        {"max_move_pct": 18}, overrides=f"rate,floor,ceiling,date_from; {overrides}", published=published, **ONE_NIGHT
    )
    assert engine.solve(prop).rates["rate"][0] == pytest.approx(rate)


def test_widening_stops_at_a_bound_in_money_that_the_move_limit_hid():
    # A must be 40 below B, which is fixed at 120, and has a floor of its own at 85.
    prop = typed(
        {"max_move_pct": 5, "rule_conflicts": "widen"},
        forecast="arrival,room_type,demand,rate,floor; 2027-03-01,A,10,100,85; 2027-03-01,B,10,120,",
        capacity="room_type,rooms; A,99; B,99",
        rooms="room_type,upgrade_to,min_gap; A,B,40",
        overrides="room_type,rate; B,120",
        published="arrival,room_type,rate; 2027-03-01,A,100",
    )
    with pytest.raises(engine.InputError, match=r"floor of 85.00 .*its own floor"):
        engine.solve(prop)


def test_a_filled_rate_passes_its_move_limit_only_for_a_rule_and_says_so():
    prop = load("filled-breaks-move-limit")
    overrides = typed(overrides="nights,room_type,rate; 2,Room,130", **ONE_NIGHT).tables["overrides"]
    plan = engine.solve(tables.with_tables(prop, overrides=overrides.assign(room_type="A")))
    assert plan.rates["rate"].tolist() == [100, 120, 130, 150]
    assert any("max_move_pct" in text and "1 filled rate" in text for text in plan.summary.warnings)
