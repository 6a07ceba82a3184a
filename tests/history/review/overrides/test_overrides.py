from datetime import date, timedelta

import pytest

import engine
from engine import history
from engine.errors import InputError
from engine.history.recording import Request, make_run, record, solve_job
from tests.history.cases import (
    APPROVER,
    DERIVED,
    LATER,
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

NIGHT = {"date_from": day(1), "date_to": day(1)}


def preview(info, **terms):
    return history.preview_override(history.open_review(info.run), [history.Override(**{"until": LATER, **terms})])


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("terms", "cost", "rate"),
    [({"rate": 240}, 80, 240), ({"floor": 220}, 20, 220), ({"ceiling": 180}, 20, 180), ({"floor": 150}, 0, 200)],
)
def test_an_override_costs_what_the_demand_line_says_and_binds_later_runs(terms, cost, rate):
    info = publish(inn())  # revenue on the second night is p x (20 - p / 20), or 2,000 - (p - 200)^2 / 20
    assert preview(info, **NIGHT, **terms).cost == pytest.approx(cost, abs=1e-3)
    assert len(history.list_runs()) == 1
    override(info, **NIGHT, **terms)
    assert published() == [100, rate, 300]
    again = run(inn())
    assert again.changes == 0
    assert engine.solve(history.effective_inputs("Inn")).summary.margin == pytest.approx(6000 - cost)
    assert engine.solve(history.open_run(again.run).inputs).summary.margin == pytest.approx(again.margin)
    assert history.list_overrides("Inn")["cost"].tolist() == pytest.approx([cost], abs=1e-3)


@pytest.mark.slow
def test_a_closure_costs_the_nights_margin():
    info = publish(inn())
    assert info.margin - override(info, **NIGHT, closed=True).margin == pytest.approx(2000)
    assert published(column="status") == ["open", "closed", "open"]


@pytest.mark.slow
def test_an_override_lapses_after_its_end_date():
    override(publish(inn()), date_from=day(2), rate=350, until=day(1))
    assert run(inn(as_of=day(1))).changes == 0
    assert pending(run(inn(as_of=day(2))))["rate"].tolist() == pytest.approx([300])
    assert history.list_overrides("Inn").empty


@pytest.mark.slow
def test_a_network_override_runs_by_the_calendar():
    today = date.today()
    override(publish(ferry()), product="van", rate=90, until=today)
    assert (run(ferry()).changes, published("Ferry")) == (0, [50, 90])
    assert run(ferry(as_of=today + timedelta(days=1))).changes == 1


@pytest.mark.slow
def test_an_override_publishes_nothing_else_and_keeps_earlier_rejections():
    info = run(inn())
    rows = pending(info)
    history.reject(APPROVER, info.run, rows[:1])
    again = override(info, **NIGHT, rate=240)
    assert (published(), again.pending) == ([240], 1)
    assert history.approve(OTHER_APPROVER, info.run, rows[2:]) == 1  # their page still showed the run before
    assert published(column="changed") == [True, True]
    with pytest.raises(history.Conflict, match="Pat already overrode this row"):
        history.approve(OTHER_APPROVER, info.run, rows[1:2])


@pytest.mark.slow
def test_an_override_of_a_row_that_was_decided_meanwhile_is_a_conflict():
    info = run(inn())
    seen = preview(info, **NIGHT, rate=240)
    history.approve(OTHER_APPROVER, info.run)
    with pytest.raises(history.Conflict, match="Sam already approved"):
        history.apply_override(APPROVER, seen)
    assert (published(), len(history.list_runs())) == ([100, 200, 300], 1)


@pytest.mark.slow
@pytest.mark.parametrize("terms", [{"rate": 20}, {"rate": 2000}, {"floor": 20}, {"ceiling": 20}])
def test_a_likely_slip_needs_confirming(terms):
    info = publish(inn())
    with pytest.raises(history.NeedsConfirmation, match="recommended 200"):
        override(info, **NIGHT, **terms)
    assert history.list_overrides("Inn").empty
    override(info, **NIGHT, **terms, confirmed=True)
    assert len(history.list_overrides("Inn")) == 1


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"rate": 0},
        {"rate": float("nan")},
        {"rate": 100, "floor": 90},
        {"floor": 120, "ceiling": 110},
        {"rate": 100, "segment": "Nobody"},
        {"rate": 100, "until": day(-1)},
    ],
)
def test_a_malformed_override_is_refused(terms):
    with pytest.raises(InputError):
        preview(run(inn()), **terms)


@pytest.mark.slow
def test_an_override_carries_its_derived_rates():
    override(publish(inn([100], segments=DERIVED)), segment="BAR", rate=128, confirmed=True)
    assert published() == [128, 64]


@pytest.mark.slow
@pytest.mark.parametrize("conflicts", ["stop", "widen"])
def test_overrides_that_the_rules_cannot_both_allow_are_refused(conflicts):
    info = override(publish(two_room_types(100, 130, rule_conflicts=conflicts)), category="Deluxe", rate=130)
    with pytest.raises(InputError):
        preview(info, category="Standard", rate=125)


@pytest.mark.slow
@pytest.mark.parametrize("undo", [history.roll_back, history.end_override])
def test_an_override_that_is_undone_frees_the_next_run(undo):
    history.reject(APPROVER, run(inn()).run)
    info = override(publish(inn()), **NIGHT, rate=240)
    undo(APPROVER, "Inn", 3 if undo is history.roll_back else 1)
    assert published()[1] == (200 if undo is history.roll_back else 240)
    assert history.open_review(info.run).outdated
    assert history.open_run(run(inn()).run).products["rate"].tolist() == pytest.approx([100, 200, 300])


@pytest.mark.slow
def test_an_override_made_during_a_solve_is_not_missed():
    info, solves = publish(inn()), []

    def interrupted(inputs):
        if not solves:
            override(info, **NIGHT, rate=240)
        solves.append(inputs)
        return solve_job(inputs, True)

    assert make_run(APPROVER, Request("Inn"), interrupted, record).changes == 0
    assert len(solves) == 2
