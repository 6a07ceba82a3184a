"""Starting the dashboard and driving it in Chromium. The tests, the benchmark and the screenshots share these."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
VIEWPORT = {"width": 1366, "height": 768}
PATIENCE = 90_000  # milliseconds
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-pings"]
IDLE = """quiet => {
    const app = document.querySelector('[data-testid="stApp"]');
    const busy = !app || app.dataset.testScriptState !== 'notRunning' || app.dataset.testConnectionState !== 'CONNECTED'
        || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"], [data-testid="stAppSkeleton"]')
        || [...document.querySelectorAll('[data-testid="stPlotlyChart"]')].some(
            chart => chart.offsetParent && chart.checkVisibility() && !chart.querySelector('.main-svg'));
    if (busy || !window.idleSince) window.idleSince = busy ? 0 : performance.now();
    return !busy && performance.now() - window.idleSince >= quiet;
}"""
HURRIED = """(layer, box) => ['mousemove', 'mousemove', 'mousedown'].forEach(type => layer.dispatchEvent(new MouseEvent(
    type, {bubbles: true, buttons: 1, clientX: box.x + box.width / 2, clientY: box.y + box.height / 2})))"""

expect.set_options(timeout=30_000)


@dataclass(frozen=True)
class Server:
    address: str
    home: Path

    def url(self, path="/", **params):
        return self.address + path + (f"?{urlencode(params)}" if params else "")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, log, **options):
    """Run a command until the block ends, once it accepts connections."""
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def serving(home, port=None):
    """A cold `rackrate serve` on this history, started from outside the checkout. Its output is in server.log."""
    port = port or free_port()
    home.mkdir(parents=True, exist_ok=True)
    env = os.environ | {"RACKRATE_HOME": str(home), "PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_HEADLESS": "true"}
    command = [sys.executable, "-m", "engine", "serve", "--port", str(port)]
    with listening(command, port, home / "server.log", env=env, cwd=home):
        yield Server(f"http://127.0.0.1:{port}", home)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def new_page(browser, **options):
    """A page with cookies of its own, as another person's browser has."""
    context = browser.new_context(**{"viewport": VIEWPORT, "locale": "en-GB", **options})
    context.set_default_timeout(PATIENCE)
    return context.new_page()


def settle(page, quiet=400):
    """Wait until the page has finished running and drawing, and has stayed so for `quiet` milliseconds."""
    page.evaluate("window.idleSince = 0")
    page.wait_for_function(IDLE, arg=quiet, polling=25)


def visit(page, url):
    page.goto(url)
    page.locator('[data-testid="stMain"] [data-testid="stElementContainer"]:visible').first.wait_for()
    settle(page)


def assert_no_error(page):
    errors = page.locator('[data-testid="stException"], [data-testid="stAlertContentError"]')
    assert (shown := errors.all_inner_texts()) == [], shown


def select_box(page, label):
    return page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True))


def pick(page, label, option, wait=True):
    """Choose an option in the select box with this label."""
    field = select_box(page, label).get_by_role("combobox")
    field.click()
    field.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    if wait:
        settle(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def menu_link(page, title):
    return page.get_by_test_id("stSidebar").get_by_role("link").filter(has=page.get_by_text(title, exact=True))


def open_page(page, title):
    """Follow a link in the sidebar."""
    menu_link(page, title).click()
    settle(page)


def heatmap(page):
    return page.locator(".js-plotly-plot").filter(has=page.locator(".heatmaplayer image")).first


def click_day(page, day, hurried=False):
    """Click a cell of the first heatmap: a date as ISO text, or on a rate card the product's row."""
    settle(page)  # a chart that has only just appeared is drawn once more, and loses a click made in between
    chart = heatmap(page)
    index = chart.evaluate("(chart, day) => chart.data.at(-1).customdata.indexOf(day)", day)
    assert index >= 0, f"{day} is not on the calendar"
    target = chart.locator(".barlayer .point").nth(index)
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    # Plotly takes a click to be on whatever it last saw hovered, and it looks only every 50 ms.
    hovered = "([chart, day]) => chart._hoverdata?.[0]?.customdata === day"
    page.wait_for_function(hovered, arg=[chart.element_handle(), day])
    if hurried:  # the last moves and the press come within those 50 ms
        chart.locator(".nsewdrag").evaluate(HURRIED, target.bounding_box())
        page.wait_for_timeout(150)
    else:
        page.mouse.down()
    page.mouse.up()
    settle(page)


def params(page):
    """The filters in the address."""
    return {name: values[-1] for name, values in parse_qs(urlsplit(page.url).query).items()}
