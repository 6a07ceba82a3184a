import numpy as np
import pytest

import engine
from engine.markets import build_market
from engine.optimize.solve import solve_problem
from tests.optimize.cases import build, hotel_frames, typed
from tests.optimize.oracle import hotel_margin

KEYS = ["arrival", "nights", "segment", "room_type"]
ROOMY = "rooms; 999"
WIDE = "segment,elasticity,floor_pct,ceiling_pct; All,1,10,190"
TWO_LENGTHS = "arrival,nights,demand,rate; 2027-03-01,1,10,100; 2027-03-01,2,10,40"
TWO_TYPES = {
    "forecast": "arrival,room_type,demand,rate; 2027-03-01,A,10,100; 2027-03-01,B,10,100",
    "capacity": "room_type,rooms; A,99; B,99",
}


def rates(settings=None, **tables):
    return list(engine.solve(typed(settings, **{"capacity": ROOMY} | tables)).rates.rate)


def test_a_nightly_card_has_one_rate_and_controls_by_stay_length():
    forecast = "arrival,nights,demand,rate; 2027-03-01,1,10,100; 2027-03-01,2,10,100"
    plan = engine.solve(typed({"rate_card": "nightly"}, forecast=forecast, capacity="date,rooms; ,99; 2027-03-02,0"))
    assert list(plan.rates.rate) == pytest.approx([100, 100])
    assert list(plan.rates.status) == ["open", "closed"]


def test_a_nightly_rate_may_price_one_stay_out_altogether():
    # Serving both earns most at 50: 750 + 750. Serving the one-night stays alone earns 1,000.
    assert rates({"rate_card": "nightly"}, forecast=TWO_LENGTHS, segments=WIDE) == pytest.approx([50, 50])
    few = TWO_LENGTHS.replace("2,10,40", "2,1,40")
    assert rates({"rate_card": "nightly"}, forecast=few, segments=WIDE) == pytest.approx([100, 100])


def test_a_longer_stay_never_costs_less():
    # With p2 = p1 / 2, margin is 20 p1 - p1^2 / 10 + 20 p1 - p1^2 / 8, which peaks at 800 / 9.
    found = rates({"longer_stay_costs_more": "yes"}, forecast=TWO_LENGTHS, segments=WIDE)
    assert found == pytest.approx([800 / 9, 400 / 9])


def test_the_hierarchy_moves_both_rates_and_its_cost_is_reported():
    plan = engine.solve(typed(rooms="room_type,upgrade_to,min_gap; A,B,20", **TWO_TYPES))
    assert list(plan.rates.rate) == pytest.approx([90, 110])
    assert (plan.summary.margin, plan.summary.unrestricted_margin) == pytest.approx((1980, 2000))
    assert plan.summary.status == "optimal"


def test_gaps_add_up_across_a_room_type_with_no_rate():
    tables = TWO_TYPES | {"capacity": "room_type,rooms; A,99; M,5; B,99"}
    assert rates(rooms="room_type,upgrade_to,min_gap; A,M,15; M,B,25", **tables) == pytest.approx([80, 120])


def test_derived_rates_are_optimised_with_their_base_along_a_chain():
    found = rates(
        forecast="arrival,segment,demand,rate; 2027-03-01,BAR,10,100; 2027-03-01,Member,10,100; 2027-03-01,App,0,80",
        segments="segment,elasticity,based_on,discount_pct; BAR,1,,; Member,1,BAR,20; App,1,Member,10",
    )
    best = 36 / (2 * 0.164)  # of 20 p - p^2 / 10 + 16 p - 0.064 p^2
    assert found == pytest.approx([best, 0.8 * best, 0.72 * best])


def test_conflicting_rules_are_named_with_the_setting_that_settles_them():
    with pytest.raises(engine.InputError) as caught:
        engine.solve(typed(rooms="room_type,upgrade_to,min_gap; A,B,70", **TWO_TYPES))
    for words in ("min_gap", "floor of 70.00 on All, A", "ceiling of 130.00 on All, B", "rule_conflicts"):
        assert words in str(caught.value)


def test_widening_keeps_the_rule_and_moves_the_smaller_products_bound():
    tables = TWO_TYPES | {"forecast": TWO_TYPES["forecast"].replace("B,10", "B,1")}
    plan = engine.solve(typed({"rule_conflicts": "widen"}, rooms="room_type,upgrade_to,min_gap; A,B,70", **tables))
    assert list(plan.rates.rate) == pytest.approx([70, 140])
    assert any("widened" in warning and "min_gap" in warning for warning in plan.summary.warnings)


