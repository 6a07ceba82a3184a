"""What holds on every page."""

import re

import pytest
from playwright.sync_api import expect

from engine import history, tables
from pages.ui.shell.navigation import PAGES
from tests.browser.driving import assert_no_error, open_page, visit
from tests.browser.inputs import ODD
from tests.history.cases import ANALYST, DERIVED, inn, publish, run, two_room_types

pytestmark = pytest.mark.slow

FILE_NAMES = re.compile(r"\b[a-z]+_[a-z_]+\b")
WORDS = """main => [...main.querySelectorAll('p, th, h1, h2, h3, text')].map(
    element => [...element.querySelectorAll('[role="img"]')].reduce(
        (words, icon) => words.replace(icon.textContent, ''), element.textContent)).join(' ')"""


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
