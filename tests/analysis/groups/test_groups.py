from dataclasses import replace

import pytest

import engine
from engine import Group, tables
from tests.analysis.hotels import day, nightly, one_night, random_hotel, random_network, solved, stay

MONDAY = day(0).date()


def with_booked(prop, night, nights, room_type, rooms):
    capacity = prop.tables["capacity"]
    block = capacity["date"].between(day(night), day(night + nights - 1)) & (capacity["room_type"] == room_type)
    return engine.solve(tables.with_tables(prop, capacity=capacity.assign(booked=rooms * block)))


@pytest.mark.parametrize("settings", [{}, {"round_to": 7}])
def test_a_quote_matches_the_hand_calculation_whatever_the_rounding(settings):
    # Ten rooms earn 10 x 100, with a bid price of 50. Six earn 6 x 120.
    group = Group(MONDAY, 1, 4, cost=10, commission_pct=20, other_spend=200, other_margin_pct=40)
    quote = engine.quote_group(one_night(10, settings), group)
    assert (quote.displaced_margin, quote.bid_price_estimate) == pytest.approx((280, 200))
    assert quote.break_even_rate == pytest.approx((280 + 40 - 80) / (4 * 0.8))
    assert (quote.gain(75), quote.gain(100)) == pytest.approx((0, 80), abs=1e-4)
    assert quote.displaced.iloc[0].tolist() == ["All", pytest.approx(4), pytest.approx(4), pytest.approx(280)]


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(8))
def test_one_rooms_break_even_lies_within_the_valid_bid_prices(seed):
    """Margin is concave in rooms, so the room is worth at least the bid price with it and at most that without it."""
    prop, night, room_type = random_hotel(seed), seed % 4, ("Small", "Large")[seed // 4]
    plans = engine.solve(prop), with_booked(prop, night, 1, room_type, 1)
    low, high = (plan.bid_prices.set_index(["date", "room_type"])["bid_price"][day(night), room_type] for plan in plans)
    quote = engine.quote_group(plans[0], Group(day(night).date(), 1, 1, room_type, cost=0))
    assert low - 1e-3 <= quote.break_even_rate <= high + 1e-3


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(4))
def test_a_block_displaces_what_booking_it_would_lose(seed):
    prop = random_hotel(seed)
    plan = engine.solve(prop)
    rooms = int(plan.bid_prices.query("room_type == 'Small'")["available"][1:3].min()) + 2  # so some are upgraded
    quote = engine.quote_group(plan, Group(day(1).date(), 2, rooms, "Small"))
    lost = plan.summary.margin - with_booked(prop, 1, 2, "Small", rooms).summary.margin
    assert (quote.displaced_margin, quote.displaced["margin"].sum()) == pytest.approx((lost, lost), abs=0.02)
    assert quote.displaced_margin > quote.bid_price_estimate
    assert quote.nights["upgraded"].max() == 2
    assert quote.group.cost == pytest.approx(15)


def test_a_block_in_spare_rooms_displaces_nobody():
    plan = one_night(100)
    quote = engine.quote_group(plan, Group(MONDAY, 1, 50, cost=12))
    assert (quote.displaced_margin, quote.break_even_rate, len(quote.displaced)) == (0, 12, 0)
    assert engine.quote_group(plan, Group(MONDAY, 1, 50, cost=12, other_spend=5000)).break_even_rate == 0


def test_a_block_that_does_not_fit_says_where_and_how_many_would():
    plan = one_night(0, forecast=[stay(nights=2)], capacity=nightly(20, 8))
    with pytest.raises(engine.RackrateError, match=r"Tue 2 Mar 2027 has 8\. Ask for 8 or fewer"):
        engine.quote_group(plan, Group(MONDAY, 2, 9))
    with pytest.raises(engine.RackrateError, match="no Room rooms on Wed 3 Mar 2027"):
        engine.quote_group(plan, Group(MONDAY, 3, 1))
    whole = engine.quote_group(plan, Group(MONDAY, 2, 8))
    assert whole.displaced_margin == pytest.approx(plan.summary.margin)
    assert "no arrivals after Mon 1 Mar 2027" in whole.warnings[0]


def test_nearby_dates_are_ranked_and_those_that_cannot_take_the_block_left_out():
    plan = one_night(0, forecast=[stay(night) for night in range(4)], capacity=nightly(14, 10, 3, 100, 100))
    dates = engine.nearby_dates(plan, Group(day(1).date(), 1, 4))
    assert dates["shift"].tolist() == [2, -1, 0]
    assert dates["displaced_margin"].tolist() == pytest.approx([0, 14 * 80 - 10 * 100, 280])


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    "fault",
    [
        {"arrival": "Monday"},
        {"nights": 0},
        {"nights": 1.5},
        {"rooms": -1},
        {"rooms": 2.5},
        {"room_type": "Attic"},
        {"cost": float("nan")},
        {"commission_pct": 100},
        {"other_spend": -1},
        {"other_margin_pct": 101},
    ],
)
def test_a_bad_group_is_refused_by_name(fault):
    with pytest.raises(engine.RackrateError, match=f"group's {next(iter(fault))} must"):
        engine.quote_group(solved(forecast=[stay()], capacity=nightly(5)), replace(Group(MONDAY, 1, 1), **fault))


def test_only_hotels_are_quoted():
    with pytest.raises(engine.RackrateError, match="for hotels"):
        engine.quote_group(engine.solve(random_network(0)), Group(MONDAY, 1, 1))