def test_bounds_in_money_are_never_widened():
    forecast = "arrival,room_type,demand,rate,floor,ceiling; 2027-03-01,A,10,100,95,; 2027-03-01,B,10,100,,105"
    tables = TWO_TYPES | {"forecast": forecast, "rooms": "room_type,upgrade_to,min_gap; A,B,20"}
    with pytest.raises(engine.InputError, match=r"min_gap.*its own floor.*its own ceiling"):
        engine.solve(typed({"rule_conflicts": "widen"}, **tables))


@pytest.mark.parametrize(
    ("published", "rate", "warned"), [(80, 88, False), (105, 100, False), (50, 70, True), (200, 130, True)]
)
def test_the_move_limit_holds_unless_a_bound_forbids(published, rate, warned):
    tables = {
        "forecast": "arrival,demand,rate; 2027-03-01,10,100",
        "published": f"arrival,rate; 2027-03-01,{published}",
    }
    plan = engine.solve(typed({"max_move_pct": 10}, capacity=ROOMY, **tables))
    assert plan.rates.rate[0] == pytest.approx(rate)
    assert any("max_move_pct" in warning for warning in plan.summary.warnings) == warned


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        (",,150.5,,,", [150.5, "open"]),
        (",,,140,,", [140, "open"]),
        (",,,,60,", [60, "open"]),
        (",,,,,yes", [100, "closed"]),
        (",,150,,,; ,,,,120,", [120, "open"]),
        (",,,,60,; ,,,,90,", [90, "open"]),
        ("2027-03-01,2027-03-01,,,60,; ,,,,90,", [60, "open"]),
        ("2027-03-02,2027-03-09,150,,,", [100, "open"]),
    ],
)
def test_overrides_beat_the_bounds_and_later_ones_win(overrides, expected):
    overrides = f"date_from,date_to,rate,floor,ceiling,closed; {overrides}"
    prop = typed(
        {"round_to": 1}, forecast="arrival,demand,rate; 2027-03-01,10,100", capacity=ROOMY, overrides=overrides
    )
    plan = engine.solve(prop)
    assert plan.rates.loc[0, ["rate", "status"]].tolist() == expected
    assert plan.summary.baseline_margin == pytest.approx(1000)


@pytest.mark.parametrize(
    ("settings", "rate"),
    [
        ({"round_to": 1}, 123),
        ({"round_to": 5}, 125),
        ({"round_ending": 9}, 129),  # 7.1 x 129 is more than 7.68 x 119
        ({"round_to": 1, "round_ending": 0.99}, 122.99),
    ],
)
def test_every_figure_is_true_of_the_rounded_rate(settings, rate):
    plan = engine.solve(typed(settings, forecast="arrival,demand,rate; 2027-03-01,10,100", capacity="rooms; 7.68"))
    sales = min(7.68, 20 - rate / 10)
    assert plan.rates.loc[0, ["rate", "demand", "sales"]].tolist() == pytest.approx([rate, 20 - rate / 10, sales])
    assert (plan.summary.margin, plan.summary.unrestricted_margin) == pytest.approx((rate * sales, 123.2 * 7.68))
    assert plan.summary.status == "feasible"


def test_rounding_stays_within_the_bounds_and_leaves_contracts_alone():
    forecast = (
        "arrival,segment,demand,rate,elasticity,floor,ceiling; 2027-03-01,A,9,99,0.1,,; 2027-03-01,B,9,87.3,0,,;"
        "2027-03-01,C,9,102,1,101,104"
    )
    plan = engine.solve(typed({"round_to": 5}, forecast=forecast, capacity=ROOMY))
    assert list(plan.rates.rate) == pytest.approx([125, 87.3, 102])
    assert any("Not rounded" in warning and "C, Room" in warning for warning in plan.summary.warnings)


