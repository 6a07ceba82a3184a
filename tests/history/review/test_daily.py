"""The daily card's cycle. With elasticity 1 and rooms to spare, each night's best rate is its reference rate."""

from dataclasses import replace

import pandas as pd
import pytest

import engine
from engine import history, tables
from engine.errors import InputError, UsageError
from engine.history import Override
from engine.history.review.overrides.carrying import on_card
from engine.history.review.overrides.overlay import Overlay
from engine.history.store.packing import pack_property, pack_results, unpack_plan
from engine.kinds import HOTEL
from engine.plans.stays import DAILY_COLUMNS
from tests.exports.cases import export, records
from tests.history.cases import APPROVER, DERIVED, LATER, day, inn, override, publish, run, two_room_types

DAILY = {"rate_card": "daily", "complete_nights": 1, "round_to": 1}


def daily(*args, **options):
    return inn(*args, **DAILY | options)


def on_sale(column="rate"):
    return history.current_card("Inn").nights[column].tolist()


def grid(info):
    return history.review_by_night(history.open_review(info.run))


def test_a_date_is_one_decision_and_one_that_only_enters_ranks_last():
    publish(daily(segments=DERIVED))
    info = run(daily((100, 260, 303, 400), segments=DERIVED))
    review = history.open_review(info.run)
    rows = history.review_by_night(review)
    assert (info.dates, info.pending, set(rows["segment"])) == (2, 4, {"BAR"})
    assert rows["state"].tolist() == ["approved", "pending", "approved", "new"]
    moved = review.on_dates([day(1)])
    assert rows["at_stake"].tolist() == pytest.approx(
        [0, ((moved["rate"] - moved["previous_rate"]) @ moved["sales"]), 0, 0]
    )
    assert "25% or more on 2 rates" in history.reasons_to_confirm(review)[0]
    assert history.reasons_to_confirm(review, review.on_dates([day(3)])) == []
    assert history.night_detail(review, day(1))["role"].tolist() == ["base", "derived"]
    assert history.approve(APPROVER, info.run, moved[:1]) == 2
    assert history.undo(APPROVER, "Inn").dates == 2


def test_a_stored_plan_has_every_figure_again_without_storing_them():
    stays = pd.DataFrame(
        {"arrival": [day(0), day(0), day(1)], "nights": [1, 2, 1], "demand": 9, "rate": [90, 110, 130]}
    )
    plan = engine.solve(tables.with_tables(daily(rooms=12, complete_nights=3), forecast=stays))
    results = pack_results(plan)
    assert results.frame("stays")[["rate", "demand", "revenue", "margin", "hurdle"]].isna().all(axis=None)
    stored = unpack_plan(pack_property(plan.inputs), results)
    for name in ("products", "nights", "protection", "rates"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(plan, name), rtol=1e-6, check_categorical=False)
    assert engine.solve(stored.inputs).summary.margin == plan.summary.margin


@pytest.mark.slow
def test_approving_all_exports_the_plan_and_a_rerun_takes_no_second_step():
    first = publish(daily(max_move_pct=10))
    second = publish(daily((100, 260, 300), max_move_pct=10))
    assert export(second.run, "daily").rows.equals(history.open_run(second.run).daily_rates[DAILY_COLUMNS])
    assert on_sale() == [100, 220, 300]
    assert run(daily((100, 260, 300), max_move_pct=10)).pending == 0
    assert history.compare_runs(first.run, second.run).nights["moved"].tolist() == [False, True, False]
    night = {"date": pd.Timestamp(day(1)), "segment": "All", "room_type": "Room"}
    assert history.evolution("Inn", night, {}, 5)["rate"].tolist() == [200, 220, 220]


@pytest.mark.slow
def test_a_night_that_was_first_published_today_has_no_move_limit_on_a_rerun():
    publish(daily(max_move_pct=10))
    assert set(history.effective_inputs("Inn").tables["published_nights"]["opening_rate"]) == {0}


@pytest.mark.slow
def test_a_rejected_date_stays_quiet_until_it_moves_or_a_week_passes():
    rates = (100,) * 8
    publish(daily((*rates, 200), as_of=day(0)))
    history.reject(APPROVER, run(daily((*rates, 240), as_of=day(0))).run)
    assert run(daily((*rates, 260), as_of=day(1))).dates == 1
    assert run(daily((*rates, 240), as_of=day(7))).dates == 1
    quiet = run(daily((*rates, 243), as_of=day(1)))
    assert (quiet.dates, grid(quiet)["state"].iloc[-1]) == (0, "rejected")
    history.approve(APPROVER, quiet.run, history.open_review(quiet.run).on_dates([day(8)], rejected_too=True))
    assert on_sale()[-1] == 243


