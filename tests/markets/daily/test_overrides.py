import pytest

import engine
from tests.markets.daily.inn import TWO_TYPES, inn, rates, solved, solved_again, warned

MIXED = {
    "forecast": "arrival,segment,demand,rate; 2027-03-01,Direct,10,100; 2027-03-01,Firm,5,80; 2027-03-01,Member,10,90",
    "segments": "segment,elasticity,based_on,discount_pct; Direct,1,,; Firm,0,,; Member,1,Direct,10",
}
ORDERED = {
    "forecast": "arrival,room_type,demand,rate; 2027-03-01,Standard,10,100; 2027-03-01,Suite,10,130",
    "capacity": TWO_TYPES,
    "rooms": "room_type,upgrade_to,min_gap; Standard,Suite,20",
}
WEEK = "arrival,demand,rate;" + ";".join(f"2027-03-0{day},10,100" for day in range(1, 8))  # from a Monday


def test_every_stay_over_a_fixed_night_pays_that_rate_for_it():
    forecast = "arrival,nights,demand,rate; 2027-12-30,1,10,90; 2027-12-30,2,10,90; 2027-12-31,1,10,90"
    plan = solved(forecast=forecast, overrides="date_from,date_to,rate; 2027-12-31,2027-12-31,189")
    before, eve = plan.daily_rates["rate"]
    assert eve == 189
    assert plan.rates["rate"].tolist() == pytest.approx([before, (before + 189) / 2, 189])


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ("rate; 150", [150, 80, 135]),
        ("ceiling; 300", [100, 80, 90]),
        ("floor; 20", [100, 80, 90]),
        ("floor; 110", [110, 80, 99]),
        ("change_pct; 10", [110, 80, 99]),
        ("change_amount; -20", [80, 80, 72]),
        ("segment,rate; Firm,95", [100, 95, 90]),
        ("segment,ceiling; Firm,300", [100, 80, 90]),
        ("segment,change_pct; Firm,10", [100, 88, 90]),
        ("segment,rate; Member,70", [100, 80, 70]),
        ("rate,floor; 150,; ,120", [150, 80, 135]),
        ("floor; 120; 110", [110, 80, 99]),
        ("rate,change_pct; 150,; ,10", [110, 80, 99]),
    ],
)
def test_an_override_reaches_base_rates_unless_it_names_a_segment(overrides, expected):
    assert rates(**MIXED, overrides=overrides) == expected


def test_weekdays_narrow_an_override():
    assert rates(forecast=WEEK, overrides='weekdays,rate; "Sun-Tue, Fri",150') == [150, 150, 100, 100, 150, 100, 150]


@pytest.mark.parametrize("row", ["weekdays,rate; Weekend,150", "rate,change_pct; 150,10"])
def test_an_override_that_cannot_be_understood_is_refused(row):
    with pytest.raises(engine.InputError, match="overrides, row 2"):
        inn(overrides=row)


@pytest.mark.parametrize("change", [2, 10])
def test_a_relative_override_applies_at_once_and_does_not_compound(change):
    plan = solved({"max_move_pct": 5}, overrides=f"change_pct; {change}", published_nights="date,rate; 2027-03-01,100")
    assert [each.daily_rates["rate"][0] for each in (plan, solved_again(plan))] == [100 + change] * 2


@pytest.mark.parametrize(("usual", "expected"), [(200, 110 * 1.05 * 1.1), (50, 100 * 0.95 * 1.1)])
def test_the_rate_under_a_relative_override_keeps_the_move_limit(usual, expected):
    tables = {
        "forecast": f"arrival,demand,rate; 2027-03-01,10,{usual}",
        "published_nights": "date,rate; 2027-03-01,110",
    }
    wide = "segment,floor_pct,ceiling_pct; All,10,300"
    assert rates({"max_move_pct": 5}, **tables, segments=wide, overrides="change_pct; 10") == pytest.approx([expected])


@pytest.mark.parametrize("overrides", ["room_type,rate; Standard,150", "room_type,change_pct; Standard,50"])
def test_better_rooms_make_way_for_an_override(overrides):
    assert rates(**ORDERED, overrides=overrides) == [150, 170]


def test_overrides_beat_the_room_order_with_a_warning():
    plan = solved(**ORDERED, overrides="rate; 189")
    assert plan.daily_rates["rate"].tolist() == [189, 189]
    assert warned(plan, "order of room types")


def test_one_rate_for_every_room_type_is_pointed_out():
    tables = ORDERED | {"rooms": "room_type,upgrade_to; Standard,Suite"}
    assert warned(solved(**tables, overrides="rate; 189"), "every room type the same rate")
    assert not warned(solved(**tables, overrides="room_type,rate; Suite,189"), "every room type")


def test_a_fixed_rate_is_not_rounded():
    assert rates({"round_to": 5}, overrides="rate; 189") == [189]


def test_restrictions_by_hand_decide_each_stay():
    overrides = (
        "date_from,date_to,closed,closed_to_arrival,min_nights;"
        "2027-03-01,2027-03-01,,,2; 2027-03-02,2027-03-02,,yes,; 2027-03-04,2027-03-04,yes,,"
    )
    stays = solved({"complete_nights": 2}, forecast=WEEK, overrides=overrides).rates.sort_values(["arrival", "nights"])
    assert "".join(stays["status"].str[0]) == "cocc" + "occc" + "oooooo"
    assert stays.loc[stays["status"] == "closed", "sales"].sum() == 0


def test_an_override_for_one_stay_length_is_reported_and_does_nothing():
    plan = solved(overrides="nights,rate; 1,150")
    assert plan.daily_rates["rate"][0] == 100
    assert warned(plan, "overrides that give nights")
