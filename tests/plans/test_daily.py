"""The daily card as it is written out, checked from its files alone."""

import json
import random

import pandas as pd
import pytest

import engine
from engine.plans.stays import stays_from_nights
from engine.tables import with_tables
from tests.markets.daily.inn import inn, solved_again
from tests.optimize.cases import build
from tests.optimize.daily.scip_card import FIRST, seeded_hotel


def awkward_hotel(seed):
    """A seeded hotel with rules, overrides and a published card drawn at random, which often conflict."""
    draw, tables = random.Random(seed), seeded_hotel(seed)
    if seed % 2:
        tables["segments"] = [row | {"floor_pct": 85, "ceiling_pct": 115} for row in tables["segments"]]
    tables["segments"][2]["never_close"] = draw.random() < 0.5
    draw.choice(tables["capacity"])["rooms"] = 0
    days = sorted({row["date"] for row in tables["capacity"]})
    names = {
        "segment": ["Direct", "Agency", "Firm"],
        "room_type": sorted({row["room_type"] for row in tables["capacity"]}),
    }
    terms = [("rate", 189.5), ("rate", 40), ("floor", 160), ("ceiling", 75), ("change_pct", 12), ("change_amount", -90)]
    terms += [("closed", True), ("closed_to_arrival", True), ("min_nights", 3), ("keep_open", True)]
    tables["overrides"] = [
        {"date_from": (day := draw.choice(days)), "date_to": day, term: value}
        | {key: draw.choice([None, *choices]) for key, choices in names.items()}
        for term, value in draw.sample(terms, 4)
    ]
    tables["published_nights"] = [
        {"date": day, "segment": segment, "room_type": room_type, "rate": draw.randrange(80, 160, 5)}
        | {"closed": draw.random() < 0.2, "min_nights": draw.choice([1, 1, 2, 9])}
        for day in days
        for segment in names["segment"]
        for room_type in names["room_type"]
    ]
    settings = draw.choice([{}, {"round_to": 1}, {"round_to": 5}, {"round_ending": 9}])
    settings |= draw.choice([{}, {"max_move_pct": 8}])
    return build(
        {name: pd.DataFrame(rows) for name, rows in tables.items()}, rate_card="daily", complete_nights=3, **settings
    )


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 6))])
def test_the_files_agree_with_each_other_and_publishing_changes_nothing(seed, tmp_path):
    plan = engine.solve(awkward_hotel(seed))
    engine.write_results(plan, tmp_path)
    nights = pd.read_csv(tmp_path / "daily_rates.csv", parse_dates=["date"])
    card = {(row.date, row.segment, row.room_type): row for row in nights.itertuples()}
    for stay in pd.read_csv(tmp_path / "rates.csv", parse_dates=["arrival"]).itertuples():
        own = [card[day, stay.segment, stay.room_type] for day in pd.date_range(stay.arrival, periods=stay.nights)]
        assert stay.rate * stay.nights == pytest.approx(sum(night.rate for night in own))
        shut = any(night.closed for night in own) or own[0].closed_to_arrival or stay.nights < own[0].min_nights
        assert stay.status == ("closed" if shut else "open")
        assert stay.sales <= (0 if shut else stay.demand + 1e-6)
    rooms = pd.read_csv(tmp_path / "bid_prices.csv")
    assert (rooms["sold"] <= rooms["available"] + 1e-5).all()

    published = plan.daily_rates.assign(opening_rate=plan.nights["published_rate"].fillna(0))
    again = engine.solve(with_tables(plan.inputs, published_nights=published))
    pd.testing.assert_frame_equal(again.daily_rates, plan.daily_rates)


def test_the_card_has_no_holes_and_fourteen_nights_by_default(tmp_path):
    forecast = "arrival,segment,room_type,demand,rate; 2027-03-01,Direct,Standard,10,100; 2027-03-04,Web,Suite,1,200"
    plan = engine.solve(
        inn({"complete_nights": ""}, forecast=forecast, capacity="room_type,rooms; Standard,50; Suite,5")
    )
    engine.write_results(plan, tmp_path)
    lines = (tmp_path / "daily_rates.csv").read_text().splitlines()
    assert lines[0] == "date,segment,room_type,rate,closed,closed_to_arrival,min_nights"
    assert lines[1] == "2027-03-01,Direct,Standard,100.000000000,False,False,1"
    assert (len(plan.products), len(lines) - 1, len(plan.rates)) == (2, (4 + 13) * 4, 4 * 14 * 4)
    assert plan.daily_rates["rate"].between(100, 200).all()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["by_stay_margin"], summary["holding_cost"], summary["first_come_margin"]) == (1200, 0, 1200)
    assert solved_again(plan).daily_rates.equals(plan.daily_rates)


def test_the_summary_says_what_one_rate_a_night_gives_up():
    # Alone they earn 1,000 at 100 and 1,125 at 75. At one rate they earn 2,083.33, at 83.33.
    forecast = "arrival,segment,demand,rate; 2027-03-01,Direct,10,100; 2027-03-01,Online,10,100"
    plan = engine.solve(inn(forecast=forecast, segments="segment,elasticity,based_on; Direct,1,; Online,2,Direct"))
    assert (plan.summary.margin, plan.summary.by_stay_margin) == pytest.approx((2083.3333, 2125))
    assert plan.optimum.prices == pytest.approx([250 / 3] * 2)


def test_stays_are_made_only_from_nights_that_have_a_rate():
    nights = pd.DataFrame(
        {"date": pd.Timestamp(FIRST) + pd.to_timedelta([3, 0, 1], unit="D"), "rate": [70.0, 100, 120]}
    )
    nights = nights.assign(segment="All", room_type="Room", closed=False, closed_to_arrival=False, min_nights=[1, 2, 1])
    stays = stays_from_nights(nights, 3)
    assert stays[["nights", "rate", "status"]].to_numpy().tolist() == [
        [1, 100, "closed"],
        [2, 110, "open"],
        [1, 120, "open"],
        [1, 70, "open"],
    ]
    assert stays_from_nights(nights[:0], 3).empty
