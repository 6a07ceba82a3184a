"""The seaside demo on the days after it was set up."""

from datetime import date, timedelta
from types import SimpleNamespace

import pytest

from engine import demos, history
from engine.demos import SEASIDE, load_seaside
from engine.forecasting import pace
from engine.history import demo
from engine.tables import with_settings

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def short_horizon(monkeypatch):
    monkeypatch.setattr(
        demo, "load_seaside", lambda *days: [with_settings(p, forecast_days=21) for p in load_seaside(*days)]
    )


def edit(**settings):
    edited = with_settings(history.load_property(SEASIDE), **settings)
    history.save_property(demo.AUTHOR, SEASIDE, edited, history.property_info(SEASIDE).version)


def test_each_morning_brings_its_own_books_and_keeps_the_users_edits(monkeypatch):
    def wake_on(day):
        for module in (demo, demos):
            monkeypatch.setattr(module, "date", SimpleNamespace(today=lambda: day))

    wake_on(date(2026, 3, 1))
    history.set_up_demo()
    edit(highest_rate=333)
    # Over a week later, on the weekday when the demo's dates move; and then the morning after.
    for day in (date(2026, 3, 10), date(2026, 3, 11)):
        wake_on(day)
        run = history.renew_demo()
        saved, [fresh] = history.open_run(run.run).inputs, load_seaside(day)
        assert (run.as_of, saved.settings.highest_rate) == (day, 333)
        kept, true = (pace.by_date(p.tables["reservations"], day, day, day + timedelta(20)) for p in (saved, fresh))
        assert kept[["on_the_books", "pickup_1"]].equals(true[["on_the_books", "pickup_1"]])
        assert saved.tables["events"]["date_from"].tolist() == fresh.tables["events"]["date_from"].tolist()
        assert (history.review_by_night(history.open_review(run.run))["state"] == "approved").mean() > 0.5
        assert history.renew_demo() is None
    edit(roll_dates=False)
    wake_on(date(2026, 3, 12))
    assert history.renew_demo() is None
