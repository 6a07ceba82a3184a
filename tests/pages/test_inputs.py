"""The Data and Elasticities pages without a browser: every kind of property, and what each role may do."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from engine import history
from engine.analysis import Preview
from engine.kinds import KINDS
from engine.roles import Actor, Role, local_actor
from engine.tables import from_frames, with_settings, with_tables
from engine.tables.schema.examples import example_frames
from pages.ui.shell import signin
from pages.ui.shell.navigation import FOLDER
from tests.editing.inn import ferry, inn

TABS = {
    "data": ("data", ["upload", "forecast", "capacity", "events", "competitors", "tables", "property"]),
    "elasticities": ("terms", ["own", "cross"]),
    "rules": ("terms", ["own"]),
}


@pytest.fixture(autouse=True)
def analyst(monkeypatch):
    monkeypatch.setattr(signin, "actor", lambda: Actor("Ana", Role.ANALYST))


def opened(prop, page, tab):
    history.create_property(local_actor(), prop)
    app = AppTest.from_file(FOLDER / "main.py", default_timeout=120).run()
    return switched(app, page, tab)


def switched(app, page, tab):
    app.switch_page(f"{page}.py")
    app.query_params[TABS[page][0]] = tab
    app.run()
    assert [error.value for error in (*app.exception, *app.error)] == []
    assert app.title[0].value.lower().endswith(page)
    return app


def button(app, label):
    return next(button for button in app.button if button.label == label)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_tab_is_drawn_for_every_kind_with_a_what_if(kind):
    app = opened(from_frames(example_frames(kind)), "data", "forecast")
    button(app, "Adjust the forecast").click().run()
    assert app.subheader[-1].value == "The what-if against the saved plan"
    for page, (_, tabs) in TABS.items():
        for tab in tabs:
            assert not button(switched(app, page, tab), "Keep").disabled


@pytest.mark.slow
def test_a_viewer_can_try_an_edit_but_neither_keep_it_nor_upload_nor_create(monkeypatch):
    monkeypatch.setattr(signin, "actor", lambda: Actor("Vera", Role.VIEWER))
    app = opened(inn(), "data", "upload")
    app.file_uploader[0].set_value([("capacity.csv", b"room_type,rooms\nDouble,3\n", "text/csv")]).run()
    assert button(app, "Replace and save").disabled
    button(app, "Try as a what-if").click().run()
    assert button(app, "Keep").disabled
    assert button(switched(app, "data", "property"), "Create").disabled
    assert history.property_info("Inn").version == 1


@pytest.mark.slow
def test_elasticities_in_the_forecast_are_said_to_override_the_grid_until_they_are_emptied():
    prop = inn()
    rows = prop.tables["forecast"]
    own = with_tables(prop, forecast=rows.assign(elasticity=np.where(rows["segment"] == "B", 3.0, np.nan)))
    app = opened(own, "elasticities", "own")
    assert "sets its own elasticity in 14 rows" in app.info[0].value
    button(app, "Use the grid's elasticity").click().run()
    button(app, "Keep").click().run()
    assert history.load_property("Inn").digest == prop.digest


@pytest.mark.slow
def test_a_networks_elasticity_is_set_for_the_products_that_were_found():
    app = opened(ferry(), "elasticities", "own")
    app.text_input(key="filter-find").set_value("van").run()
    app.number_input[0].set_value(2.0)
    button(app, "Set for 1 product").click().run()
    button(app, "Keep").click().run()
    assert history.load_property("Property").tables["products"]["elasticity"].fillna(-1).tolist() == [-1, 2]


def test_a_property_is_renamed_when_kept_and_a_copy_cannot_take_its_name():
    app = opened(inn(), "data", "property")
    app.text_input[0].set_value("Lodge")
    button(app, "Apply").click().run()
    button(app, "Keep").click().run()
    app.text_input[-1].set_value("Lodge")
    button(app, "Create").click().run()
    assert "already a property" in app.error[0].value
    app.text_input[-1].set_value("Annexe")
    button(app, "Create").click().run()
    assert [info.name for info in history.list_properties()] == ["Annexe", "Lodge"]
    assert app.sidebar.selectbox[0].value == "Annexe"


@pytest.mark.slow
def test_a_what_if_is_redrawn_without_its_baseline_and_the_uplift_then_asks_for_it(monkeypatch):
    completed, complete = [], Preview.completed
    monkeypatch.setattr(Preview, "completed", lambda *args: completed.append(complete(*args)) or completed[-1])
    app = opened(with_settings(inn(), name="Previewed", rate_card="daily"), "data", "forecast")
    completed.clear()
    button(app, "Adjust the forecast").click().run()
    assert switched(app, "elasticities", "own").subheader[-1].value == "The what-if against the saved plan"
    assert completed == []
    app.session_state["uplift"] = True
    assert switched(app, "elasticities", "own").metric[-1].label == "Planned uplift"
    assert len(completed) == 1
