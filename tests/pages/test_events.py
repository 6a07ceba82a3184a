"""The dialog for one date's event."""

import pytest
from streamlit.testing.v1 import AppTest

from engine import history
from engine.roles import local_actor
from pages.ui.shell import signin
from tests.editing.inn import inn
from tests.pages.test_inputs import button


def dialog():
    from datetime import date

    from pages.ui.inputs import events
    from pages.ui.shell import workspace

    events.dialog(workspace.begin(), date(2027, 1, 6))


@pytest.mark.slow
def test_an_event_is_added_changed_and_removed_and_each_time_the_rates_follow(monkeypatch):
    monkeypatch.setattr(signin, "actor", local_actor)
    history.run_new(local_actor(), inn(rooms=1000))
    app = AppTest.from_function(dialog, default_timeout=60).run()
    app.text_input[0].set_value("Fair")
    for percent in (30.0, 60.0):
        app.number_input[0].set_value(percent)
        button(app, "Save the event").click().run()
        assert history.load_property("Inn").tables["events"]["demand_pct"].tolist() == [percent]
    button(app, "Remove it").click().run()
    plain, some, more, again = history.list_runs()["margin"]
    assert plain == again < some < more
