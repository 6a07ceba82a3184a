import pandas as pd
import pytest

from engine import history, tables
from engine.errors import UsageError
from tests.analysis.hotels import random_hotel
from tests.history.cases import (
    APPROVER,
    DERIVED,
    OTHER_APPROVER,
    day,
    ferry,
    inn,
    override,
    pending,
    publish,
    published,
    run,
    two_room_types,
)


def test_with_nothing_published_every_rate_is_pending_and_none_is_on_the_card():
    info = run(inn())
    assert (info.changes, info.pending) == (3, 3)
    assert history.published_card(info.run).rates.empty
    assert history.open_review(info.run).pending["at_stake"].tolist() == pytest.approx([3000, 2000, 1000])


@pytest.mark.slow
def test_the_resort_raises_nothing_after_approval_even_with_no_thresholds(shared):
    prop = tables.load(shared / "data" / "resort")
    prop = tables.with_settings(prop, change_threshold=0, change_threshold_pct=0, limit_threshold=0)
    assert publish(prop).changes == 9194
    again = run(prop)
    assert (again.changes, again.pending) == (0, 0)
    card, plan = history.published_card(again.run), history.open_run(again.run)
    keys = prop.kind.product_keys
    assert card.rates["rate"].tolist() == plan.products.sort_values(keys)["rate"].tolist()
    assert card.protection["booking_limit"].tolist() == plan.protection["booking_limit"].tolist()
    assert not card.rates["changed"].any()
    implied = history.implied_by_card(history.open_review(again.run))
    assert implied.resources["implied"].tolist() == pytest.approx(plan.resources["sold"].tolist(), abs=1e-4)


@pytest.mark.slow
def test_a_move_must_reach_both_thresholds():
    limits = {"change_threshold": 5, "change_threshold_pct": 2}
    publish(inn([100, 200, 300, 300], **limits))
    changes = pending(run(inn([104, 205, 305, 294], **limits)))  # 4% but 4; both; 5 but 1.7%; exactly 2%, down
    assert changes["rate"].tolist() == pytest.approx([205, 294])
    assert changes["at_stake"].tolist() == pytest.approx([50, 60])


@pytest.mark.slow
def test_small_drifts_add_up_against_the_published_rate():
    publish(inn([100]))
    assert [run(inn([rate])).changes for rate in (100.4, 100.8, 101.2)] == [0, 0, 1]


@pytest.mark.slow
def test_statuses_and_limits_are_raised_at_an_unchanged_rate():
    publish(ferry(elasticity=0))
    assert pending(publish(ferry(elasticity=0, capacity=16))).empty
    assert (published("Ferry", "status"), published("Ferry", "limit")[0]) == (["limited", "open"], 6)
    assert run(ferry(elasticity=0, capacity=15.6)).changes == 0
    change = pending(run(ferry(elasticity=0, capacity=14)))
    assert change[["reason", "limit", "at_stake"]].to_numpy().tolist() == [
        ["limit", pytest.approx(4), pytest.approx(100)]
    ]


@pytest.mark.slow
def test_a_booking_limit_is_published_only_once_approved():
    publish(inn([100], limit_threshold=5))
    assert run(inn([100], rooms=96, limit_threshold=5)).changes == 0
    info = run(inn([100], rooms=90, limit_threshold=5))
    assert pending(info)["reason"].tolist() == ["limit"]
    assert history.current_card("Inn").protection["booking_limit"].tolist() == pytest.approx([100])
    history.approve(APPROVER, info.run)
    limit = history.current_card("Inn").protection.iloc[0]
    assert (limit["booking_limit"], limit["previous_booking_limit"], limit["changed"]) == (90, 100, True)


def test_only_the_approved_rows_reach_the_card_and_each_run_keeps_its_own():
    first = publish(inn())
    second = run(inn([110, 220, 330]))
    rows = pending(second)
    history.approve(APPROVER, second.run, rows[:1], "Event in town")
    history.reject(APPROVER, second.run, rows[1:2], "Too soon")
    assert (published(), published(column="changed")) == ([110, 200, 300], [True, False, False])
    assert history.published_card(first.run).rates["rate"].tolist() == pytest.approx([100, 200, 300])
    assert history.run_info(second.run).pending == 1
    trail = history.audit_trail("Inn")[["actor", "action", "note"]].head(2).to_numpy().tolist()
    assert trail == [["Pat", "reject", "Too soon"], ["Pat", "approve", "Event in town"]]
    third = run(inn([110, 220, 330]))
    assert third.changes == 2
    assert history.published_card(third.run, since=second.run).rates["changed"].tolist() == [True, False, False]


