"""A revenue manager's morning: from the export to the rates that go out."""

from datetime import timedelta

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import history
from engine.roles import local_actor
from tests.browser import morning, resort
from tests.browser.driving import PATIENCE, open_page, press, serving, visit
from tests.tables.books import inn

KEYS = ["date", "segment", "room_type"]


def next_morning(page, name, export):
    """Checks the file of changes against the two runs' own plans. Returns the clicks."""
    before = history.open_run(history.property_info(name).run).daily_rates
    morning.upload(page, "export.csv", export)
    expect(page.get_by_text("of revenue at stake")).to_be_visible(timeout=PATIENCE)
    morning.look(page, "second-morning")
    assert morning.clipped(page) == []
    morning.accept_all(page)
    morning.look(page, "accepted")
    sent = pd.read_csv(morning.download(page, "Download changes"), parse_dates=["date"])

    after = history.open_run(history.property_info(name).run).daily_rates
    changed = after.merge(before, how="left", indicator=True).query("_merge == 'left_only'")
    assert 0 < changed["date"].nunique() < after["date"].nunique()
    expected = after[after["date"].isin(changed["date"])]  # a date goes out whole
    assert sent.sort_values(KEYS).to_numpy().tolist() == expected.sort_values(KEYS).to_numpy().tolist()
    return morning.clicks(page)


def test_the_days_export_becomes_approved_changes(page, server):
    history.approve(local_actor(), history.run_new(local_actor(), inn.hotel()).run)
    morning.count_clicks(page)
    visit(page, server.url("/rates", property="Inn"))
    assert next_morning(page, "Inn", inn.csv(inn.export(1))) <= 6


@pytest.fixture
def first_start(browser, home):
    with serving(home) as server:
        yield server


@pytest.mark.slow
def test_the_resorts_first_two_mornings(shared, page, first_start):
    morning.count_clicks(page)
    visit(page, first_start.url())
    open_page(page, "Data")
    morning.look(page, "data")
    morning.upload(page, "resort.csv", resort.export(shared))
    currency = page.get_by_role("textbox", name="Currency")
    currency.click()
    currency.fill("EUR")
    morning.look(page, "set-up")
    press(page, "Create the hotel and see its rates")
    expect(page.get_by_text("Nothing is on sale yet")).to_be_visible(timeout=PATIENCE)
    morning.look(page, "first-morning")
    morning.accept_all(page)
    morning.look(page, "accepted")
    with morning.download(page, "Download workbook").open("rb") as file:
        first_sheet = list(openpyxl.load_workbook(file, read_only=True).worksheets[0].values)
    first = morning.clicks(page)

    review = history.open_review(history.property_info("Resort").run)
    public = history.review_by_night(review)
    header = next(row for row in first_sheet if row[0] == "Date")
    printed = [row[header.index(public["room_type"][0])] for row in first_sheet[first_sheet.index(header) + 1 :]]
    assert printed == public["rate"].tolist()

    visit(page, first_start.url())
    morning.look(page, "overview")
    open_page(page, "Rates")
    morning.clicks(page)  # the second count begins with the export
    second = next_morning(page, "Resort", resort.export(shared, 1))
    print(f"Clicks: {first} on the first morning, {second} on the second")
    assert first <= 15
    assert second <= 6
    assert history.run_info(history.property_info("Resort").run).as_of == resort.MORNING + timedelta(1)
