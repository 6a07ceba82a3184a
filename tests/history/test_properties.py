from datetime import timedelta

import pandas as pd
import pytest

import engine
from engine import history, tables
from engine.errors import UsageError
from engine.history import drafts
from engine.history.store import database
from tests.history.cases import ANALYST, APPROVER, DERIVED, VIEWER, ferry, flats, inn, publish, published, run


def stored_frames():
    with database.transaction() as db:
        return database.value(db, "SELECT count(*) FROM frames")


@pytest.mark.slow_cases
@pytest.mark.parametrize("make", [lambda: inn(segments=DERIVED, complete_nights=2, round_to=5), flats, ferry])
def test_a_run_of_each_kind_reopens_exactly_and_solves_again_to_its_margin(make):
    prop = make()
    plan, reopened = engine.solve(prop), history.open_run(run(prop).run)
    assert reopened.inputs.digest == prop.digest
    for name, frame in prop.tables.items():
        pd.testing.assert_frame_equal(reopened.inputs.tables[name], frame, check_index_type=False)
    pd.testing.assert_frame_equal(reopened.products, plan.products, check_categorical=False)
    pd.testing.assert_frame_equal(reopened.resources, plan.resources)
    assert reopened.summary.warnings == plan.summary.warnings
    assert engine.solve(reopened.inputs).summary.margin == pytest.approx(reopened.summary.margin, rel=1e-9)


def test_unchanged_inputs_and_results_are_stored_once():
    run(inn())
    before = stored_frames()
    run(inn())
    assert stored_frames() == before
    assert history.property_info("Inn").version == 1


def test_a_save_is_refused_when_somebody_saved_since():
    history.create_property(ANALYST, inn())
    history.save_property(APPROVER, "Inn", inn(demand=11), version=1)
    with pytest.raises(history.Conflict, match="Pat saved"):
        history.save_property(ANALYST, "Inn", inn(demand=12), version=1)
    assert history.load_property("Inn").digest == inn(demand=11).digest
    assert history.load_property("Inn", version=1).digest == inn().digest
    assert history.audit_trail("Inn")["detail"].tolist() == ["Version 2: forecast", "Inn"]


def test_a_renamed_property_keeps_its_card_and_cannot_take_a_name_in_use():
    publish(inn())
    history.create_property(ANALYST, ferry())
    with pytest.raises(history.Conflict):
        history.save_property(ANALYST, "Inn", inn(name="Ferry"), 1)
    history.save_property(ANALYST, "Inn", inn(name="Lodge"), 1)
    assert published("Lodge") == [100, 200, 300]


@pytest.mark.slow
def test_an_archived_property_leaves_the_list_and_returns_with_its_card():
    publish(inn())
    with pytest.raises(history.Conflict):
        history.create_property(ANALYST, inn())
    history.archive_property(APPROVER, "Inn")
    assert history.list_properties() == []
    history.create_property(ANALYST, inn())
    assert [info.name for info in history.list_properties()] == ["Inn"]
    assert published() == [100, 200, 300]


@pytest.mark.slow
def test_published_rates_cannot_change_kind_or_currency():
    publish(inn())
    with pytest.raises(UsageError, match="another name"):
        run(ferry(name="Inn"))
    with pytest.raises(UsageError, match="published in EUR"):
        run(inn(currency="JPY"))
    history.roll_back(APPROVER, "Inn", 1)
    assert run(inn(currency="JPY")).currency == "JPY"


def test_names_stay_text():
    name = "O'Brien\"; DROP TABLE runs; -- $1 ?"
    publish(inn(name=name))
    assert history.list_runs(name)["property"].tolist() == [name]


def test_a_draft_belongs_to_its_token_and_leaves_nothing_behind():
    history.create_property(ANALYST, inn())
    before, what_if = stored_frames(), inn(demand=20)
    history.save_draft(VIEWER, "mine", "Inn", inn(demand=15), 1)
    history.save_draft(VIEWER, "mine", "Inn", what_if, 1)
    assert history.load_draft("mine", "Inn").inputs.digest == what_if.digest
    assert history.load_draft("theirs", "Inn") is None
    assert history.load_property("Inn").digest == inn().digest
    history.discard_draft(VIEWER, "mine", "Inn")
    assert stored_frames() == before