def test_a_complete_card_borrows_references_and_is_priced_from_the_bid_prices():
    tables = {"forecast": "arrival,nights,demand,rate; 2027-03-01,1,10,100; 2027-03-03,1,1,100", "capacity": "rooms; 8"}
    plan = engine.solve(typed({"complete_nights": 2}, **tables))
    assert list(plan.rates.filled) == [False, True, True, True, False, True]
    assert list(plan.rates.reference_rate) == [100] * 6
    assert list(plan.rates.rate) == pytest.approx([120, 110, 100, 100, 100, 100])
    assert plan.summary.margin == pytest.approx(engine.solve(typed(**tables)).summary.margin)


def ruled_frames(seed, **size):
    frames = hotel_frames(seed, even=True, **size)
    frames["rooms"]["min_gap"] = 25
    frames["segments"] = frames["segments"].assign(based_on=[None, "Direct"], discount_pct=[np.nan, 10])
    return frames


@pytest.mark.slow
@pytest.mark.parametrize("card", ["by_stay", "nightly"])
@pytest.mark.parametrize("seed", range(2))
def test_linked_rates_come_within_a_thousandth_of_scip(seed, card):
    frames = ruled_frames(seed, days=1)
    prop = build(frames, rate_card=card, longer_stay_costs_more="yes", rule_conflicts="widen")
    plan = engine.solve(prop)

    def rules(model, price):
        for (day, nights, segment, room), rate in price.items():
            if segment == "Agent":
                model.addCons(rate == 0.9 * price[day, nights, "Direct", room])
            if room == "Suite":
                model.addCons(rate >= price[day, nights, segment, "Standard"] + 25)
            if nights == 2:
                one = price[day, 1, segment, room]
                model.addCons(rate == one if card == "nightly" else 2 * rate >= one)

    bounds = {
        tuple(row[:4]): (row[4] - 1e-7, row[5] + 1e-7) for row in plan.products[[*KEYS, "floor", "ceiling"]].to_numpy()
    }
    best = hotel_margin(frames, rules, bounds)
    assert plan.summary.margin == pytest.approx(best, rel=1e-4, abs=1e-3)

    # Large hotels have only the local search.
    problem = build_market(prop).problem
    local = solve_problem(problem, time_limit=0)
    assert problem.margin(local.prices, local.sales) >= 0.999 * best - 1e-3
    assert local.upper_bound >= best * (1 - 1e-5) - 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("rounding", [{"round_to": 1}, {"round_to": 5}, {"round_to": 10, "round_ending": 9}])
@pytest.mark.parametrize("seed", range(2))
def test_a_sparse_card_completed_and_rounded_keeps_every_rule(seed, rounding):
    frames = ruled_frames(seed, days=4, lengths=3)
    frames["forecast"] = frames["forecast"].sample(frac=0.5, random_state=seed)
    frames["forecast"]["rate"] *= np.random.default_rng(seed).uniform(0.4, 1.6, len(frames["forecast"]))
    settings = {
        "complete_nights": 4,
        "longer_stay_costs_more": "yes",
        "rule_conflicts": "widen",
        "time_limit_seconds": 0.2,
    }
    plan = engine.solve(build(frames, **settings, **rounding))
    card = plan.rates.set_index(KEYS).rate
    assert not card.unstack("nights").isna().any(axis=None)
    assert (card.unstack("room_type").eval("Suite - Standard") >= 25 - 1e-6).all()
    assert list(card.unstack("segment").eval("Agent / Direct")) == pytest.approx([0.9] * (len(card) // 2))
    assert (np.diff(card.unstack("nights") * [1, 2, 3, 4]) >= -1e-6).all()
    assert (card.unstack("segment")["Direct"] % rounding["round_to"] == rounding.get("round_ending", 0)).all()
    assert plan.products.rate.between(plan.products.floor - 1e-6, plan.products.ceiling + 1e-6).all()
    assert (plan.rates.rate > 0).all()


def test_rounding_without_rationing_raises_one_rate_to_make_up_for_another_held_by_its_ceiling():
    # Unrounded, both are 125. A must round down to 120 and sell 8, so B rises to 130 and sells 7.
    forecast = "arrival,segment,demand,rate,elasticity,ceiling; 2027-03-01,A,10,100,1,129; 2027-03-01,B,10,100,1,150"
    plan = engine.solve(typed({"round_to": 10}, forecast=forecast, capacity="rooms; 15"), rationing=False)
    assert list(plan.rates.rate) == [120, 130]
    with pytest.raises(engine.InputError, match="infeasible"):
        engine.solve(typed({"round_to": 10}, forecast=forecast, capacity="rooms; 12.5"), rationing=False)
