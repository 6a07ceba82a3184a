import pytest

from tests.markets.daily.inn import TWO_TYPES, rates, solved, solved_again, warned


def on_sale(rate):
    return {"published_nights": f"date,rate; 2027-03-01,{rate}"}


@pytest.mark.parametrize(
    ("published", "hold", "expected"), [(104, 5, 104), (110, 5, 100), (104, 1, 100), (101, 0, 100)]
)
def test_a_published_rate_moves_only_when_that_is_worth_it(published, hold, expected):
    plan = solved({"hold_pct": hold}, **on_sale(published))
    assert plan.nights.loc[0, ["rate", "best_rate"]].tolist() == [expected, 100]
    assert plan.summary.holding_cost == pytest.approx((expected - 100) ** 2 / 10)


def test_a_held_rate_need_not_chase_a_percentage_bound_but_keeps_one_in_money():
    full = {"capacity": "rooms; 5"}
    assert rates(**full, **on_sale(133)) == [133]
    assert rates(**full, **on_sale(140)) == [130]
    assert rates({"highest_rate": 132}, **full, **on_sale(133)) == [130]


def test_a_low_rate_does_not_stay_on_a_night_that_turns_guests_away():
    assert rates(capacity="rooms; 5", **on_sale(120)) == [130]


@pytest.mark.parametrize(("next_night", "expected"), [(110, 94), (120, 100), (130, 94)])
def test_holding_makes_no_jump_that_the_best_rates_do_not_have(next_night, expected):
    tables = {
        "forecast": f"arrival,demand,rate; 2027-03-01,10,100; 2027-03-02,10,{next_night}",
        "published_nights": f"date,rate; 2027-03-01,94; 2027-03-02,{next_night}",
    }
    assert solved(**tables).nights["rate"][:2].tolist() == [expected, next_night]


def test_a_published_rate_that_is_not_round_moves():
    assert rates({"round_to": 5}, **on_sale(101)) == [100]


def test_a_held_rate_moves_when_the_room_order_needs_it():
    tables = {
        "forecast": "arrival,room_type,demand,rate; 2027-03-01,Standard,10,100; 2027-03-01,Suite,10,103",
        "rooms": "room_type,upgrade_to; Standard,Suite",
        "published_nights": "date,room_type,rate; 2027-03-01,Standard,80; 2027-03-01,Suite,99",
    }
    assert rates(**tables, capacity=TWO_TYPES) == [100, 103]


def test_a_move_limit_below_the_hold_does_not_freeze_a_rate():
    assert rates({"max_move_pct": 3}, **on_sale(80)) == [82.4]


def test_the_move_limit_counts_from_the_opening_rate():
    assert rates({"max_move_pct": 10}, published_nights="date,rate,opening_rate; 2027-03-01,88,80") == [88]


def test_a_move_limit_that_does_not_bind_leaves_the_same_card():
    plan = solved({"max_move_pct": 30}, **on_sale(85))
    assert plan.daily_rates["rate"].tolist() == solved_again(plan).daily_rates["rate"].tolist() == [100]


def test_a_floor_that_binds_nothing_does_not_lift_the_move_limit():
    assert rates({"max_move_pct": 5}, capacity="rooms; 5", overrides="floor; 50", **on_sale(100)) == [105]


def test_rounding_that_freezes_a_rate_is_reported():
    plan = solved({"max_move_pct": 10, "round_ending": 9}, capacity="rooms; 5", **on_sale(99))
    assert plan.daily_rates["rate"][0] == 99
    assert warned(plan, "freezes")


def test_one_night_rates_from_another_card_count_as_published():
    assert rates(published="arrival,nights,rate; 2027-03-01,1,103; 2027-03-01,2,90") == [103]
