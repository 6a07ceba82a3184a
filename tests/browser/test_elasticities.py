"""The Elasticities page, on a hotel with rooms to spare: its best rate is 100 (1 + 1/elasticity) / 2."""

import pytest
from playwright.sync_api import expect

from engine import history
from tests.browser.driving import assert_no_error, open_page, press, settle, visit
from tests.browser.inputs import ODD, add_row, banner, cells, choose, grid, moves, pick_in, stored_inn, type_in

pytestmark = pytest.mark.slow


@pytest.fixture
def name(server, request):
    return stored_inn(request.node.name)


def saved_elasticities(name):
    return history.load_property(name).tables["segments"]["elasticity"].tolist()


def test_edits_add_up_in_a_what_if_that_another_browser_does_not_see_until_it_is_kept(open_browser, server, name):
    page, other = open_browser(), open_browser()
    visit(page, server.url("/elasticities", property=name))
    type_in(page, "segments", 1, "Elasticity", 1.4)
    expect(page.get_by_text("10% on the rate loses 14% of bookings.")).to_be_visible()
    type_in(page, "segments", 0, "Elasticity", 0.5)
    expect(page.get_by_text("set by the ceiling alone")).to_be_visible()
    expect(page.get_by_role("alert").filter(has_text="ceiling alone")).to_contain_text(f"{ODD} (100% of its rates")
    expect(page.get_by_text("The two plans assume different elasticities")).to_be_visible()
    assert moves(page) == {ODD: pytest.approx((100, 130)), "B": pytest.approx((75, 600 / 7), abs=0.01)}

    visit(other, server.url("/elasticities", property=name))
    expect(banner(other)).to_have_count(0)
    assert [row["Elasticity"] for row in cells(grid(other, "segments"))[:2]] == ["1", "2"]
    assert saved_elasticities(name) == [1, 2]

    visit(page, page.url)
    assert [row["Elasticity"] for row in cells(grid(page, "segments"))[:2]] == ["0.5", "1.4"]
    press(page, "Keep")
    expect(banner(page)).to_have_count(0)
    assert saved_elasticities(name) == [0.5, 1.4]
    open_page(other, "Data")
    open_page(other, "Elasticities")
    assert [row["Elasticity"] for row in cells(grid(other, "segments"))[:2]] == ["0.5", "1.4"]


def test_a_row_can_be_typed_through_an_invalid_state_and_discard_puts_the_grid_back(page, server, name):
    visit(page, server.url("/elasticities", property=name))
    add_row(page, "segments")
    pick_in(page, "segments", 2, "Segment", "B")
    expect(page.get_by_text("are equally specific")).to_be_visible()
    expect(banner(page)).to_have_count(0)
    settle(page)

    type_in(page, "segments", 2, "Days to", 1)
    expect(page.get_by_text("the defaults apply to the empty Elasticity of “B, 0 to 1 days left”")).to_be_visible()
    assert_no_error(page)
    assert moves(page)["B"] == pytest.approx((75, 75 + 25 * 2 / 7), abs=0.01)
    press(page, "Discard")
    expect(grid(page, "segments").locator("td", has_text="B").filter(has_not_text="<b>")).to_have_count(1)
    expect(banner(page)).to_have_count(0)


def test_rules_show_their_cost_and_a_conflict_is_named_until_it_is_settled(page, server, name):
    visit(page, server.url("/elasticities", property=name, terms="rules"))
    expect(page).to_have_title("Rate rules · Rackrate")
    expect(page.get_by_text("The rules in force cost no margin.")).to_be_visible()
    page.get_by_role("spinbutton", name="Round to a multiple of").fill("10")
    press(page, "Try these rules")
    # B's 280 nights of demand earn 75 x 1.5 each at best, and 70 x 1.6 or 80 x 1.4 when rounded.
    expect(page.get_by_text("The rules and rounding cost about 140")).to_be_visible()
    press(page, "Discard")
    expect(page.get_by_role("spinbutton", name="Round to a multiple of")).to_have_value("")

    pick_in(page, "segments", 1, "Based on", ODD)
    expect(banner(page)).to_be_visible()
    settle(page)
    type_in(page, "segments", 1, "Discount %", 60)
    expect(page.get_by_text("With a derived rate, the floor of 70.00 on B").first).to_be_visible()
    expect(page.get_by_role("button", name="Keep", exact=True)).to_be_disabled()
    choose(page, "Widen percentage floors and ceilings as little as needed")
    press(page, "Try these rules")
    expect(page.get_by_text("were widened")).to_be_visible()
    rates = moves(page)
    assert rates["B"][1] == pytest.approx(0.4 * rates[ODD][1], abs=0.01)
