"""Explanations, group quotes, guardrails and risk, on a hotel whose figures are known by hand.

Each night's demand is 30 - rate / 5. Ten rooms on Monday sell at 100; Tuesday has rooms to spare, and a floor of 80.
"""

import pytest
from playwright.sync_api import expect

from engine import history, tables
from tests.analysis.hotels import inputs, nightly, stay
from tests.browser.driving import assert_no_error, click_day, open_page, pick, press, settle, visit
from tests.browser.inputs import cells
from tests.browser.test_dashboard import metric
from tests.browser.test_review import table, tick
from tests.history.cases import ANALYST, publish, run

pytestmark = pytest.mark.slow

SEGMENT = "<b>*$1*</b>"


def hotel(name, rooms=10):
    forecast = [stay(segment=SEGMENT), stay(1, segment=SEGMENT, floor=80)]
    segments = [{"segment": SEGMENT, "elasticity": 2, "floor_pct": 0, "ceiling_pct": 200}]
    return inputs({"name": name, "currency": "EUR"}, forecast=forecast, capacity=nightly(rooms, 99), segments=segments)


@pytest.fixture
def name(server, request):
    history.create_property(ANALYST, hotel(request.node.name, rooms=8))
    return request.node.name


def steps(place):
    return place.locator(".waterfalllayer text")


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(str(value))
    page.keyboard.press("Enter")
    settle(page)


def test_a_click_on_a_rate_explains_it(server, page, name):
    visit(page, server.url("/calendar", property=name, view="day", day="2027-03-01"))
    click_day(page, 0)
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text(
        "10.00 EUR above its reference, mainly because rooms are in short supply on Mon 1 Mar"
    )
    expect(steps(dialog)).to_have_text(["100.00 EUR", "−25.00", "+35.00", "110.00 EUR"])
    assert_no_error(page)


def test_a_group_is_quoted_or_told_that_it_does_not_fit(server, page, name):
    visit(page, server.url("/groups", property=name, day="2027-03-01"))
    expect(page.get_by_text("A block of 10 rooms does not fit")).to_be_visible()
    for label, value in (("Nights", 1), ("Rooms", 4), ("Other spend (EUR)", 200), ("Rate offered (EUR)", 100)):
        enter(page, label, value)
    expect(metric(page, "Displaced margin")).to_have_text("360 EUR")  # 8 x 110 - 4 x 130
    expect(metric(page, "Break-even rate")).to_have_text("75.00 EUR")  # less 30% of 200, over 4 rooms
    expect(metric(page, "Gain at the offer")).to_have_text("+100 EUR")
    assert cells(table(page))[0]["Segment"] == SEGMENT
    assert [row["Moved"] for row in cells(table(page, 2))] == ["1 day later", "As asked"]
    assert_no_error(page)


def test_the_overview_leads_to_guardrails_and_risk(server, page, name):
    visit(page, server.url(property=name))
    expect(metric(page, "Planned uplift")).to_have_text("+200 EUR")  # 880 + 1,120 against 800 + 1,000
    press(page, "Simulate the uplift")
    uplift = metric(page, "Simulated uplift").inner_text()
    page.get_by_text("What do the floors, ceilings and overrides cost?").click()
    press(page, "Rank the guardrails")
    [floor] = cells(page.get_by_test_id("stExpander").get_by_test_id("stDataFrame"))
    assert (floor["Guardrail"], floor["Applies to"], float(floor["Margin gained (EUR)"])) == ("Floor", SEGMENT, 5)

    open_page(page, "Risk")
    press(page, "What if the forecast is wrong?")
    pick(page, "Scenario", "Demand 30% higher")
    expect(metric(page, "Simulated uplift")).to_have_text(uplift)
    assert_no_error(page)


def test_the_review_queue_says_why_a_rate_changed(server, page):
    before = hotel("Moved")
    publish(before)
    run(tables.with_tables(before, capacity=before.tables["capacity"].assign(booked=4)))
    visit(page, server.url("/review", property="Moved"))
    tick(page, 1, 0)
    press(page, "Why did it change?")
    expect(
        page.get_by_text("rose by 20.00 EUR, mainly because of the change in the rooms on the books")
    ).to_be_visible()
    expect(steps(page.locator(".st-key-why-changed"))).to_have_text(
        ["100.00 EUR", "0.00", "+20.00", "0.00", "0.00", "120.00 EUR"]
    )
    assert_no_error(page)
