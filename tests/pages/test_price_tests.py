"""Price tests, their evidence and the uplift, as the pages show them."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from engine import history
from engine.roles import Actor, Role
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

    words("elasticities", terms="tests")
    app.button(key="tests-False").click().run()
    assert not history.load_property("Inn").settings.price_tests
