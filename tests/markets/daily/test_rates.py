import pytest

import engine
from tests.markets.daily.inn import TWO_TYPES, inn, rates, solved, warned

THREE_SEGMENTS = "arrival,segment,demand,rate; 2027-03-01,Direct,10,100; 2027-03-01,Firm,5,80; 2027-03-01,Member,10,90"
BOTH_TYPES = "arrival,room_type,demand,rate; 2027-03-01,Standard,10,100; 2027-03-01,Suite,10,100"


@pytest.mark.parametrize(
    ("rooms", "rate", "sales", "hurdle"), [(50, 100, 10, 0), (10, 100, 10, 0), (8, 120, 8, 40), (5, 130, 5, 130)]
)
def test_one_night_is_priced_as_in_the_paper_and_proven(rooms, rate, sales, hurdle):
    plan = solved(capacity=f"rooms; {rooms}")
    assert plan.rates.loc[0, ["rate", "sales", "hurdle"]].tolist() == pytest.approx([rate, sales, hurdle], abs=1e-3)
    assert plan.summary.status == "optimal"


def test_nights_that_are_sold_apart_are_priced_apart():
    forecast = "arrival,demand,rate; 2027-03-01,10,100; 2027-03-02,10,100"
    assert rates(forecast=forecast, capacity="date,rooms; ,99; 2027-03-02,8") == [100, 120]


def test_nights_that_are_only_sold_together_do_not_zig_zag():
    forecast = "arrival,nights,demand,rate;" + ";".join(f"2027-03-0{day},2,10,100" for day in range(1, 6))
    assert rates(forecast=forecast, segments="segment,elasticity; All,2") == pytest.approx([75] * 6, abs=0.02)


def test_a_derived_segment_counts_in_its_base_and_its_percentage_bounds_do_not():
    # 10 r (2 - r / 100) + 0.8 x 10 r (3 - 2 r / 100) is highest at r = 44 / 0.52.
    forecast = "arrival,segment,demand,rate; 2027-03-01,Direct,10,100; 2027-03-01,Online,10,100"
    segments = "segment,elasticity,commission_pct,based_on,floor_pct; Direct,1,,,; Online,2,20,Direct,125"
    assert rates(forecast=forecast, segments=segments) == [84.62, 84.62]


def test_a_derived_rate_is_in_cents_and_a_contract_is_fixed():
    segments = "segment,based_on,discount_pct,contract_rate; Direct,,,; Firm,,,77.5; Member,Direct,12.345,"
    assert rates({"round_to": 5}, forecast=THREE_SEGMENTS, segments=segments) == [100, 77.5, 87.66]


def test_a_base_with_no_forecast_is_priced_for_those_that_follow_it():
    forecast = "arrival,segment,demand,rate; 2027-03-01,Member,10,80"
    assert rates(forecast=forecast, segments="segment,based_on,discount_pct; BAR,,; Member,BAR,20") == [100, 80]


def test_a_contract_with_no_rate_has_one_usual_rate_which_is_reported_and_kept():
    tables = {
        "forecast": "arrival,demand,rate; 2027-03-01,3,80; 2027-03-02,1,100",
        "segments": "segment,elasticity; All,0",
    }
    plan = solved(**tables)
    assert plan.daily_rates["rate"].tolist() == [85, 85]
    assert warned(plan, "All, Room at 85.00")
    assert rates(**tables, published_nights="date,rate; 2027-03-01,79") == [79, 79]


def test_a_contract_whose_forecast_has_one_rate_is_sold_at_that_rate():
    tables = {"forecast": "arrival,demand,rate; 2027-03-01,3,82.5", "segments": "segment,elasticity; All,0"}
    assert rates({"round_to": 5}, **tables, published_nights="date,rate; 2027-03-01,79") == [82.5]


@pytest.mark.parametrize(
    ("rooms", "expected"),
    [
        ("room_type,upgrade_to,min_gap; Standard,Suite,20", [90, 110]),
        ("room_type,supplement; Suite,30", [85, 115]),
        ("room_type,supplement; Standard,0; Suite,30", [85, 115]),
    ],
)
def test_room_types_keep_their_gap_or_supplement(rooms, expected):
    assert rates(forecast=BOTH_TYPES, capacity=TWO_TYPES, rooms=rooms) == expected


def test_a_thin_room_type_with_a_low_reference_rate_does_not_hold_the_main_one_down():
    forecast = "arrival,room_type,demand,rate; 2027-03-01,Standard,50,100; 2027-03-01,Suite,0.01,60"
    assert rates(forecast=forecast, capacity=TWO_TYPES, rooms="room_type,upgrade_to; Standard,Suite") == pytest.approx(
        [100, 100], abs=0.05
    )


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("settings", "segments", "expected"),
    [
        ({"lowest_rate": 110}, "segment; All", 110),
        ({"lowest_rate": 150}, "segment; All", 150),
        ({"highest_rate": 90}, "segment; All", 90),
        ({"highest_rate": 90}, "segment,highest_rate; All,95", 95),
        ({"lowest_rate": 10, "highest_rate": 900}, "segment; All", 100),
    ],
)
@pytest.mark.parametrize("card", ["daily", "by_stay"])
def test_bounds_in_money_beat_percentages(card, settings, segments, expected):
    assert solved(settings | {"rate_card": card}, segments=segments).rates["rate"][0] == pytest.approx(expected)


def test_a_floor_in_money_on_a_derived_rate_lifts_its_base():
    forecast = "arrival,segment,demand,rate; 2027-03-01,Direct,10,100; 2027-03-01,Member,10,80"
    segments = "segment,based_on,discount_pct,lowest_rate; Direct,,,; Member,Direct,20,96"
    assert rates(forecast=forecast, segments=segments) == [120, 96]


def test_a_forecast_rows_own_ceiling_replaces_the_percentage():
    assert rates(forecast="arrival,demand,rate,ceiling; 2027-03-01,10,100,170", capacity="rooms; 4") == [160]


def test_a_segment_may_be_priced_out_past_its_null_price():
    # Serving both earns 2,500 at 62.50. Direct alone earns 3,000 at 150.
    forecast = "arrival,segment,demand,rate; 2027-03-01,Direct,20,150; 2027-03-01,Online,10,50"
    segments = "segment,elasticity,based_on,floor_pct; Direct,1,,20; Online,2,Direct,"
    plan = solved(forecast=forecast, segments=segments)
    assert (plan.daily_rates["rate"][0], plan.summary.margin) == pytest.approx((150, 3000))


def test_a_coarse_step_rounds_up_on_a_full_night_if_that_earns_more():
    assert rates({"round_to": 10}, capacity="rooms; 9.6") == [110]  # 9 x 110 beats 9.6 x 100


def test_substitutes_raise_both_rates():
    # Each earns 10 p (2 - 0.2 - 0.8 p / 100), which is highest at 112.50.
    effects = "room_type,other_room_type,cross_elasticity; Standard,Suite,0.2; Suite,Standard,0.2"
    assert rates(forecast=BOTH_TYPES, capacity=TWO_TYPES, cross_effects=effects) == [112.5, 112.5]


def test_pure_pricing_is_refused_with_its_cure():
    with pytest.raises(engine.InputError, match="set rate_card to by_stay"):
        engine.solve(inn(), rationing=False)


def test_another_card_says_that_it_does_not_use_the_daily_cards_columns():
    assert warned(solved({"rate_card": "by_arrival"}, segments="segment,contract_rate; All,90"), "contract_rate")
