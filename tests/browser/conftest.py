"""Fixtures for tests in Chromium. The helpers that drive a page are in `tests.browser.driving`."""

import pytest

from tests.browser.driving import chromium, find_chromium, new_page, serving
from tests.programs import require


@pytest.fixture(scope="module")
def browser():
    require(find_chromium(), "Chromium")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def module_server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def server(module_server, home, monkeypatch):
    """One server and one history for each test module. The test's own calls to `engine.history` reach that history.

    The demos are added on the first visit, unless a property has been stored by then.
    """
    monkeypatch.setenv("RACKRATE_HOME", str(module_server.home))
    return module_server


@pytest.fixture
def open_browser(browser):
    """Opens pages that share no cookies with each other."""
    pages = []

    def opened(**options):
        pages.append(new_page(browser, **options))
        return pages[-1]

    yield opened
    for page in pages:
        page.context.close()


@pytest.fixture
def page(open_browser):
    return open_browser()
