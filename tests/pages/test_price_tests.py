"""Price tests, their evidence and the uplift, as the pages show them."""

import io

import openpyxl
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from engine import history
from engine.exports import FORMATS, days_release
from engine.roles import Actor, Role
from engine.tables import with_settings
from pages.ui.elasticities import evidence, price_tests
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.tables.books.inn import hotel

BOSS, ANALYST = Actor("Boss", Role.APPROVER), Actor("Ann", Role.ANALYST)


@pytest.mark.parametrize(
    ("weeks", "words"),
    [(0, "Reached"), (0.2, "About 1 week"), (26, "About 6 months"), (float("inf"), "Over 2 years")],
)
def test_the_time_to_an_answer_is_no_more_exact_than_it_is_known(weeks, words):
    assert price_tests.time_to_answer(weeks) == words


def test_bookings_are_drawn_against_those_expected_if_price_did_nothing():
    rows = pd.DataFrame(
        {"side": ["lower", "higher"], "step": [-0.05, 0.05], "bookings": [220, 90], "expected": [200, 100]}
    )
    (dots,) = evidence.sides(rows.assign(error=0.1)).data
    assert list(dots.y) == pytest.approx([1.1, 0.9])
    assert dots.x[0] == "Rate 5.0% lower<br>220 bookings"


@pytest.mark.slow
def test_only_an_approver_turns_tests_on_and_the_pages_then_show_them(monkeypatch):
    def words(page, **filters):
        app.switch_page(f"{page}.py")
        app.query_params = filters
        app.run()
        assert not app.exception and not app.error
        return " ".join(one.value for one in [*app.markdown, *app.info, *app.caption])

    history.create_property(BOSS, hotel())
    history.approve(BOSS, history.run_now(BOSS, "Inn").run)
    monkeypatch.setattr(signin, "actor", lambda: ANALYST)
    app = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run()
    assert "rests on a guess" in words("overview")
    assert "Price tests are off" in words("elasticities", terms="tests")
    assert app.button(key="tests-True").disabled

    monkeypatch.setattr(signin, "actor", lambda: BOSS)
    words("elasticities", terms="tests")
    app.button(key="tests-True").click().run()
    assert history.load_property("Inn").settings.price_tests
    assert "Too early to tell" in words("elasticities", terms="tests")
    assert "price tests included" in words("rates")
    assert "price test: point at it" in words("rate_calendar")

    words("export", format="daily")
    run = history.property_info("Inn").run
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].export(days_release(run, False)).write()))
    marked = [cell.value for row in book["All rates"].iter_rows(min_row=6) for cell in row if cell.font.i]
    assert sorted(marked) == sorted(history.rates_under_test(run)["tested_rate"])

    words("elasticities", terms="tests")
    app.button(key="tests-False").click().run()
    assert not history.load_property("Inn").settings.price_tests

    words("rules")
    next(box for box in app.checkbox if "chance" in box.label).uncheck()
    next(button for button in app.button if button.label == "Try these rules").click().run()
    assert not app.session_state["workspace"].inputs.settings.price_for_chance
    app.session_state["uplift"] = True
    assert "usual nightly rates" in words("elasticities")


@pytest.mark.slow
def test_a_date_in_the_address_narrows_the_review_to_it(monkeypatch):
    monkeypatch.setattr(signin, "actor", lambda: BOSS)
    history.create_property(BOSS, with_settings(hotel(), rate_card="by_stay"))
    history.run_now(BOSS, "Inn")
    app = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run().switch_page("review.py")
    app.query_params = {"day": "2024-06-15"}
    assert any(one.value.startswith("1 date.") for one in app.run().caption)
    next(button for button in app.button if "Show all" in button.label).click().run()
    assert any(one.value.startswith("14 dates.") for one in app.caption)