@pytest.mark.slow
def test_a_newer_run_supersedes_what_was_pending():
    old = run(inn())
    rows, new = pending(old), run(inn())
    for chosen in (None, rows):
        with pytest.raises(history.Conflict, match=f"superseded by run {new.run}"):
            history.approve(APPROVER, old.run, chosen)
    assert history.list_runs()["pending"].tolist() == [0, 3]


@pytest.mark.slow
def test_the_second_person_to_decide_a_row_is_told_who_was_first_and_changes_nothing():
    info = run(inn())
    rows = pending(info)
    history.reject(OTHER_APPROVER, info.run, rows[:1])
    with pytest.raises(history.Conflict, match="Sam already rejected 1 of these 2 rows"):
        history.approve(APPROVER, info.run, rows[:2])
    assert published() == []
    assert history.approve(APPROVER, info.run, rows[1:]) == 2


@pytest.mark.slow
def test_past_arrivals_drop_out_and_return_if_the_date_was_a_slip():
    publish(inn())
    assert run(inn([150, 200, 300], as_of=day(1))).changes == 0
    assert published() == [200, 300]
    assert run(inn()).changes == 0
    assert published() == [100, 200, 300]


@pytest.mark.slow
def test_a_rate_that_leaves_the_forecast_stays_on_sale_until_its_closure_is_approved():
    publish(inn(auto_approve="yes"))
    info = run(inn([100, None, 300], auto_approve="yes"))
    assert pending(info)["reason"].tolist() == ["dropped"]
    assert published(column="status") == ["open"] * 3
    history.approve(APPROVER, info.run)
    assert published(column="status") == ["open", "closed", "open"]
    assert run(inn([100, None, 300])).changes == 0
    assert pending(run(inn()))["reason"].tolist() == ["status"]


def test_a_rollback_restores_the_card_and_the_queue():
    publish(inn())
    publish(inn([110, 200, 300]))
    latest = run(inn([110, 200, 300]))
    with pytest.raises(history.Conflict, match="Roll that one back first"):
        history.roll_back(APPROVER, "Inn", 1)
    history.roll_back(APPROVER, "Inn", 2, "Wrong forecast")
    assert published() == [100, 200, 300]
    assert history.run_info(latest.run).pending == 1
    with pytest.raises(history.Conflict, match="already rolled back"):
        history.roll_back(APPROVER, "Inn", 2)
    with pytest.raises(UsageError):
        history.roll_back(APPROVER, "Inn", 3)
    history.roll_back(APPROVER, "Inn", 1)
    assert published(column="status") == ["closed"] * 3  # whoever received them must stop selling
    assert pending(latest)["reason"].tolist() == ["new"] * 3
    assert history.list_decisions("Inn")["action"].tolist() == ["roll back", "roll back", "approve", "approve"]


def test_rolling_back_a_rejection_reopens_its_rows():
    info = run(inn())
    history.reject(APPROVER, info.run)
    history.roll_back(APPROVER, "Inn", 1)
    assert (len(pending(info)), published()) == (3, [])


@pytest.mark.slow
def test_automatic_approval_is_off_by_default_and_keeps_within_its_limits():
    publish(inn())
    assert run(inn([104, 220, 312])).pending == 3
    info = run(inn([104, 220, 312, 400], auto_approve="yes", auto_approve_pct=5, auto_approve_amount=10))
    assert (info.changes, info.pending) == (4, 3)  # 10% is too far, 12 is too much, and a new rate needs a person
    assert published() == [104, 200, 300]
    assert history.audit_trail()["actor"][0] == "Automatic approval"


@pytest.mark.slow
def test_rates_that_are_tied_are_raised_and_decided_together():
    publish(inn([100, 200], segments=DERIVED, change_threshold=5))
    info = run(inn([108, 220], segments=DERIVED, change_threshold=5))
    rows = pending(info).sort_values(["arrival", "segment"])
    assert rows["reason"].tolist() == ["rate", "linked", "rate", "rate"]
    assert history.approve(APPROVER, info.run, rows[:1]) == 2
    first_night, second_night = published()[:2], published()[2:]
    assert first_night[1] == pytest.approx(first_night[0] / 2)
    assert first_night[0] / second_night[0] == pytest.approx(108 / 200)


