import pytest

from tests.markets.daily.inn import solved, solved_again, warned

BUSY = "arrival,segment,demand,rate; 2027-03-01,Direct,20,100; 2027-03-01,Firm,6,50"
CONTRACT = "segment,elasticity,never_close; Direct,1,; Firm,0,{}"
FIXED = "segment,elasticity; All,0"


def restrictions(plan):
    return plan.daily_rates[["closed", "closed_to_arrival", "min_nights"]].to_numpy().tolist()


def test_a_contract_below_its_hurdle_is_closed():
    plan = solved(forecast=BUSY, capacity="rooms; 10", segments=CONTRACT.format("no"))
    assert restrictions(plan) == [[False, False, 1], [True, False, 1]]
    assert (plan.summary.margin, plan.summary.first_come_margin) == pytest.approx((1300, 1300))


@pytest.mark.parametrize(("crew_rate", "closed"), [(40, True), (120, False)])
def test_a_low_rate_with_no_forecast_is_not_left_open_on_a_night_where_a_better_one_is_closed(crew_rate, closed):
    forecast = f"{BUSY}; 2027-03-02,Crew,1,{crew_rate}"
    segments = f"segment,elasticity,contract_rate; Direct,1,; Firm,0,50; Crew,0,{crew_rate}"
    plan = solved(forecast=forecast, capacity="rooms; 10", segments=segments)
    nights = plan.daily_rates.set_index(["date", "segment"]).assign(shut=lambda n: n.closed | (n.min_nights > 1))
    assert nights["shut"]["2027-03-01"].to_dict() == {"Crew": closed, "Direct": False, "Firm": True}
    assert not nights["shut"]["2027-03-02"].any()
    assert solved_again(plan).daily_rates.equals(plan.daily_rates)


def test_a_night_closed_to_arrival_by_hand_gets_no_minimum_stay_as_well():
    tables = {"forecast": f"{BUSY}; 2027-03-02,Crew,1,60", "overrides": "segment,closed_to_arrival; Crew,yes"}
    segments = "segment,elasticity,contract_rate; Direct,1,; Firm,0,50; Crew,0,60"
    assert restrictions(solved(**tables, capacity="rooms; 10", segments=segments))[0] == [False, True, 1]


def test_a_contract_that_is_never_closed_gets_its_rooms_first():
    plan = solved(forecast=BUSY, capacity="rooms; 10", segments=CONTRACT.format("yes"), overrides="min_nights; 1")
    assert plan.rates["status"].tolist() == ["open", "open"]
    assert plan.rates["sales"].tolist() == pytest.approx([4, 6])
    assert plan.summary.status == "optimal"


def test_an_override_closes_a_protected_contract_only_by_name():
    tables = {"forecast": BUSY, "segments": CONTRACT.format("yes")}
    assert solved(**tables, overrides="closed; yes").daily_rates["closed"].tolist() == [True, False]
    assert solved(**tables, overrides="segment,closed; Firm,yes").daily_rates["closed"].tolist() == [False, True]


def test_what_an_open_stay_below_its_hurdle_would_cost_is_reported():
    plan = solved(forecast=BUSY, capacity="rooms; 10", segments=CONTRACT.format("no"), overrides="keep_open; yes")
    # Half of the 14 guests at 130 and of the 6 at 50 find a room.
    assert (plan.summary.margin, plan.summary.first_come_margin) == pytest.approx((1300, 1060))
    assert warned(plan, "about 18% less")


def test_short_stays_on_a_full_night_meet_a_minimum_stay():
    forecast = "arrival,nights,demand,rate; 2027-03-01,1,10,100; 2027-03-01,3,12,100"
    plan = solved(forecast=forecast, capacity="date,rooms; 2027-03-01,10", segments=FIXED)
    assert restrictions(plan) == [[False, False, 2], [False, False, 1], [False, False, 1]]
    assert plan.summary.margin == pytest.approx(3000)


def test_a_night_that_stays_pass_through_is_closed_to_arrival():
    forecast = "arrival,nights,demand,rate; 2027-03-01,3,12,100; 2027-03-02,1,10,100"
    plan = solved(forecast=forecast, capacity="date,rooms; ,99; 2027-03-02,10", segments=FIXED)
    assert restrictions(plan) == [[False, False, 1], [False, True, 1], [False, False, 1]]


@pytest.mark.parametrize(("suites", "closed"), [(0, True), (1, False)])
def test_a_night_with_no_room_even_by_upgrade_is_closed_at_a_high_rate(suites, closed):
    plan = solved(
        capacity=f"room_type,rooms; Room,0; Suite,{suites}",
        rooms="room_type,upgrade_to; Room,Suite",
        segments="segment,never_close; All,yes",
    )
    assert plan.daily_rates.loc[0, ["closed", "rate"]].tolist() == [closed, 130]
    assert plan.rates["status"][0] == ("closed" if closed else "open")


@pytest.mark.slow
def test_a_restriction_needs_more_to_come_than_to_stay_and_goes_when_it_is_idle():
    def closed(rooms, published):
        plan = solved(
            forecast=BUSY.replace("Firm,6", "Firm,0.3"),  # closing gains 0.3 x (130 - 50)
            capacity=f"rooms; {rooms}",
            segments=CONTRACT.format("no"),
            published_nights=f"date,segment,rate,closed; 2027-03-01,Firm,50,{published}",
        )
        assert solved_again(plan).daily_rates.equals(plan.daily_rates)
        return plan.daily_rates["closed"][1]

    assert [closed(10, "no"), closed(10, "yes"), closed(99, "yes")] == [False, True, False]
