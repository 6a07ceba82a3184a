"""The Review, History and Portfolio pages."""

import pytest
from playwright.sync_api import expect

from engine import history
from tests.batch.commands import chain, finish, launch
from tests.browser.driving import assert_no_error, click_day, pick, press, settle, visit
from tests.browser.inputs import cells, choose
from tests.history.cases import ANALYST, OTHER_APPROVER, ferry, inn, pending, publish, published, run

pytestmark = pytest.mark.slow


def table(page, position=0):
    return page.get_by_test_id("stDataFrame").nth(position)


def tick(page, position, row, height=28):
    canvas, point = table(page, position).locator(".dvn-scroller"), {"x": 16, "y": 35 + height * (row + 0.5)}
    canvas.hover(position=point)
    page.wait_for_timeout(200)  # a click that comes hard on a scroll is ignored
    canvas.click(position=point, delay=50)
    settle(page, 700)


def test_a_run_is_reviewed_by_date_overridden_approved_and_rolled_back(page, server):
    name = "Inn *$1*"
    history.create_property(ANALYST, inn([150, 200, 300, 400], name=name))
    visit(page, server.url("/review", property=name))
    press(page, "Run now")
    expect(page.get_by_text("4 pending")).to_be_visible()

    tick(page, 0, 0)
    page.get_by_placeholder("A note for the audit trail").fill("Trade fair")
    press(page, "Approve 1 ticked")
    assert (published(name), history.audit_trail(name)["note"][0]) == ([400], "Trade fair")
    tick(page, 1, 0)
    expect(page.get_by_role("heading", name="Why this rate")).to_be_visible()
    press(page, "Reject ticked")

    tick(page, 1, 1)
    press(page, "Override")
    amount = page.get_by_label("Amount per night (EUR)")
    amount.fill("15")
    amount.press("Enter")
    expect(page.get_by_text("15.00 is far below the recommended 150.00")).to_be_visible()
    expect(page.get_by_role("button", name="Apply the override")).to_be_disabled()
    amount.fill("180")
    amount.press("Enter")
    expect(page.get_by_text("60.00 EUR")).to_be_visible()  # (180 - 150)^2 x 10 / 150
    settle(page)
    press(page, "Apply the override")
    press(page, "Approve all 1")
    expect(page.get_by_text("Nothing is pending")).to_be_visible()
    assert published(name) == [180, 200, 400]

    choose(page, "Decisions")
    press(page, f"Roll back decision {history.list_decisions(name)['decision'][0]}")
    assert published(name) == [180, 400]
    choose(page, "Overrides")
    assert "fixed at 180.00" in cells(table(page))[0]["Override"]
    assert_no_error(page)


def test_a_stale_page_gets_a_conflict_and_an_oversold_card_a_warning(page, server):
    publish(inn([100, 100], rooms=10, name="Busy"))
    info = run(inn([100, 100], demand=12.5, rooms=10, name="Busy"))
    visit(page, server.url("/review", property="Busy"))
    history.approve(OTHER_APPROVER, info.run, pending(info)[:1])
    press(page, "Reject all")
    expect(page.get_by_text("Sam already approved 1 of these 2 rows")).to_be_visible()
    expect(page.get_by_text("oversells Tue 2 Mar 2027 by 2.5")).to_be_visible()
    choose(page, "Occupancy")
    assert page.locator(".js-plotly-plot").evaluate("chart => [...chart._fullData[1].y].map(y => y.toFixed(2))") == [
        "1.00",
        "1.25",
    ]


def test_a_network_is_reviewed_under_thresholds_set_on_the_page(page, server):
    publish(ferry())
    run(ferry(rate=52))
    visit(page, server.url("/review", property="Ferry"))
    assert [row["Product"] for row in cells(table(page))] == ["car"]
    choose(page, "Thresholds")
    choose(page, "Approve small moves as each run is recorded")
    press(page, "Save and run")
    expect(page.get_by_text("Nothing is pending")).to_be_visible()
    assert published("Ferry") == [52, 80]


def test_history_reopens_compares_and_follows_runs(page, server):
    publish(inn(name="Past"))
    run(inn([100, 240, 330], name="Past"))
    visit(page, server.url("/history", property="Past"))
    press(page, "Solve it again")
    expect(page.get_by_text("6,700.00 EUR, the same margin")).to_be_visible()
    choose(page, "Compare")
    expect(page.get_by_text("2 rows changed (rate)")).to_be_visible()
    click_day(page, "2027-03-02")
    press(page, "Why did it change?")
    expect(page.get_by_text("rose by 40.00 EUR")).to_be_visible()
    choose(page, "Evolution")
    assert [round(float(row["Rate (EUR)"])) for row in cells(table(page))] == [240, 200]
    choose(page, "Audit trail")
    pick(page, "Action", "Approve")
    assert [row["By"] for row in cells(table(page))] == ["Pat"]
    choose(page, "Saved inputs")
    tick(page, 0, 1, height=35)
    press(page, "Go back to version 1")
    assert history.load_property("Past").digest == inn(name="Past").digest
    assert_no_error(page)


def test_a_batch_runs_while_the_dashboard_is_in_use_and_its_failures_show(page, server, tmp_path):
    history.create_property(ANALYST, inn(name="Open"))
    batch = launch("run", *chain(tmp_path, 2), str(tmp_path / "missing"), "--workers", "1", "--json")
    while batch.poll() is None:
        visit(page, server.url("/portfolio"))
        assert_no_error(page)
    assert len(finish(batch, status=2)) == 2
    visit(page, server.url("/portfolio", state="failed"))
    expect(page.get_by_test_id("stAlert")).to_contain_text("There is no such folder or file")
    visit(page, server.url("/portfolio", find="Inn "))
    assert [row["Property"] for row in cells(table(page))][-2:] == ["Inn 1", "Inn 0"]
