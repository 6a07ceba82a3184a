"""What holds on every page."""

import re

import pytest
from playwright.sync_api import expect

from engine import history, tables
from engine.demos import SEASIDE
from pages.ui.shell.navigation import PAGES
from tests.browser.driving import assert_no_error, click_day, menu_link, open_page, params, settle, visit
from tests.browser.inputs import ODD
from tests.history.cases import ANALYST, DERIVED, inn, publish, run, two_room_types

pytestmark = pytest.mark.slow

FILE_NAMES = re.compile(r"\b[a-z]+_[a-z_]+\b")
WORDS = """main => [...main.querySelectorAll('p, th, h1, h2, h3, text')].map(
    element => [...element.querySelectorAll('[role="img"]')].reduce(
        (words, icon) => words.replace(icon.textContent, ''), element.textContent)).join(' ')"""
JARGON = re.compile(r"null price|\b(?:in)?feasible|\braised \d", re.IGNORECASE)
# Text that is cut short, or that lies beyond the right edge. An upload box's list of file types may be cut.
CLIPPED = """main => [...main.querySelectorAll('p, th, h1, h2, h3, [data-testid="stMetricValue"] *')].filter(
    element => element.checkVisibility() && !element.closest('[data-testid="stFileUploaderDropzone"]')
        && (element.getBoundingClientRect().right > innerWidth + 1 || [element, element.parentElement].some(
            box => box.clientWidth > 1 && box.scrollWidth > box.clientWidth + 1
                && getComputedStyle(box).overflowX === 'hidden'))
).map(element => element.textContent)"""


@pytest.fixture
def seaside(server):
    if SEASIDE not in [info.name for info in history.list_properties()]:
        history.set_up_demo()
    return history.open_review(history.property_info(SEASIDE).run)


def raw_names(page):
    return FILE_NAMES.findall(page.get_by_test_id("stMain").evaluate(WORDS))


def test_no_page_fails_shows_a_raw_name_or_calls_another_server(server, page):
    segments = DERIVED | {"segment": [ODD, "Member"], "based_on": [None, ODD]}
    publish(inn(segments=segments, name="Linked"))
    run(inn([120, 200, 330], segments=segments, name="Linked"))
    requested = []
    page.context.on("request", lambda request: requested.append(request.url))
    page.on("websocket", lambda socket: requested.append(socket.url.replace("ws:", "http:")))

    visit(page, server.url(property="Linked", segment="Member"))
    for each in PAGES.values():
        if each.needs_books:
            expect(menu_link(page, each.title)).to_have_count(0)
            continue
        open_page(page, each.title)
        expect(page).to_have_title(f"{each.title} · Rackrate")
        assert_no_error(page)
        assert raw_names(page) == [], each.title
        if each.title == "Groups":
            expect(page.get_by_text("Displaced margin", exact=True)).to_be_visible()
    assert requested
    assert [url for url in requested if not url.startswith((f"{server.address}/", "data:", "blob:"))] == []
    assert "Traceback" not in (server.home / "server.log").read_text()


def test_rules_that_conflict_are_named_as_the_pages_name_them(server, page):
    history.create_property(ANALYST, tables.with_settings(two_room_types(200, 100), name="Clash"))
    visit(page, server.url(property="Clash"))
    expect(page.get_by_text("With the room hierarchy, the floor of 140.00")).to_be_visible()
    expect(page.get_by_role("link", name="Mend the elasticities")).to_be_in_viewport()
    assert raw_names(page) == []


def test_every_page_shows_the_seaside_demo_in_plain_words_and_whole(server, page, seaside):
    visit(page, server.url(property=SEASIDE))
    found = {}
    for each in PAGES.values():
        if not menu_link(page, each.title).count():
            continue
        open_page(page, each.title)
        main = page.get_by_test_id("stMain")
        errors = page.locator('[data-testid="stException"], [data-testid="stAlertContentError"]').all_inner_texts()
        found[each.title] = errors + raw_names(page) + JARGON.findall(main.evaluate(WORDS)) + main.evaluate(CLIPPED)
    assert {"Overview", "Rates", "Calendar", "Pace", "Rate rules"} <= set(found)
    assert {title: faults for title, faults in found.items() if faults} == {}


def test_the_brief_fits_a_phone_and_each_date_is_one_click_from_its_decision(server, open_browser, seaside):
    page = open_browser(viewport={"width": 390, "height": 800})
    visit(page, server.url("/calendar", property=SEASIDE))
    page.get_by_test_id("stExpandSidebarButton").click()
    open_page(page, "Overview")
    expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    for width in (390, 820):
        page.set_viewport_size({"width": width, "height": 800})
        settle(page)
        assert page.get_by_test_id("stMain").evaluate(CLIPPED) == []
    page.locator(".st-key-attention a").first.click()
    expect(page.get_by_role("dialog").get_by_role("button", name="Reject")).to_be_visible()
    assert params(page)["day"] == f"{history.to_decide(seaside)['date'].iloc[0]:%Y-%m-%d}"


def test_a_date_is_decided_and_given_an_event_from_the_calendar(server, page, seaside):
    day = history.to_decide(seaside)["date"].iloc[0]
    visit(page, server.url("/calendar", property=SEASIDE))
    click_day(page, f"{day:%Y-%m-%d}")
    page.get_by_role("dialog").get_by_role("button", name="Accept").click()
    expect(page.get_by_role("dialog").get_by_text("Nothing to decide")).to_be_visible()
    assert history.open_review(seaside.run.run).on_dates([day]).empty
    page.get_by_role("dialog").get_by_role("button", name="event").click()
    expect(page.get_by_role("button", name="Save the event")).to_be_visible()
    assert_no_error(page)
