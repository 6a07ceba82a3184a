"""The Data page: uploads that succeed, ask or fail, and edits of the forecast and the capacity."""

from datetime import date
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine import history
from engine.demos import load_demo
from engine.roles import local_actor
from engine.tables import read_files
from tests.browser.driving import assert_no_error, params, pick, press, visit
from tests.browser.inputs import ODD, banner, choose, fill, stored_inn, type_in, upload

pytestmark = pytest.mark.slow


@pytest.fixture
def name(server, request):
    return stored_inn(request.node.name)


def test_unknown_headers_and_ambiguous_dates_are_asked_once_and_skipped_rows_are_reported(page, server, name):
    forecast = f"Anreise;Segment;demand;rate\n03/04/2027;{ODD};5;100\nTotal;;5;\n"
    visit(page, server.url("/data", property=name))
    upload(page, {"forecast.csv": forecast, "capacity.csv": "rooms\n10\n"})
    expect(page.get_by_text("Some headers are not known")).to_be_visible()
    pick(page, "Arrival (choose)", "Anreise")
    page.get_by_test_id("stRadio").filter(has_text="Order of dates").locator("label", has_text="Apr").last.click()
    expect(page.get_by_text("Skipped row 3")).to_be_visible()
    expect(page.get_by_text("Start with the usual rules: round to whole units")).to_be_visible()
    fill(page, "Name", "Gasthof")
    press(page, "Create the property and see its rates")
    expect(page).to_have_title("Overview · Rackrate")
    assert params(page)["property"] == "Gasthof"
    stored = history.load_property("Gasthof")
    assert stored.tables["forecast"]["arrival"].dt.date.tolist() == [date(2027, 4, 3)]
    settings = stored.settings
    assert (settings.round_to, settings.complete_nights, settings.rule_conflicts) == (1, 7, "widen")

    visit(page, server.url("/data", property="Gasthof"))
    upload(page, {"forecast.csv": forecast.replace("03/04", "05/04"), "capacity.csv": "rooms\n12\n"})
    press(page, "Replace and save")
    expect(page).to_have_title("Overview · Rackrate")
    assert history.load_property("Gasthof").tables["forecast"]["arrival"].dt.date.tolist() == [date(2027, 4, 5)]


def test_an_upload_with_bad_rows_or_with_no_plan_changes_nothing(page, server, name):
    visit(page, server.url("/data", property=name))
    upload(page, {"segments.csv": f"segment,elasticity\nB,1\n{ODD},{ODD}\n"})
    problem = page.get_by_test_id("stTable").get_by_role("row").nth(1).get_by_role("cell")
    assert problem.all_inner_texts()[:4] == ["segments", "3", "elasticity", ODD]
    expect(page.get_by_role("button", name="Replace and save")).to_have_count(0)

    upload(page, {"segments.csv": f"segment,based_on,discount_pct\nB,{ODD},60\n{ODD},,\n"})
    press(page, "Replace and save")
    expect(page.get_by_text("These inputs cannot be used, so nothing has been changed.")).to_be_visible()
    expect(banner(page)).to_have_count(0)
    assert history.property_info(name).version == 1


def test_real_data_uploaded_over_a_demo_keeps_its_dates_as_does_a_download(page, server):
    demo = history.create_property(local_actor(), load_demo()).name
    visit(page, server.url("/data", property=demo))
    with page.expect_download() as download:
        page.get_by_role("button", name="Download a template").click()
    template = Path(download.value.path()).read_bytes()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the current inputs").click()
    downloaded = read_files({"demo.xlsx": Path(download.value.path()).read_bytes()})
    assert downloaded.table_digests == load_demo().table_digests
    assert not downloaded.settings.roll_dates
    assert read_files({"template.xlsx": template}).kind == downloaded.kind

    forecast = "arrival,segment,room_type,demand,rate\n2020-03-02,Direct,Standard,5,100\n"
    upload(page, {"forecast.csv": forecast, "capacity.csv": "room_type,rooms\nStandard,9\n"})
    choose(page, "Replace tables of Demo hotel")
    press(page, "Replace and save")
    expect(page).to_have_title("Overview · Rackrate")
    stored = history.load_property(demo)
    assert not stored.settings.roll_dates
    assert stored.tables["forecast"]["arrival"].dt.date.tolist() == [date(2020, 3, 2)]


def test_an_event_and_a_refit_are_one_what_if_that_is_saved_when_kept(page, server, name):
    visit(
        page, server.url("/data", property=name, data="forecast", first="2027-01-06", last="2027-01-07", segments=ODD)
    )
    fill(page, "Change demand by (%)", 30)
    expect(page.get_by_text("4 rows: 40.0 bookings would become 52.0.")).to_be_visible()
    press(page, "Adjust the forecast")
    expect(page.get_by_text("The two plans assume different demand")).to_be_visible()

    choose(page, "Capacity")
    pick(page, "Figure", "Out of order")
    fill(page, "Set each night to", 8)
    press(page, "Set for the range")
    expect(page.get_by_text("This is more than the rooms.").first).to_be_visible()
    fill(page, "Set each night to", 2)
    press(page, "Set for the range")
    type_in(page, "capacity", 1, "Double", 40)
    assert_no_error(page)
    press(page, "Keep")
    expect(banner(page)).to_have_count(0)

    tables = history.load_property(name).tables
    assert tables["forecast"].groupby("segment")["demand"].sum().to_dict() == pytest.approx({ODD: 152, "B": 140})
    assert tables["capacity"].dropna(subset="date")["out_of_order"].tolist() == [2, 2, 40, 2]
