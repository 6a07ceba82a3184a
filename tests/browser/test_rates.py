"""What only a browser shows of the Rates page: typing, ticking, dialogs, and narrow screens."""

import pytest
from playwright.sync_api import expect

from engine import history
from engine.wording import short_day_name
from tests.browser.driving import assert_no_error, params, press, settle, visit
from tests.browser.inputs import ODD
from tests.browser.morning import click, clipped, grid
from tests.history.cases import DERIVED, day, publish, run
from tests.history.review.test_daily import daily

pytestmark = pytest.mark.slow


def on_sale(name, column="rate"):
    nights = history.current_card(name).nights
    return nights[nights["segment"] != "Member"][column].tolist()


def enter(field, typed):
    field.fill(typed)
    field.press("Enter")


def test_a_typed_rate_shows_its_cost_first_and_one_click_undoes_it(page, server):
    publish(daily((150, 150, 150), name="Typed"))
    visit(page, server.url("/rates", property="Typed"))
    field = grid(page).get_by_label(f"Rate for {short_day_name(day(1))}")
    enter(field, "18o")
    assert not field.evaluate("field => field.validity.valid")
    enter(field, "180,00")
    expect(page.get_by_role("dialog")).to_contain_text("costs 60.00 EUR")  # (180 - 150)^2 x 10 / 150
    assert on_sale("Typed") == [150, 150, 150]
    press(page, "Apply the override")
    expect(field).to_have_value("180")
    assert on_sale("Typed") == [150, 180, 150]
    click(page, "Undo override")
    expect(field).to_have_value("150")
    assert on_sale("Typed") == [150, 150, 150]

    click(page, "Override…")
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("spinbutton", name="day, Last night").click()
    page.keyboard.type("03")
    page.keyboard.press("Tab")
    dialog.get_by_role("heading").click()
    for choice in ("Mon", "Wed", "By a %"):
        settle(page)
        dialog.get_by_text(choice, exact=True).click()
    enter(dialog.get_by_label("Change (%)", exact=True), "10")
    expect(dialog).to_contain_text("2 rates on 2 nights")
    press(page, "Apply the override")
    expect(grid(page).get_by_text("Override", exact=True)).to_have_count(2)
    assert on_sale("Typed") == [165, 150, 165]
    assert_no_error(page)


def test_ticked_dates_are_decided_and_restricted_and_it_fits_any_screen(page, server):
    options = {"segments": DERIVED | {"segment": [ODD, "Member"], "based_on": [None, ODD]}, "name": "Ticked"}
    publish(daily((100, 100, 100, 100), **options))
    run(daily((110, 110, 110, 110), **options))
    planned = history.review_by_night(history.open_review(history.property_info("Ticked").run))
    old, new = planned["previous_rate"][0], planned["rate"][0]
    visit(page, server.url("/rates", property="Ticked"))
    boxes = grid(page).locator("tbody").get_by_role("checkbox")
    boxes.nth(0).click()
    boxes.nth(2).click(modifiers=["Shift"])
    click(page, "Accept 3 ticked")
    click(page, f"Reject {short_day_name(day(3))}")
    assert on_sale("Ticked") == [new, new, new, old]

    boxes.nth(1).click()
    click(page, "Override 1 date")
    page.get_by_role("dialog").get_by_text("Restriction", exact=True).click()
    press(page, "Apply the override")
    expect(grid(page).get_by_text("Min 2 nights")).to_be_visible()
    assert on_sale("Ticked", "min_nights") == [1, 2, 1, 1]

    for width in (1366, 820, 390):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_timeout(600)  # the sidebar slides away
        assert clipped(page) == [], width
    grid(page).get_by_title("Open this date").first.click()
    expect(page.get_by_role("dialog").get_by_role("columnheader", name=ODD)).to_be_visible()
    assert params(page)["day"] == str(day(0))
    page.keyboard.press("Escape")
    settle(page)
    assert "day" not in params(page)
    assert_no_error(page)
