"""From a reservations export to a rate card, on the Data page."""

from datetime import date

import pytest
from playwright.sync_api import expect

from engine import history
from tests.browser.driving import assert_no_error, pick, press, settle, visit
from tests.forecasting.exports import RESORT_ROOMS, csv, steady_hotel

pytestmark = pytest.mark.slow


def upload(page, server, file):
    visit(page, server.url("/data"))
    page.get_by_text("From reservations", exact=True).click()
    settle(page)
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_text("Columns", exact=True).wait_for()
    settle(page)


def test_the_resorts_published_file_becomes_a_rate_card(page, server, shared):
    upload(page, server, shared / "data/bookings/resort.csv.gz")
    expect(page.get_by_text("39,676 reservations")).to_be_visible()
    page.get_by_role("spinbutton", name="year, Forecast as of").click()
    page.keyboard.type("20160901")
    page.keyboard.press("Escape")
    for name, count in RESORT_ROOMS.items():
        page.get_by_label(f"Rooms of type {name}", exact=True).fill(str(count))
    pick(page, "Upgrade A to", "Upgrade to D")
    press(page, "Make the forecast")
    assert_no_error(page)
    expect(page.get_by_test_id("stMetric").filter(has_text="on the books")).to_contain_text("18,669")
    expect(page.get_by_text("cannot measure elasticity")).to_be_visible()
    page.get_by_label("Name", exact=True).fill("Resort")
    press(page, "Create the property and see its rates")
    page.locator(".heatmaplayer image").first.wait_for()
    settle(page)
    assert_no_error(page)
    stored = history.load_property("Resort")
    assert stored.settings.as_of == date(2016, 9, 1)
    assert stored.settings.illustrative_elasticities
    assert stored.tables["rooms"]["upgrade_to"].tolist() == ["D"]


def test_unknown_headers_and_statuses_are_asked_about_and_names_are_not_stored(page, server):
    rows = steady_hotel(days=60).rename(columns={"Booked": "Gebucht"}).assign(Guest="Zebedee Quill", Status="R")
    upload(page, server, {"name": "export.csv", "mimeType": "text/csv", "buffer": csv(rows)})
    expect(page.get_by_text("No column gives when it was booked")).to_be_visible()
    pick(page, "Booking date", "Gebucht")
    page.get_by_text("Holds a room, or stayed").click()
    settle(page)
    press(page, "Make the forecast")
    expect(page.get_by_text("The hotel has no rooms")).to_be_visible()
    page.get_by_label("Rooms in the hotel").fill("40")
    press(page, "Make the forecast")
    expect(page.get_by_text("The history is too short to show every season")).to_be_visible()
    page.get_by_text("Make a new property").click()
    settle(page)
    page.get_by_label("Name", exact=True).fill("Inn")
    press(page, "Create the property and see its rates")
    page.locator(".heatmaplayer image").first.wait_for()
    stored = history.load_property("Inn")
    assert stored.settings.mapping("reservations") == {"booked_on": "Gebucht"}
    assert "Zebedee" not in repr((stored.notes, stored.settings, [table.to_csv() for table in stored.tables.values()]))