@pytest.mark.slow
def test_a_typed_rate_moves_the_room_types_with_it_and_is_undone_in_one_call():
    review = history.open_review(publish(two_room_types(100, 140, **DAILY)).run)
    public = history.review_by_night(review)["rate"].item()
    preview = history.preview_override(review, [history.public_rate_override(review, day(0), public + 30)])
    assert preview.cost == pytest.approx(10 * 30**2 / 100 + 10 * 30**2 / 140)
    info = history.apply_override(APPROVER, preview)
    assert (on_sale(), info.pending, grid(info)["state"].item()) == ([170, 130], 0, "overridden")
    assert history.undo(APPROVER, "Inn").pending == 0
    assert on_sale() == [140, 100] and history.list_overrides("Inn").empty


@pytest.mark.slow
def test_a_percentage_does_not_compound_and_a_restriction_approves_no_rate():
    segments = {"segment": ["A", "B"]}
    info = override(publish(daily(segments=segments)), change_pct=10, weekdays=(1,))
    assert on_sale()[::2] == [100, 220, 300]
    with pytest.raises(InputError, match="0 or less"):
        override(info, change_amount=-100)
    info = run(daily((150, 200, 300), segments=segments))
    assert info.dates == 1
    assert override(info, closed_to_arrival=True, date_to=day(0), segment="B").dates == 1
    assert (on_sale()[::2], on_sale("closed_to_arrival")[:3]) == ([100, 220, 300], [False, True, False])


@pytest.mark.slow
def test_the_old_card_stays_on_sale_until_the_new_one_is_approved_whole():
    publish(inn())
    info = run(daily((100, 260, 300), complete_nights=2, max_move_pct=10))
    review = history.open_review(info.run)
    with pytest.raises(UsageError, match="half of each"):
        history.approve(APPROVER, info.run, review.on_dates([day(1)]))
    assert [float(row["rate"]) for row in records(info.run)] == pytest.approx([100, 200, 300])
    history.approve(APPROVER, info.run)
    assert on_sale()[:3] == [100, 220, 300]

    assert "closes all the others" in " ".join(history.effective_inputs("Inn", inn()).notes)
    assert history.effective_inputs("Inn", inn(complete_nights=2)).notes == ()
    back = run(inn())
    assert export(back.run, "daily").rows["rate"].tolist()[:3] == [100, 220, 300]
    history.approve(APPROVER, back.run)
    stays = history.current_card("Inn").rates
    assert stays["status"].tolist() == ["open", "closed"] * 3
    assert stays["previous_rate"].tolist()[:3] == [100, 160, 220]
    history.undo(APPROVER, "Inn")
    assert history.current_card("Inn").daily and on_sale()[:3] == [100, 220, 300]


@pytest.mark.slow
def test_automatic_approval_takes_whole_dates_and_a_restore_closes_lost_nights(tmp_path):
    publish(daily(auto_approve="yes", auto_approve_pct=15))
    backup = history.back_up(APPROVER, tmp_path / "copy.duckdb")
    info = run(daily((112, 260, 300, 400), auto_approve="yes", auto_approve_pct=15))
    assert (info.dates, on_sale()) == (2, [112, 200, 300])
    history.approve(APPROVER, info.run)
    history.restore(APPROVER, backup)
    rows = export(1, "daily", changes_only=True).rows
    assert (rows["rate"].tolist(), rows["closed"].tolist()) == ([100, 200, 300, 400], [False, False, False, True])


def test_overrides_say_the_same_on_the_other_card():
    dates = {"until": LATER, "date_from": day(1), "date_to": day(1)}
    assert on_card(Override(**dates, closed=True), True) == [Override(**dates, closed_to_arrival=True)]
    assert on_card(Override(**dates, rate=90, length=1), True) == [Override(**dates, rate=90)]
    nightly = Override(**dates, closed=True, bases=("BAR",))
    stays = pd.DataFrame({"arrival": pd.to_datetime([day(0), day(0), day(1), day(2)]), "nights": [1, 2, 1, 1]})
    closed = sum(part.covers(stays, HOTEL) for part in on_card(nightly, False))
    assert (closed > 0).tolist() == [False, True, True, False]
    assert [part.segment for part in on_card(replace(nightly, closed=False, rate=90), False)] == ["BAR"]
    assert "do not act" in Overlay((Override(**dates, rate=90, length=3),)).onto(daily()).notes[-1]
