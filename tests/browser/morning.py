"""Driving the Rates page, and counting the clicks that it takes."""

import os
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import assert_no_error, settle

COUNTER = "addEventListener('pointerdown', () => sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1, true)"
CHOOSING_A_FILE = 2  # clicks in the system's own dialog: the file, and Open
CLIPPED = """grid => [grid, ...grid.querySelectorAll('th, td, input')].filter(
    cell => cell.scrollWidth > cell.clientWidth + 1 || cell.getBoundingClientRect().right > innerWidth
).map(cell => cell.className)"""


def count_clicks(page):
    """Call it before the first visit."""
    page.add_init_script(COUNTER)


def clicks(page):
    """Since this was last asked."""
    return page.evaluate("(count => (sessionStorage.clicks = 0, count))(Number(sessionStorage.clicks ?? 0))")


def upload(page, name, data):
    with page.expect_file_chooser() as event:
        page.get_by_test_id("stFileUploaderDropzone").locator("button").first.click()
    event.value.set_files({"name": name, "mimeType": "text/csv", "buffer": data})
    page.evaluate("more => sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + more", CHOOSING_A_FILE)


def grid(page):
    return page.locator('.grid[aria-busy="false"]')


def click(page, name):
    """A button of the grid, by the start of its name."""
    grid(page).get_by_role("button", name=name).first.click()
    grid(page).wait_for()
    settle(page)


def accept_all(page):
    click(page, "Accept all")
    if page.get_by_role("dialog").count():
        look(page, "confirm")
        page.get_by_role("dialog").get_by_role("button", name="Accept").click()
    expect(page.get_by_text("Nothing to decide.")).to_be_visible()
    settle(page)


def download(page, label):
    with page.expect_download() as event:
        page.get_by_role("button", name=label).click()
    return event.value.path()


def clipped(page):
    return grid(page).evaluate(CLIPPED)


def look(page, name):
    """With RACKRATE_SCREENSHOTS set to a folder, each screen of a journey is left there."""
    settle(page)
    assert_no_error(page)
    if folder := os.environ.get("RACKRATE_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{len(list(Path(folder).iterdir())):02}-{name}.png"))