def test_a_draft_that_was_saved_outlives_its_expiry(monkeypatch):
    history.create_property(ANALYST, inn())
    history.save_draft(ANALYST, "mine", "Inn", inn(demand=20), 1)
    history.save_property(ANALYST, "Inn", inn(demand=20), 1)
    later = database.now() + drafts.LIFETIME + timedelta(seconds=1)
    monkeypatch.setattr(drafts, "now", lambda: later)
    assert history.load_draft("mine", "Inn") is None
    history.save_draft(VIEWER, "other", "Inn", inn(), 2)
    assert history.load_property("Inn").digest == inn(demand=20).digest


def edit(name="Inn", settings=None, **frames):
    prop = tables.with_settings(tables.with_tables(history.load_property(name), **frames), **(settings or {}))
    history.save_property(APPROVER, name, prop, history.property_info(name).version)


def segments(**elasticities):
    return pd.DataFrame({"segment": list(elasticities), "elasticity": list(elasticities.values())})


@pytest.mark.slow
def test_saved_edits_survive_night_after_night_of_new_files():
    run(inn())
    edit(segments=segments(All=2.0), settings={"change_threshold": 7})
    for demand in (11, 12):
        plan = history.open_run(run(inn(demand=demand)).run)
        assert plan.products["rate"].tolist() == pytest.approx([75, 150, 225])  # half the null price, 1.5 x reference
        assert plan.products["reference_demand"].tolist() == [demand] * 3
        assert plan.inputs.settings.change_threshold == 7
        assert any("kept over the files: segments, change_threshold" in note for note in plan.summary.warnings)


@pytest.mark.slow
def test_where_both_changed_one_cell_the_files_win_and_the_edit_stays_in_the_history():
    run(inn(segments=segments(A=1.0, B=1.0)))
    edit(segments=segments(A=2.0, B=2.0))
    plan = history.open_run(run(inn(segments=segments(A=1.5, B=1.0, C=1.2))).run)
    assert plan.inputs.tables["segments"]["elasticity"].tolist() == [1.5, 2.0, 1.2]
    assert any("replaced edits saved in the dashboard: segments" in note for note in plan.summary.warnings)
    assert history.load_property("Inn", 2).tables["segments"]["elasticity"].tolist() == [2, 2]
    assert history.load_files("Inn").tables["segments"]["elasticity"].tolist() == [1.5, 1.0, 1.2]


def test_a_networks_saved_elasticities_outlast_a_new_products_table():
    run(ferry())
    edit("Ferry", products=ferry(elasticity=2).tables["products"].assign(demand=99))
    products = history.open_run(run(ferry(rate=60)).run).inputs.tables["products"]
    assert products[["rate", "demand", "elasticity"]].to_numpy().tolist() == [[60, 10, 2], [80, 10, 2]]


@pytest.mark.slow
def test_what_was_entered_at_creation_outlasts_files_that_omit_it():
    history.create_property(ANALYST, inn(segments=segments(All=2.0), change_threshold=7))
    for demand in (11, 12):
        inputs = history.open_run(run(inn(demand=demand)).run).inputs
        assert (inputs.tables["segments"]["elasticity"].tolist(), inputs.settings.change_threshold) == ([2], 7)
        assert inputs.tables["forecast"]["demand"].tolist() == [demand] * 3


def test_edits_that_no_longer_fit_the_files_are_set_aside_with_a_warning():
    run(ferry())
    edit("Ferry", products=ferry().tables["products"].assign(floor=[45, 0]))
    files = ferry()
    files = tables.with_tables(files, products=files.tables["products"].assign(ceiling=[40, 100]))
    plan = history.open_run(run(files).run)
    assert plan.products["rate"].tolist() == pytest.approx([40, 80])
    assert any("set aside" in warning for warning in plan.summary.warnings)


def test_a_saved_as_of_date_does_not_hold_back_the_nightly_run():
    run(inn())
    edit(settings={"as_of": "2027-03-01"})
    assert str(run(inn([None, 200, 300])).as_of) == "2027-03-02"
