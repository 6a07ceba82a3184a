"""The Export page, and the whole cycle from a user's files to the workbook that they download."""

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import history
from tests.browser.driving import assert_no_error, open_page, press, settle, visit
from tests.browser.inputs import add_row, choose, fill, pick_in, type_in, upload
from tests.exports.cases import MONDAY, TUESDAY, body, card_cells, grid_cells, inn, run, words
from tests.markets.apartments.buildings import seasonal

pytestmark = pytest.mark.slow

FORECAST = """arrival,nights,segment,demand,rate
2031-03-03,1,=Direct,10,150
2031-03-03,2,=Direct,4,140
2031-03-04,1,=Direct,10,200
"""


def download(page, label="Download"):
    with page.expect_download() as event:
        page.get_by_test_id("stDownloadButton").get_by_text(label, exact=True).click()
    return event.value


def opened(file):
    with file.path().open("rb") as stream:
        return openpyxl.load_workbook(stream)


def test_from_upload_through_override_and_approval_to_a_workbook_of_what_was_approved(page, server):
    visit(page, server.url("/data"))
    files = {"forecast.csv": FORECAST, "capacity.csv": "rooms\n100\n", "settings.csv": "setting,value\ncurrency,EUR\n"}
    upload(page, files)
    fill(page, "Name", "Seaview")
    press(page, "Create the property and see its rates")
    expect(page).to_have_title("Overview · Rackrate")
    settle(page)

    open_page(page, "Review")
    press(page, "Run now")
    open_page(page, "Export")
    expect(page.get_by_text("Nothing is approved in run")).to_be_visible()
    expect(page.get_by_test_id("stDownloadButton")).to_have_count(0)
    choose(page, "Draft: include what is not approved yet")
    draft = download(page, "Download the draft")
    assert draft.suggested_filename.startswith("DRAFT-Seaview")
    assert all("DRAFT" in words(sheet) for sheet in opened(draft))

    open_page(page, "Review")
    choose(page, "Overrides")
    press(page, "New override")
    amount = page.get_by_role("dialog").get_by_test_id("stNumberInputField")
    amount.fill("171")
    amount.press("Enter")
    settle(page)
    press(page, "Apply the override")
    choose(page, "Pending")
    press(page, "Approve all 7")
    expect(page.get_by_text("Nothing is pending")).to_be_visible()

    open_page(page, "Export")
    book = opened(download(page))
    # With an elasticity of 1 and rooms to spare, the best rate is the reference. The override covers Monday.
    by_hand = {
        ("=Direct, Room", day, nights): rate for day, rate in ((MONDAY, 171), (TUESDAY, 200)) for nights in range(1, 8)
    }
    approved = history.current_card("Seaview").rates
    assert grid_cells(book) == card_cells(approved) == by_hand
    flat = body(book["Flat"])
    assert [(row["rate"], row["status"]) for row in flat] == list(
        zip(approved["rate"], approved["status"], strict=True)
    )
    assert {row["arrival"] for row in flat if row["override"]} == {MONDAY}
    assert not any("DRAFT" in words(sheet) for sheet in book)
    assert_no_error(page)


def test_ids_typed_on_the_page_go_into_the_channels_file_of_changes(page, server):
    soon = pd.Timestamp.today().normalize() + pd.Timedelta(days=7)  # Booking.com takes only the next two years
    for rate in (100, 110):
        stays = [(soon, 1, 1, rate), (soon + pd.Timedelta(days=1), 1, 1, 120)]
        run(inn(stays, more={"capacity": pd.DataFrame({"room_type": ["Double"], "rooms": 50})}))
    visit(page, server.url("/export", property="Inn"))
    choose(page, "Booking.com")
    choose(page, "Changes only")
    choose(page, "Room IDs, rate IDs and occupancy")
    for label, typed in (("Room ID", "1444301"), ("Rate ID", "23543")):
        type_in(page, "channel-ids", 0, label, typed)
    add_row(page, "channel-ids")
    card = history.current_card("Inn").rates
    for label, name in (("Segment", "segment"), ("Room type", "room_type")):
        pick_in(page, "channel-ids", 1, label, card[name].iloc[0])
        settle(page, 700)
    type_in(page, "channel-ids", 1, "Occupancy", "1")
    press(page, "Save the IDs")
    assert_no_error(page)
    lines = [f"{soon:%Y-%m-%d},{guests},1444301,23543,EUR,110.00" for guests in (1, 2)]
    assert download(page).path().read_text().splitlines() == lines
    assert_no_error(page)


def test_apartments_show_their_expirations_and_are_offered_no_channel_file(page, server):
    run(seasonal(name="Court", max_expirations_per_month=11))
    visit(page, server.url("/", property="Court"))
    chart = page.locator(".st-key-expirations .js-plotly-plot")
    assert chart.evaluate("chart => Math.max(...chart._fullData[0].y)") == pytest.approx(11)
    open_page(page, "Export")
    expect(page.get_by_text("Booking.com")).to_have_count(0)
    assert "Lease terms" in opened(download(page)).sheetnames
    assert_no_error(page)
