"""Driving the grids and the uploader of the Data and Elasticities pages."""

from playwright.sync_api import expect

from engine import history
from engine.roles import local_actor
from engine.tables import with_settings, with_tables
from tests.browser.driving import settle
from tests.editing.inn import inn

ODD = "<b>$5 *deal*"
HEADER, ROW = 35, 30  # pixels


def grid(page, name):
    return page.locator(f".st-key-{name}-grid")


def cells(table):
    """A grid's visible rows by column label, from the copy that it keeps for screen readers."""
    table.locator("td").first.wait_for(state="attached")
    text = None
    while text != (text := table.text_content()):  # that copy lags behind the canvas
        table.page.wait_for_timeout(600)
    labels = table.locator("th").all_text_contents()
    rows = [row.locator("td").all_text_contents() for row in table.locator("tbody tr").all()]
    return [dict(zip(labels, row, strict=True)) for row in rows if row]


def open_cell(page, name, row, label):
    """Start editing a cell. `row` counts from 0. The grid is a canvas, so the arrow keys find the column."""
    table = grid(page, name)
    table.locator("th").first.wait_for(state="attached")
    labels = table.locator("th").all_text_contents()
    canvas, in_row = table.locator(".dvn-scroller"), table.locator("tbody tr").nth(row).locator("td")
    clicked = in_row.and_(table.locator('td[aria-selected="true"]:nth-child(-n+2)'))
    # A click on the selected cell would open it, so go by way of another row.
    for each in (abs(row - 1), row) if clicked.count() else (row,):
        point = {"x": 60, "y": HEADER + ROW * each + ROW / 2}
        canvas.hover(position=point)
        page.wait_for_timeout(200)  # a click that comes hard on a scroll is ignored
        canvas.click(position=point, delay=50)
        table.locator("tbody tr").nth(each).locator('td[aria-selected="true"]:nth-child(-n+2)').wait_for(
            state="attached"
        )
    first = clicked.evaluate("cell => cell.cellIndex")
    for column in range(first + 1, labels.index(label) + 1):
        page.keyboard.press("ArrowRight")
        expect(in_row.nth(column)).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    return page.locator("#portal :is(input, textarea)")


def type_in(page, name, row, label, value, wait=True):
    open_cell(page, name, row, label).fill(str(value))
    page.wait_for_timeout(100)  # the grid takes the text on its next frame
    page.keyboard.press("Enter")
    if wait:
        settle(page, 700)


def pick_in(page, name, row, label, option):
    open_cell(page, name, row, label)
    choice = page.get_by_role("option", name=option, exact=True)
    choice.hover()
    settle(page, 700)  # the list is made anew just after the pointer arrives, and loses a click that spans that
    choice.click()


def add_row(page, name):
    grid(page, name).hover()
    grid(page, name).get_by_role("button", name="Add row").click()
    settle(page, 700)


def upload(page, files):
    """`files` are paths, or {name: text or bytes}."""
    if isinstance(files, dict):
        files = [
            {"name": name, "mimeType": "text/csv", "buffer": data.encode() if isinstance(data, str) else data}
            for name, data in files.items()
        ]
    page.locator('input[type="file"]').set_input_files(files)
    expect(page.get_by_text("Make a new property")).to_be_visible()
    settle(page, 1000)


def choose(page, label):
    """Click a radio button, a check box or a tab."""
    page.get_by_test_id("stMain").get_by_text(label, exact=True).first.click()
    settle(page)


def fill(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Tab")
    settle(page)


def banner(page):
    return page.locator(".st-key-what-if")


def moves(page):
    """The comparison's average rates, saved and what-if, by segment."""
    rows = [list(row.values()) for row in cells(page.locator(".st-key-comparison"))]
    return {row[0]: (float(row[1]), float(row[2])) for row in rows}


def stored_inn(name):
    """Store the small hotel of the editing tests, with a segment whose name is full of markup."""
    prop = inn(rooms=1000)
    renamed = {table: prop.tables[table].replace({"segment": {"A": ODD}}) for table in ("forecast", "segments")}
    return history.create_property(local_actor(), with_settings(with_tables(prop, **renamed), name=name)).name