@pytest.mark.slow
def test_a_partial_approval_that_breaks_the_hierarchy_is_warned_of_and_never_automatic():
    publish(two_room_types(100, 121))
    info = run(two_room_types(104, 140, auto_approve="yes"))
    assert info.pending == 2
    review = history.open_review(info.run)
    standard = review.pending[review.pending["room_type"] == "Standard"]
    assert "breaks a rule between 2 linked rates" in history.implied_by_card(review, standard).warnings(info.kind)[0]
    assert history.implied_by_card(review, review.pending).warnings(info.kind) == []


@pytest.mark.slow
def test_a_card_left_partly_at_old_rates_shows_the_rooms_it_oversells():
    publish(inn([100, 100], rooms=10))
    info = run(inn([100, 100], demand=12.5, rooms=10))  # 120 holds demand to 12.5 x (1 - 0.2) = 10
    history.approve(APPROVER, info.run, pending(info)[:1])
    implied = history.implied_by_card(history.open_review(info.run))
    assert implied.resources["implied"].tolist() == pytest.approx([10, 12.5])
    assert "Tue 2 Mar 2027 by 2.5" in implied.warnings(info.kind)[0]


@pytest.mark.slow
def test_a_move_limit_is_measured_from_the_published_rate():
    publish(inn([100], max_move_pct=10))
    for _ in range(2):
        assert pending(run(inn([125], max_move_pct=10)))["rate"].tolist() == pytest.approx([110])
    assert history.effective_inputs("Inn").tables["published"]["rate"].tolist() == pytest.approx([100])
    assert history.load_property("Inn").tables["published"].empty


@pytest.mark.slow
def test_two_runs_compare_and_one_rate_is_followed_through_them():
    first, second = run(inn()), run(inn([100, 240, 300, 400], change_threshold=2))
    comparison = history.compare_runs(first.run, second.run)
    assert comparison.tables.to_numpy().tolist() == [["forecast", 1, 0, 1, "rate"]]
    assert comparison.settings.to_numpy().tolist() == [["change_threshold", "1.0", "2.0"]]
    assert comparison.rates["moved"].tolist() == [False, True, False]
    run(inn([100, 100], demand=12.5, rooms=10))
    night = pd.Timestamp(day(1))
    trend = history.evolution("Inn", {"arrival": night, "segment": "All"}, {"date": night}, last=3)
    assert trend["rate"].tolist() == pytest.approx([200, 240, 120])
    assert trend["bid_price"].tolist() == pytest.approx([0, 0, 40], abs=1e-4)  # marginal revenue: 2 x 120 - 200


@pytest.mark.slow
def test_small_moves_are_raised_where_together_they_would_oversell():
    # Each night sells 100 rooms at 120. With 0.8% more demand the rate is 120.63, and 120 would sell 100.8.
    publish(inn([100, 100], demand=125))
    assert run(inn([100, 100], demand=125.5)).changes == 0
    info = run(inn([100, 100], demand=126))
    assert pending(info)["reason"].tolist() == ["capacity"] * 2
    history.reject(APPROVER, info.run, pending(info)[:1])
    assert history.approve(APPROVER, info.run) == 1
    assert history.implied_by_card(history.open_review(info.run)).resources["over"].tolist() == pytest.approx(
        [0.8, 0], abs=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_approving_everything_leaves_nothing_to_warn_of(seed):
    settings = {"name": "Inn", "longer_stay_costs_more": True, "change_threshold_pct": 10, "limit_threshold": 50}
    prop = random_hotel(seed, 5, {**settings, "time_limit_seconds": 0.1})
    publish(prop)
    forecast = prop.tables["forecast"]
    info = run(tables.with_tables(prop, forecast=forecast.assign(demand=1.05 * forecast["demand"])))
    assert "capacity" in set(pending(info)["reason"])
    history.approve(APPROVER, info.run)
    review = history.open_review(info.run)
    assert (len(review.pending), history.implied_by_card(review).warnings(info.kind)) == (0, [])


@pytest.mark.slow
def test_a_closed_rate_breaks_no_rule():
    info = publish(two_room_types(100, 121))
    override(info, category="Deluxe", closed=True)
    info = run(two_room_types(130, 160))
    rows = pending(info)
    history.reject(APPROVER, info.run, rows[rows["room_type"] == "Deluxe"])
    history.approve(APPROVER, info.run)
    assert (published(), published(column="status")) == ([pytest.approx(121), pytest.approx(130)], ["closed", "open"])
    assert history.implied_by_card(history.open_review(info.run)).warnings(info.kind) == []
