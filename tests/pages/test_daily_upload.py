"""An export dropped on an upload box: whose it becomes, and what is asked first."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from engine import history, tables
from engine.forecasting import with_forecast
from engine.roles import Actor, Role, local_actor
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.pages.test_inputs import button
from tests.tables.books.inn import DAY, coming, count, csv, day, export, held, hotel

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def analyst(monkeypatch):
    monkeypatch.setattr(signin, "actor", lambda: Actor("Ana", Role.ANALYST))


def box_alone():
    from pages.ui.inputs import daily_upload
    from pages.ui.shell import workspace

    daily_upload.show(workspace.begin())


def opened(prop, whole_page=False):
    history.create_property(local_actor(), prop)
    if whole_page:
        return AppTest.from_file(FOLDER / "main.py", default_timeout=120).switch_page("data.py").run()
    return AppTest.from_function(box_alone, default_timeout=120).run()


def drop(app, rows, name="today.csv"):
    app.file_uploader[0].set_value([(name, csv(rows), "text/csv")]).run()
    assert not app.exception
    return app


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def on_the_books(morning):
    return held(history.load_property("Inn"), day(morning))


def test_todays_export_is_stored_and_run_once_with_no_click():
    rows = export(1)
    app = drop(opened(hotel()), rows).run()
    assert on_the_books(1) == count(rows)
    assert history.list_runs()["as_of"].tolist() == [pd.Timestamp(day(1))]
    live = rows[rows["cancelled_on"].isna()]
    assert f"Read {len(live):,} stays and {live['nights'].sum():,} room nights" in words(app.markdown)
    assert "Queued" in words(app.markdown) and "lacks" not in words(app.warning)


def test_an_export_of_no_changes_says_so_and_keeps_the_books():
    app = drop(opened(hotel()), export().head(0))
    assert "has no changes" in words(app.markdown) and on_the_books(0) == count(export())


def test_missing_reservations_are_kept_until_the_user_says_that_they_are_gone():
    rows = export(1).drop(coming(export())[::2])
    app = drop(opened(hotel()), rows)
    assert "They are kept" in words(app.warning) and "missing_res" not in words(app.warning)
    assert sum(on_the_books(1)) > sum(count(rows))
    button(app, "They are really gone: take them off the books").click().run()
    assert on_the_books(1) == count(rows)
    assert history.load_property("Inn").settings.missing_reservations is None


def test_a_question_is_asked_in_place_and_its_answer_finishes_the_step():
    app = drop(opened(hotel()), export(1).assign(status="ZQ"))
    assert history.list_runs().empty
    app.radio[0].set_value("confirmed").run()
    assert len(history.list_runs()) == 1


def test_another_hotels_export_changes_nothing_until_the_user_chooses():
    other = export(1, ids=False).assign(rate=lambda rows: rows["rate"] + 31)
    app = drop(opened(hotel(), whole_page=True), other)
    assert "does not look like Inn" in words(app.warning)
    button(app, "Set up a new hotel from it").click().run()
    assert app.subheader[0].value == "Set up a new hotel"
    assert (history.property_info("Inn").version, len(history.list_runs())) == (1, 0)


def test_an_export_dropped_on_a_demo_makes_a_new_hotel_with_its_first_run():
    app = drop(opened(tables.with_settings(hotel(), roll_dates=True), whole_page=True), export(), "lodge.csv")
    button(app, "Create the hotel and see its rates").click().run()
    assert history.property_info("Inn").version == 1
    assert history.list_runs()["property"].tolist() == ["Lodge"]
    lodge = history.load_property("Lodge")
    assert held(lodge, DAY) == count(export()) and not lodge.settings.roll_dates


def test_a_hotel_that_has_a_forecast_moves_to_its_reservations_with_its_edits():
    made = with_forecast(hotel(segments="segment,elasticity,cost\nDirect,1.7,12\n"))
    capacity = made.tables["capacity"]
    closed = (capacity["date"] == pd.Timestamp(day(3))) & (capacity["room_type"] == "Twin")
    frames = tables.to_frames(made) | {"capacity": capacity.assign(out_of_order=2 * closed)}
    app = drop(opened(tables.from_frames({n: rows for n, rows in frames.items() if n != "reservations"})), export(1))
    assert history.property_info("Inn").version == 1
    button(app, "Use it for Inn").click().run()
    now = history.load_property("Inn")
    assert (now.needs_forecast, now.rate_card, len(history.list_runs())) == (True, "daily", 1)
    assert now.tables["capacity"][["rooms", "out_of_order"]].to_numpy().tolist() == [[6, 0], [3, 0], [12, 0], [12, 2]]
    assert now.tables["segments"].iloc[0][["elasticity", "cost"]].tolist() == [1.7, 12]


def test_a_rate_shop_is_saved_at_once():
    shop = pd.DataFrame({"date": [day(1), day(2)], "competitor": "Grand", "rate": [120, 130]})
    app = opened(hotel())
    history.run_now(local_actor(), "Inn")
    app = drop(app, shop, "shop.csv")
    assert history.load_property("Inn").tables["competitors"]["rate"].tolist() == [120, 130]
    assert "Read 2 rates of 1 hotel (Grand)" in words(app.markdown)


def test_a_viewer_cannot_upload_reservations(monkeypatch):
    monkeypatch.setattr(signin, "actor", lambda: Actor("Vera", Role.VIEWER))
    app = drop(opened(hotel(), whole_page=True), export(1))
    assert "takes the analyst role" in words(app.info)
    assert history.property_info("Inn").version == 1
