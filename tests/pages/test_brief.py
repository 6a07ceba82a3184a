"""The morning's brief and the calendar's marks."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from engine import history, tables
from engine.analysis import morning, urgent_notes
from engine.demos import SEASIDE, load_demo
from engine.kinds import HOTEL
from engine.roles import local_actor
from engine.wording import short_day_name
from pages.ui.calendar import flags
from pages.ui.shell import demos, plans, signin
from pages.ui.shell.navigation import FOLDER
from pages.ui.widgets import messages
from tests.history.cases import inn, publish, run
from tests.tables.books.inn import count, csv, day, export, hotel


@pytest.fixture(autouse=True)
def signed_in(monkeypatch):
    monkeypatch.setattr(signin, "actor", local_actor)


def opened(page="overview", **filters):
    app = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run()
    return turn_to(app, page, **filters) if filters or page != "overview" else app


def turn_to(app, page, **filters):
    app.switch_page(f"{page}.py").query_params = filters
    app.run()
    assert [error.value for error in [*app.error, *app.exception]] == []
    return app


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_a_date_keeps_its_year_unless_that_is_this_one():
    today = date(2026, 12, 20)
    days = (date(2026, 12, 31), date(2027, 1, 1), date(2025, 12, 31))
    assert [short_day_name(one, today) for one in days] == ["Thu 31 Dec", "Fri 1 Jan 2027", "Wed 31 Dec 2025"]


def test_warnings_name_no_setting_and_leave_the_users_names_alone():
    said = "Planned as of then (as_of 2027-03-05). On 2027-03-05, set inflation_pct for corp_neg."
    assert messages.note(said, HOTEL) == "Planned as of then. On Fri 5 Mar 2027, set the yearly inflation for corp_neg."
    assert [name for name in vars(tables.Settings()) if "_" in messages.plain(name, HOTEL)] == []


@pytest.mark.slow
def test_a_near_date_comes_before_a_far_one_unless_that_is_much_larger():
    publish(inn())
    review = history.open_review(run(inn([120, 200, 330])).run)
    row, first = review.pending.iloc[[0]], pd.Timestamp(review.run.as_of)
    stakes = {0: 70, 7: 280, 63: 350, 133: 2100}  # over the days left and a week: 10, 20, 5 and 15
    rows = [row.assign(arrival=first + pd.Timedelta(days=left), at_stake=stake) for left, stake in stakes.items()]
    ranked = history.to_decide(
        replace(review, pending=pd.concat([*rows, rows[0].assign(at_stake=7)], ignore_index=True))
    )
    assert ranked["at_stake"].tolist() == [280, 2100, 77, 350]
    assert ranked["changes"].tolist() == [1, 1, 2, 1]


@pytest.mark.slow
def test_a_hotels_brief_is_a_plain_count_of_its_export_and_opens_without_solving(monkeypatch):
    history.create_property(local_actor(), hotel(events="name,date_from,date_to\nFair,2024-06-15,2024-06-15\n"))
    history.approve(local_actor(), history.run_now(local_actor(), "Inn").run)
    review = history.open_review(history.run_export(local_actor(), "Inn", {"today.csv": csv(export(1))}).run)
    brief, [rooms] = morning(review.plan), count(export(1), day(0), 1)
    pickup = sum(count(export(1), day(0), 60)) - sum(count(export(0), day(0), 60))
    assert (brief.last_night["occupancy"][0], brief.yesterday.pickup) == (pytest.approx(rooms / 21), pickup)
    assert brief.months["on_the_books"].iloc[0] == sum(count(export(1), date(2024, 6, 1), 30))
    assert "too short" in urgent_notes(review.plan)[0].text
    marks = flags.by_date(review.plan, review)
    assert marks.index[marks["signs"] == flags.EVENT].tolist() == [pd.Timestamp("2024-06-15")]
    assert set(marks.index[marks["outlined"].astype(bool)]) == set(review.pending["date"])

    for step in ("solve", "preview"):
        monkeypatch.setattr(plans, step, lambda *args: pytest.fail("It solved."))
    app = turn_to(opened(), "overview")
    assert app.metric[0].value.replace("\\", "") == f"{rooms / 21:.0%}"
    assert "The books are as of Thu 13 Jun 2024" in words(app.warning)
    assert f"**{review.run.dates} date" in words(app.markdown)
    for filters in (
        {},
        {"show": "on_sale"},
        {"show": "average"},
        {"show": "booked"},
        {"view": "grid"},
        {"view": "day"},
    ):
        assert turn_to(app, "rate_calendar", **filters).get("plotly_chart")


@pytest.mark.slow
def test_the_brief_says_what_is_pending_and_when_the_queue_is_behind():
    history.create_property(local_actor(), inn())
    app = opened()
    assert "No rates are on sale yet" in words(app.markdown)
    next(button for button in app.button if button.label == "Queue them for review").click().run()
    assert "The first card is waiting for approval: 3 dates" in words(app.markdown)
    assert "not on sale yet" in words(turn_to(app, "rate_calendar", show="on_sale").info)
    history.approve(local_actor(), 1)
    assert turn_to(app, "rate_calendar", show="on_sale").get("plotly_chart")
    assert "Nothing needs a decision" in words(turn_to(app, "overview").markdown)
    history.save_property(local_actor(), "Inn", inn([120, 200, 330]), 1)
    assert "the queue is behind" in words(app.run().markdown)
    next(button for button in app.button if button.label == "Run again").click().run()
    assert "of revenue at stake" in words(app.markdown) and "→" in words(app.markdown)


@pytest.mark.slow
def test_the_seaside_demo_opens_first_in_a_new_history_and_is_only_offered_to_an_old_one(monkeypatch, tmp_path):
    monkeypatch.delenv(demos.WITHOUT_SEASIDE)
    monkeypatch.setattr(history, "set_up_demo", lambda: history.create_property(local_actor(), inn(name=SEASIDE)))
    assert opened().title[0].value == SEASIDE
    assert len(history.list_properties()) == 4

    monkeypatch.setenv("RACKRATE_HOME", str(tmp_path / "old"))
    history.create_property(local_actor(), load_demo("rental-cars"))
    app = opened()
    assert len(history.list_properties()) == 1
    next(button for button in app.button if button.label.startswith("Add the demo")).click().run()
    assert app.title[0].value == SEASIDE
