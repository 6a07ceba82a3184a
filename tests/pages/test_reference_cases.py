"""Plans unlike the demos': a price of 0, fixed fares, no ceilings, and no currency."""

import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine import history
from engine.roles import local_actor
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.optimize.cases import REFERENCE

VIEWS = [("overview", {}), ("rate_calendar", {}), ("curves", {}), ("curves", {"curves": "compare"})]


@pytest.mark.slow_cases
@pytest.mark.parametrize("case", ["paper-complements", "airline", "resort"])
def test_every_page_shows_a_reference_case(case, request, monkeypatch):
    monkeypatch.setattr(signin, "actor", local_actor)
    folder = REFERENCE if (REFERENCE / case).is_dir() else request.getfixturevalue("shared") / "data"
    prop = engine.load(min((folder / case).rglob("*.csv")).parent)
    history.create_property(local_actor(), prop)
    products = prop.tables["products"]["product"][:2] if not prop.kind.dated else []
    app = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run()
    for page, filters in VIEWS + [("curves", {"product": name}) for name in products]:
        app.switch_page(f"{page}.py")
        app.query_params = dict(filters)
        app.run()
        assert [error.value for error in [*app.error, *app.exception]] == []
        assert app.metric or app.dataframe or app.get("plotly_chart")
