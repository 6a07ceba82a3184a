"""Fixtures for tests in Chromium. The helpers that drive a page are in `tests.browser.driving`."""

from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.browser.driving import chromium, find_chromium, new_page, serving
from tests.programs import require

# Only a wait for the page is tried again. A wrong figure that is asserted in Python fails at once.
WAITS = ["^(Timeout)?Error", "Locator expected", "Page title expected"]


def pytest_collection_modifyitems(items):
    """On a busy machine, a grid or chart that is being redrawn can drop an input. The summary lists each rerun."""
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.flaky(reruns=2, only_rerun=WAITS))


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
def server(module_server, home, monkeypatch, request):
    """One server and one history for each test module. The test's own calls to `engine.history` reach that history.

    The demos are added on the first visit, unless a property has been stored by then. A rerun starts afresh.
    """
    with serving(home) if getattr(request.node, "execution_count", 1) > 1 else nullcontext(module_server) as running:
        monkeypatch.setenv("RACKRATE_HOME", str(running.home))
        yield running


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
