"""From a user's own files to a rate that they understand."""

import pandas as pd
from playwright.sync_api import expect

from engine.demos import DEMOS
from tests.browser.driving import assert_no_error, click_day, open_page, params, press, settle, visit
from tests.browser.inputs import banner, cells, fill, grid, moves, type_in, upload


def test_upload_the_demo_edit_an_elasticity_click_a_day_and_open_its_curve(page, server):
    folder = DEMOS["hotel"].folder
    visit(page, server.url("/data"))
    upload(page, sorted(folder.glob("*.csv")))
    fill(page, "Name", "Seaview")
    press(page, "Create the property and see its rates")
    expect(page).to_have_title("Overview · Rackrate")
    settle(page)
    assert_no_error(page)

    open_page(page, "Elasticities")
    row = [row["Segment"] for row in cells(grid(page, "segments"))].index("Package")
    type_in(page, "segments", row, "Elasticity", 1.1)
    expect(page.get_by_text("10% on the rate loses 11% of bookings.")).to_be_visible()
    saved, what_if = moves(page)["Package"]
    assert what_if > 1.05 * saved  # guests who mind the price less are charged more

    open_page(page, "Calendar")
    day = pd.read_csv(folder / "forecast.csv")["arrival"].unique()[12]
    click_day(page, day)
    expect(page.get_by_role("heading", name="Rate card for")).to_be_visible()
    page.get_by_role("link", name="This date's curves").click()
    expect(page.get_by_role("heading", name="Why this rate")).to_be_visible()
    settle(page)
    assert (params(page)["property"], params(page)["day"]) == ("Seaview", day)
    expect(banner(page)).to_be_visible()
    assert_no_error(page)
