"""From a reservations export to a hotel, its pace and its events."""

import pytest
from playwright.sync_api import expect

from engine import history
from engine.roles import local_actor
from tests.browser.driving import assert_no_error, params, pick, press, settle, visit
from tests.browser.inputs import add_row, choose, fill, grid, open_cell, type_in
from tests.editing.inn import ferry
from tests.forecasting.exports import csv, steady_hotel

pytestmark = pytest.mark.slow


def test_unknown_headers_and_statuses_are_asked_once_and_names_are_not_stored(page, server):
    history.create_property(local_actor(), ferry())
    rows = steady_hotel(days=60).rename(columns={"Booked": "Gebucht"})
    rows = rows.assign(Guest="Zebedee Quill", Status="R", ID=[f"R{n}" for n in range(len(rows))])
    file = {"name": "export.csv", "mimeType": "text/csv", "buffer": csv(rows)}
    visit(page, server.url("/data"))
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("No column gives when it was booked")).to_be_visible()
    pick(page, "Booking date", "Gebucht")
    choose(page, "Holds a room, or stayed")
    expect(page.get_by_test_id("stMetric").filter(has_text="Stays")).to_contain_text(f"{len(rows):,}")
    fill(page, "Name", "Inn")
    pick(page, "Country", "Portugal")
    press(page, "Create the hotel and see its rates")
    expect(page.get_by_text("dates for review")).to_be_visible()
    assert params(page)["property"] == "Inn"
    stored = history.load_property("Inn")
    assert (stored.settings.country, stored.settings.mapping("reservations")["booked_on"]) == ("PT", "Gebucht")
    assert "Zebedee" not in repr((stored.notes, stored.settings, [table.to_csv() for table in stored.tables.values()]))

    visit(page, server.url("/data", property="Inn", data="events"))
    add_row(page, "events")
    type_in(page, "events", 0, "Event", "Fair")
    open_cell(page, "events", 0, "First night").fill(str(stored.settings.as_of))
    page.keyboard.press("Enter")
    settle(page)
    press(page, "Save the events")
    assert_no_error(page)

    choose(page, "Upload")
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("button", name="See the rates")).to_be_visible()
    assert len(history.list_runs("Inn")) == 3
    visit(page, server.url("/pace", property="Inn"))
    grid(page, "pace").locator(".dvn-scroller").click(position={"x": 60, "y": 48}, delay=50)
    expect(page.get_by_role("heading", name=": Fair")).to_be_visible()
    assert_no_error(page)
