"""Hotels small enough to price by hand. With elasticity 1, demand is d0 (2 - p / rate)."""

from datetime import date

import pytest

import engine
from engine.tables import with_settings
from tests.optimize.cases import typed

TEN_GUESTS = "arrival,demand,rate; 2027-03-01,10,100"


def solved(settings=None, **tables):
    return engine.solve(typed(settings, **tables))


def row(plan, position=0):
    return plan.rates.iloc[position][["rate", "demand", "sales", "status", "hurdle"]].tolist()


@pytest.mark.parametrize(
    ("rooms", "expected"),
    [
        (50, [100, 10, 10, "open", 0]),
        (10, [100, 10, 10, "open", 0]),
        (8, [120, 8, 8, "open", 40]),
        (7, [130, 7, 7, "open", 60]),  # anything from 60 to 130 is valid
        (5, [130, 7, 5, "limited", 130]),
        (0, [130, 7, 0, "closed", 130]),
    ],
)
def test_the_rate_rises_to_the_ceiling_before_demand_is_denied(rooms, expected):
    assert row(solved(forecast=TEN_GUESTS, capacity=f"rooms; {rooms}")) == pytest.approx(expected, abs=1e-7)


def test_cost_and_commission_raise_the_rate():
    plan = solved(
        forecast="arrival,nights,demand,rate; 2027-03-01,2,10,100",
        capacity="rooms; 50",
        segments="segment,elasticity,cost,commission_pct; All,-2,24,20",
    )
    # Null price 150; (150 + 24 / 0.8) / 2 = 90; demand 12; 2 nights at 0.8 x 90 - 24.
    assert row(plan) == pytest.approx([90, 12, 12, "open", 0])
    assert (plan.summary.revenue, plan.summary.margin, plan.summary.baseline_margin) == pytest.approx(
        (2160, 1152, 1120)
    )


def test_the_baseline_counts_only_guests_who_fit_and_takes_the_best():
    plan = solved(forecast="arrival,segment,demand,rate; 2027-03-01,A,10,100; 2027-03-01,B,3,200", capacity="rooms; 5")
    assert plan.summary.baseline_margin == pytest.approx(3 * 200 + 2 * 100)


def test_a_contract_rate_stays_and_is_limited():
    plan = solved(forecast=TEN_GUESTS, capacity="rooms; 4", segments="segment,elasticity,floor_pct; All,0,110")
    assert row(plan) == pytest.approx([100, 10, 4, "limited", 100])


def test_the_most_specific_segment_row_applies_and_a_forecast_row_beats_it():
    plan = solved(
        {"as_of": "2027-02-27"},
        forecast="arrival,demand,rate,elasticity; 2027-03-01,1,100,; 2027-03-02,1,100,; 2027-03-03,1,100,1.25",
        capacity="rooms; 50",
        segments="segment,days_left_from,days_left_to,elasticity; All,,,2; All,0,2,0.8",
    )
    assert list(plan.rates.rate) == pytest.approx([112.5, 75, 90])


def test_a_forecast_of_0_is_priced_from_the_hurdle():
    plan = solved(
        forecast="arrival,segment,demand,rate; 2027-03-01,A,10,100; 2027-03-01,B,0,200; 2027-03-01,C,0,20",
        capacity="rooms; 8",
    )
    assert row(plan, 1) == pytest.approx([220, 0, 0, "open", 40])
    assert row(plan, 2) == pytest.approx([26, 0, 0, "closed", 40])


def test_a_hotel_with_no_demand_at_all_is_optimal_at_0():
    summary = solved(forecast="arrival,demand,rate; 2027-03-01,0,100", capacity="rooms; 8").summary
    assert (summary.status, summary.margin, summary.upper_bound, summary.gap) == ("optimal", 0, 0, 0)


@pytest.mark.parametrize(
    "tables",
    [
        {"forecast": "arrival,demand,rate,floor; 2027-03-01,10,100,250"},
        {"forecast": TEN_GUESTS, "segments": "segment,floor_pct; All,250"},
    ],
)
def test_a_floor_above_the_null_price_sells_nothing(tables):
    assert row(solved(capacity="rooms; 8", **tables))[:3] == [250, 0, 0]


