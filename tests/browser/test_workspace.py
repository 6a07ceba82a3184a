"""What surrounds every page: what-ifs, users' text, and inputs with no plan."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import history, tables
from engine.roles import local_actor
from tests.browser.driving import assert_no_error, click_day, open_page, params, pick, press, settle, visit
from tests.browser.inputs import banner, type_in

pytestmark = pytest.mark.slow

ODD = "<b>$5 *deal*"


def store_inn(name, segment="Leisure", **more):
    """With rooms to spare and no cost, the best rate is 100 x (1 + 1 / elasticity) / 2."""
    days = pd.date_range("2027-03-01", periods=3)
    frames = {
        "forecast": pd.DataFrame({"arrival": days, "segment": segment, "demand": 10, "rate": 100}),
        "capacity": pd.DataFrame({"rooms": [50]}),
        "segments": pd.DataFrame({"segment": [segment], "elasticity": [1.25]}),
        **more,
    }
    history.create_property(local_actor(), tables.with_settings(tables.from_frames(frames), name=name, currency="$"))


def recommended(page):
    return page.locator(".legendtext", has_text="Recommended")


def test_a_what_if_survives_a_refresh_and_stays_in_its_browser_until_kept(server, open_browser):
    store_inn("Inn")
    mine, theirs = open_browser(), open_browser()
    visit(mine, server.url("/elasticities", property="Inn"))
    type_in(mine, "segments", 0, "Elasticity", 2)
    open_page(mine, "Curves")
    visit(mine, mine.url)
    expect(recommended(mine)).to_have_text("Recommended 75.00")
    expect(banner(mine)).to_contain_text("+338 $")  # 3 x (75 x 15 - 90 x 11.25)
    expect(banner(mine)).to_contain_text("not money won or lost")

    visit(theirs, mine.url)
    expect(recommended(theirs)).to_have_text("Recommended 90.00")
    expect(banner(theirs)).to_have_count(0)
    press(mine, "Keep")
    expect(banner(mine)).to_have_count(0)
    visit(theirs, theirs.url)
    expect(recommended(theirs)).to_have_text("Recommended 75.00")


def test_a_what_if_cannot_be_kept_over_a_newer_save(server, page):
    store_inn("Lodge")
    visit(page, server.url("/elasticities", property="Lodge"))
    type_in(page, "segments", 0, "Elasticity", 2)
    history.save_property(local_actor(), "Lodge", tables.with_settings(history.load_property("Lodge"), round_to=4), 1)
    open_page(page, "Curves")
    expect(banner(page).get_by_role("button", name="Keep").first).to_be_disabled()
    press(page, "Discard")
    expect(banner(page)).to_have_count(0)
    assert history.property_info("Lodge").version == 2


def test_users_text_appears_exactly(server, page):
    name = "$1 <i>_x_</i> $2 :tada: -> :red[y] `z` www.example.com"
    store_inn(name, ODD)
    visit(page, server.url(property=name))
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    expect(page.get_by_role("heading", level=1).get_by_role("link")).to_have_count(0)
    open_page(page, "Calendar")
    pick(page, "Segment", ODD)
    click_day(page, "2027-03-02")
    expect(page.locator(".ytick")).to_have_text(f"Room · {ODD}")
    click_day(page, 1)
    expect(page.get_by_role("dialog")).to_contain_text(f"{ODD}, Room, 1 night")
    visit(page, server.url("/curves", property=name, curves="compare"))
    expect(page.locator(".legendtext")).to_have_text(ODD)
    assert_no_error(page)


def test_a_click_counts_though_the_mouse_was_still_moving(server, page):
    store_inn("Hurried")
    visit(page, server.url("/calendar", property="Hurried"))
    click_day(page, "2027-03-02", hurried=True)
    assert params(page)["day"] == "2027-03-02"


def test_inputs_with_no_plan_lead_to_the_pages_that_mend_them(server, page):
    frames = {
        "products": pd.DataFrame({"product": ["A", "B"], "demand": 10, "rate": 100}),
        "resources": pd.DataFrame({"resource": ["Seats"], "capacity": 1000}),
        "usage": pd.DataFrame({"product": ["A"], "resource": "Seats"}),
        "cross_effects": pd.DataFrame({"product": ["A", "B"], "other_product": ["B", "A"], "cross_elasticity": 3}),
    }
    history.create_property(local_actor(), tables.with_settings(tables.from_frames(frames), name="Runaway"))
    visit(page, server.url(property="Runaway"))
    expect(page.get_by_text("could rise for ever")).to_be_visible()
    page.get_by_role("link", name="Mend the elasticities").click()
    expect(page.get_by_role("heading", name="Elasticities")).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stDataFrame").first).to_be_visible()
