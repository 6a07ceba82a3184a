"""The Rates page. With elasticity 1 and rooms to spare, each night's best rate is its reference rate."""

import json

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from engine import history, tables
from pages.ui.rates.grid import REQUEST, Request
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.history.cases import ANALYST, APPROVER, OTHER_APPROVER, VIEWER, day, ferry, inn, publish, run
from tests.history.review.test_daily import daily, on_sale


class Page:
    def __init__(self, monkeypatch, actor=APPROVER, page="rates", **filters):
        monkeypatch.setattr(signin, "actor", lambda: actor)
        self.app = AppTest.from_file(FOLDER / "main.py", default_timeout=60).switch_page(f"{page}.py")
        self.app.query_params = {name: str(value) for name, value in filters.items()}
        self.app.run()

    @property
    def grid(self):
        assert not [error.value for error in self.app.exception]
        return json.loads(self.app.get("bidi_component")[0].proto.json)

    @property
    def states(self):
        return [row["state"] for row in self.grid["rows"]]

    @property
    def words(self):
        kinds = ("markdown", "info", "warning", "error")
        return " ".join(element.value for kind in kinds for element in getattr(self.app, kind)).replace("\\", "")

    def ask(self, action, *offsets, rate=None):
        """As a click in the grid does."""
        self.app.session_state[REQUEST] = Request(action, self.grid["revision"], tuple(map(day, offsets)), rate)
        self.app.run()

    def press(self, label):
        next(button for button in self.app.button if button.label == label).click().run()


@pytest.fixture
def second_morning():
    publish(daily((100, 200, 300)))
    return run(daily((110, 200, 450)))


def test_a_date_is_accepted_rejected_and_undone_and_a_large_move_asks_first(monkeypatch, second_morning):
    page = Page(monkeypatch)
    assert [column["key"] for column in page.grid["columns"]] == ["date", "books", "forecast", "sale", "rate", "reason"]
    assert (page.states, page.grid["undo"]) == (["pending", "approved", "pending"], "")  # yesterday's has gone out
    page.ask("accept", 2)
    assert "from 300.00 to 450.00" in page.words
    page.ask("accept", 0)
    page.ask("reject", 2)
    assert (on_sale(), page.states) == ([110, 200, 300], ["approved", "approved", "rejected"])
    page.ask("undo")
    page.ask("undo")
    assert (on_sale(), page.states, page.grid["undo"]) == ([100, 200, 300], ["pending", "approved", "pending"], "")


@pytest.mark.slow
def test_nothing_is_decided_unseen_or_without_the_role(monkeypatch, second_morning):
    page = Page(monkeypatch, nights="dates", **{"from": day(1)})
    assert (page.states, page.grid["undecided"]) == (["approved", "pending"], [str(day(0)), str(day(2))])
    page.ask("accept", 0)
    assert "1 date outside this view" in page.words
    history.reject(OTHER_APPROVER, second_morning.run)
    page.ask("accept", 0)
    assert "changed while you were looking" in page.words
    page = Page(monkeypatch, VIEWER)
    assert not page.grid["allowed"]
    page.ask("accept", 0)
    assert "It takes the approver role" in page.words
    assert on_sale() == [100, 200, 300]


@pytest.mark.slow
def test_the_address_opens_a_date_with_its_decision(monkeypatch, second_morning):
    assert "no rates for this date" in Page(monkeypatch, day=day(40)).words
    page = Page(monkeypatch, day=day(2))
    assert page.app.table[0].value["All"].tolist() == [":gray[~~300~~] **450**"]
    page.press("Accept anyway")
    assert (on_sale(), "day" in page.app.query_params) == ([100, 200, 450], False)


@pytest.mark.slow
def test_opening_it_neither_solves_nor_forecasts(monkeypatch):
    from engine.forecasting.reservations import hotel
    from engine.plans import planning
    from tests.tables.books import inn as books

    history.run_new(APPROVER, books.hotel())
    hotel._hotels.clear()
    monkeypatch.setattr(hotel, "_made", None)
    monkeypatch.setattr(planning, "market_for", None)
    rows = Page(monkeypatch).grid["rows"][:14]
    assert [row["cells"]["books"]["note"] for row in rows] == [f"{n} of 21" for n in books.count(books.export())]


@pytest.mark.slow
def test_one_click_makes_the_run_that_is_missing_on_a_card_by_stay(monkeypatch):
    history.create_property(ANALYST, inn())
    page = Page(monkeypatch)
    page.press("Run now")
    page.ask("accept", 0, 1, 2)
    history.save_property(ANALYST, "Inn", inn((100, 220, 300)), 1)
    page.app.run()
    page.press("Run again")
    assert [row["day"] for row in page.grid["rows"]] == [str(day(1))]  # it turns to what the new run changes
    page.ask("open", 1)
    page.press("Accept")
    assert history.current_card("Inn").rates["rate"].tolist() == pytest.approx([100, 220, 300])


@pytest.mark.slow
def test_other_kinds_are_sent_to_review(monkeypatch):
    run(ferry())
    assert "under Review" in Page(monkeypatch).words


@pytest.mark.slow
def test_the_other_pages_show_a_daily_card_by_night(monkeypatch, second_morning):
    history.approve(APPROVER, second_morning.run)
    history.save_property(ANALYST, "Inn", tables.with_settings(history.load_property("Inn"), hold_pct=2), 2)
    views = [("review", view) for view in ("overrides", "occupancy", "thresholds", "decisions")]
    views += [("history", view) for view in ("runs", "compare", "evolution", "audit")] + [("portfolio", "")]
    shown = {}
    for name, view in views:
        app = Page(monkeypatch, page=name, view=view).app
        assert [error.value for error in [*app.error, *app.exception]] == [], view
        shown[view] = app.dataframe[-1].value if app.dataframe else None
    assert shown["decisions"][["previous_rate", "rate"]].to_numpy().tolist() == [[100, 110], [300, 450]]
    assert shown["compare"]["date"].tolist() == [pd.Timestamp(day(2)), pd.Timestamp(day(0))]
    assert shown["evolution"]["rate"].tolist() == [110, 100]

    app = Page(monkeypatch, page="export", format="daily").app
    app.date_input[0].set_value(day(1)).run()
    assert app.dataframe[0].value["rate"].tolist() == [200, 450]
    assert "nothing between those dates" in app.date_input[1].set_value(day(0)).run().info[0].value
