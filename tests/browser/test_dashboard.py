"""The overview, the calendar and the curves, from a first start."""

import re
from io import BytesIO

import pandas as pd
import pytest
from playwright.sync_api import expect

import engine
from engine.analysis.performance import needing_attention
from engine.demos import load_demo
from engine.wording import day_name, short_day_name
from tests.browser.driving import assert_no_error, click_day, heatmap, open_page, params, pick, press, settle, visit

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def plan():
    return engine.solve(load_demo())


def heading(page, name):
    return page.get_by_role("heading", name=name)


def metric(page, label):
    card = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True))
    return card.get_by_test_id("stMetricValue")


def switch(page, label):
    page.get_by_test_id("stButtonGroup").get_by_text(label, exact=True).click()
    settle(page)
    assert_no_error(page)


def test_a_deep_link_on_a_cold_server_leads_from_a_day_to_its_curve(server, page, plan):
    stays = plan.products.query("segment == 'Direct' and room_type == 'Deluxe' and nights == 2")
    stay = stays.iloc[20]
    visit(page, server.url("/calendar", property="Demo hotel", segment="Direct", category="Deluxe", length=2))
    shown = heatmap(page).locator(".scatterlayer .trace").last.locator("text").all_text_contents()
    assert [float(cell.rstrip("°")) for cell in shown] == stays.sort_values("arrival")["rate"].round().tolist()

    click_day(page, f"{stay['arrival']:%Y-%m-%d}")
    expect(heading(page, f"Rate card for {day_name(stay['arrival'])}")).to_be_visible()
    expect(heading(page, "Protection limits")).to_be_visible()
    click_day(page, int(stay.name))
    page.get_by_role("dialog").get_by_role("link", name="Open its curve").click()
    expect(page.get_by_text(f"Recommended {stay['rate']:,.2f}")).to_be_visible()
    for mark in ("Reference", "Floor", "Ceiling", "Hurdle rate", "Demand ends"):
        expect(page.locator(".legendtext", has_text=mark)).to_be_visible()

    page.get_by_label("Try a rate").fill(str(stay["reference_rate"]))
    page.keyboard.press("Enter")
    expect(metric(page, "Demand")).to_have_text(f"{stay['reference_demand']:.2f}")
    assert_no_error(page)


def test_the_by_stay_demo_is_solved_with_its_rates_and_best_dates(server, page, plan):
    visit(page, server.url(property="Demo hotel"))
    expect(heading(page, "Demo hotel")).to_be_visible()
    page.get_by_role("button", name="of optimal").click()
    expect(page.get_by_text("Proven optimal before rules and rounding")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download rates").click()
    rates = pd.read_csv(BytesIO(download.value.path().read_bytes()))
    assert rates["rate"].tolist() == pytest.approx(plan.rates["rate"].tolist())
    assert download.value.suggested_filename.startswith("DRAFT")

    page.get_by_text("What is rationing worth?").click()
    press(page, "Compare with pricing alone")
    expect(page.get_by_text("Price alone cannot do it.")).to_be_visible()

    best = needing_attention(plan).index[0]
    page.get_by_role("link", name=short_day_name(best)).click()
    expect(heading(page, f"Rate card for {day_name(best)}")).to_be_visible()
    page.go_back()
    expect(heading(page, "Demo hotel")).to_be_visible()
    settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    page.get_by_text("Occupancy and ADR through the period").click()
    expect(heading(page, "ADR by week (EUR)")).to_be_visible()
    settle(page)
    day = plan.products["arrival"].max()
    click_day(page, f"{day:%Y-%m-%d}")
    expect(heading(page, f"Rate card for {day_name(day)}")).to_be_in_viewport()
    assert_no_error(page)


def test_the_property_and_filters_survive_a_page_switch_and_a_refresh(server, page):
    visit(page, server.url("/calendar"))
    pick(page, "Property", "Demo apartments")
    pick(page, "Segment", "Renewal")
    for label in ("Occupancy", "Bid price", "Denied demand", "Closed terms", "Change from reference"):
        switch(page, label)
    open_page(page, "Overview")
    expect(heading(page, "Lease expirations")).to_be_visible()
    visit(page, page.url)
    open_page(page, "Calendar")
    assert params(page) == {"property": "Demo apartments", "segment": "Renewal", "show": "change"}
    expect(page.get_by_role("combobox", name="Segment")).to_have_value("Renewal")
    switch(page, "Move-in by term")
    switch(page, "One date")
    open_page(page, "Curves")
    expect(page.get_by_text(re.compile(r"^Renewal, .* months from"))).to_be_visible()
    switch(page, "Compare segments")


def test_a_network_has_products_and_resources_and_no_calendar(server, page):
    visit(page, server.url("/calendar", property="Demo rental cars", find="suv"))
    expect(page.get_by_text("28 products, by margin")).to_be_visible()
    switch(page, "Resources")
    expect(page.get_by_text("7 resources, by bid price")).to_be_visible()
    expect(heatmap(page)).to_have_count(0)
    open_page(page, "Overview")
    first = page.locator(".st-key-gains a").first
    name = first.inner_text().strip()
    first.click()
    expect(heading(page, "Why this price")).to_be_visible()
    assert params(page)["product"] == name
    switch(page, "Compare products")


def test_a_link_that_has_gone_stale_still_opens(server, page):
    visit(page, server.url("/curves", property="Sold", day="2001-01-01", segment="Gone", length="x", curves="?"))
    expect(page.get_by_text("There is no property called “Sold”")).to_be_visible()
    expect(heading(page, "Why this rate")).to_be_visible()
    assert_no_error(page)