@pytest.mark.parametrize(("cost", "sales"), [(100, 4), (101, 0)])
def test_demand_that_breaks_even_is_served_and_a_loss_is_not(cost, sales):
    plan = solved(forecast=f"arrival,demand,rate,elasticity,cost; 2027-03-01,10,100,0,{cost}", capacity="rooms; 4")
    assert plan.rates.sales[0] == sales


def test_available_rooms_count_the_books_out_of_order_and_overbooking():
    plan = solved(forecast=TEN_GUESTS, capacity="rooms,booked,out_of_order,overbook; 20,11,3,2")
    assert plan.bid_prices.iloc[0, 2:].tolist() == pytest.approx([8, 8, 40])


CHAIN = "room_type,upgrade_to; A,B; B,C"


def test_guests_are_upgraded_along_the_chain_only_as_far_as_needed():
    plan = solved(
        forecast="arrival,room_type,demand,rate; 2027-03-01,A,10,100",
        capacity="room_type,rooms; A,3; B,2; C,9",
        rooms=CHAIN,
    )
    assert list(plan.bid_prices.sold) == pytest.approx([3, 2, 5])
    assert list(plan.bid_prices.bid_price) == [0, 0, 0]


@pytest.mark.parametrize(("booked", "available", "warned"), [(6, [0, 0, 8], False), (15, [0, 0, 0], True)])
def test_oversold_rooms_take_up_the_upgrades(booked, available, warned):
    plan = solved(
        forecast="arrival,room_type,demand,rate; 2027-03-01,A,10,100",
        capacity=f"room_type,rooms,booked; A,3,{booked}; B,2,0; C,9,0",
        rooms=CHAIN,
    )
    assert list(plan.bid_prices.available) == available
    assert any("Oversold" in warning for warning in plan.summary.warnings) == warned


def test_nights_past_the_horizon_are_unlimited_with_a_warning_unless_they_have_a_row():
    forecast = "arrival,nights,demand,rate; 2027-03-01,3,10,100"
    plan = solved(forecast=forecast, capacity="date,rooms; ,50; 2027-03-02,8")
    assert row(plan) == pytest.approx([120, 8, 8, "open", 120])
    assert any("1 night with no capacity row, from Wed 3 Mar 2027" in warning for warning in plan.summary.warnings)


def test_arrivals_before_as_of_are_left_out():
    prop = typed(forecast="arrival,nights,demand,rate; 2027-03-01,2,10,100; 2027-03-02,1,10,100", capacity="rooms; 8")
    plan = engine.solve(with_settings(prop, as_of=date(2027, 3, 2)))
    assert (len(plan.rates), len(plan.bid_prices), plan.summary.margin) == (1, 1, pytest.approx(960))


def test_the_default_elasticity_is_reported_as_an_assumption():
    assert "Assumed an elasticity of 1" in solved(forecast=TEN_GUESTS, capacity="rooms; 8").summary.warnings[0]


def test_pure_pricing_names_the_night_that_cannot_be_priced_down():
    with pytest.raises(engine.InputError, match="Room on Mon 1 Mar 2027 by 2"):
        engine.solve(typed(forecast=TEN_GUESTS, capacity="rooms; 5"), rationing=False)


def test_limits_are_nested_by_what_each_segment_earns():
    def limits(rooms):
        plan = solved(
            forecast="arrival,segment,demand,rate,elasticity; 2027-03-01,Full,3,200,0; 2027-03-01,Cheap,9,50,0;"
            "2027-03-01,Middle,4,100,0",
            capacity=f"rooms; {rooms}",
        )
        table = plan.protection.set_index("segment").loc[["Full", "Middle", "Cheap"]]
        return [*table.protected, *table.booking_limit]

    assert limits(20) == pytest.approx([3, 4, 9, 20, 17, 13])
    assert limits(10) == pytest.approx([3, 4, 3, 10, 7, 3])
    assert limits(5) == pytest.approx([3, 2, 0, 5, 2, 0])


def test_booking_limits_leave_room_for_guests_who_stay_on():
    plan = solved(
        forecast="arrival,nights,demand,rate,elasticity; 2027-03-01,2,4,100,0; 2027-03-02,1,2,100,0",
        capacity="rooms; 10",
    )
    assert list(plan.protection.booking_limit) == pytest.approx([10, 6])
