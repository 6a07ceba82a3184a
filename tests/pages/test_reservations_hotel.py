"""A hotel that has reservations in place of a forecast."""

import pytest
from streamlit.testing.v1 import AppTest

from engine import history
from engine.roles import local_actor
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.tables.books.inn import csv, export, hotel

VIEWS = [
    *((page, {}) for page in ("overview", "rate_calendar", "curves", "history", "export", "groups")),
    *(("data", {"data": tab}) for tab in ("forecast", "capacity", "events", "competitors", "tables", "property")),
    *(("elasticities", {"terms": tab}) for tab in ("own", "rules", "cross")),
    *(("pace", {"pace": view}) for view in ("months", "segments", "curve", "accuracy")),
    ("pace", {"pace-measure": "adr", "nights": "last-30"}),
]


@pytest.mark.slow
def test_every_page_shows_it(monkeypatch):
    monkeypatch.setattr(signin, "actor", local_actor)
    history.create_property(local_actor(), hotel())
    history.run_now(local_actor(), "Inn")
    history.run_export(local_actor(), "Inn", {"today.csv": csv(export(1))})
    assert "reservations" in history.compare_runs(1, 2).tables["table"].tolist()
    app, failures = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run(), []
    for page, filters in VIEWS:
        app.switch_page(f"{page}.py")
        app.query_params = dict(filters)
        app.run()
        failures += [(page, filters, error.value) for error in [*app.error, *app.exception]]
    assert failures == []
