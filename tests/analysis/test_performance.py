from datetime import date

import pandas as pd
import pytest

import engine
from engine import tables
from engine.analysis.performance import inventory_by_day, measure_performance, needing_attention, resources_on
from engine.analysis.performance_rates import Selection, rates_by_day, rates_by_day_and_length
from engine.demos import load_demo

FIRST, SECOND = date(2027, 3, 1), date(2027, 3, 2)


def inn(rooms=10, **settings):
    """With rooms to spare, Leisure is priced at 75 and sells 3; the others stay at their reference rates."""
    forecast = pd.DataFrame(
        [(FIRST, 2, "Leisure", 2, 100, 2), (SECOND, 1, "Business", 4, 200, 1), (SECOND, 2, "Crew", 1, 50, 0)],
        columns=["arrival", "nights", "segment", "demand", "rate", "elasticity"],
    ).assign(ceiling=[120, 260, None])
    capacity = pd.DataFrame({"date": [FIRST, SECOND], "rooms": [12, rooms], "booked": [4, 0], "out_of_order": [2, 0]})
    prop = tables.from_frames({"forecast": forecast, "capacity": capacity})
    return engine.solve(tables.with_settings(prop, **settings))


def test_money_leaves_out_the_books_and_occupancy_counts_them():
    result = measure_performance(inn())
    # Night one has 3 x 75. Night two has that, 4 x 200 and 50. The crew's second night is past the horizon.
    assert result.planned.revenue == pytest.approx(1300)
    assert result.planned.average_rate == pytest.approx(1300 / 11)
    assert result.planned.occupancy == pytest.approx((4 + 11) / 20)
    assert result.planned.revpar == pytest.approx(1300 / (20 - 4))
    assert result.reference.revenue == pytest.approx(1250)
    assert result.reference.occupancy == pytest.approx((4 + 9) / 20)


def test_a_stay_counts_on_the_nights_that_it_is_stayed():
    night = measure_performance(inn(), SECOND, SECOND)
    assert (night.planned.revenue, night.planned.sales, night.booked) == pytest.approx((1075, 8, 0))
    assert night.planned.revpar == pytest.approx(night.planned.average_rate * night.planned.occupancy)


def test_a_period_with_nothing_in_it_has_no_ratios():
    figures = measure_performance(inn(), date(2028, 1, 1), date(2028, 1, 2)).planned
    assert figures.revenue == 0
    assert pd.isna([figures.occupancy, figures.average_rate, figures.revpar]).all()


def test_money_gain_is_the_gain_on_that_night():
    plan = inn()
    assert needing_attention(plan)["gain"].tolist() == pytest.approx([25, 25])
    assert needing_attention(plan, FIRST, FIRST)["change"].tolist() == pytest.approx([-0.25])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["apartments", "rental-cars"])
def test_other_kinds_add_up_to_the_summary(name):
    plan = engine.solve(load_demo(name))
    result, summary = measure_performance(plan), plan.summary
    assert (result.planned.revenue, result.planned.margin) == pytest.approx((summary.revenue, summary.margin))
    assert result.reference.margin == pytest.approx(summary.baseline_margin)
    assert needing_attention(plan)["gain"].is_monotonic_decreasing


def test_a_days_rate_is_weighted_by_forecast_room_nights():
    days = rates_by_day(inn(), Selection())
    assert days["rate"].tolist() == pytest.approx([75, (4 * 200 + 2 * 50) / 6])
    assert days["change"].tolist() == pytest.approx([-0.25, 0])
    assert rates_by_day(inn(), Selection(segment="Crew", length=2))["rate"].tolist() == [50]
    assert rates_by_day(inn(), Selection(segment="Crew", length=1)).empty


def test_a_full_night_shows_its_bid_price_and_what_is_turned_away():
    plan = inn(rooms=2)
    # Business at its ceiling of 260 wants 2.8 and gets both rooms. Leisure and the crew are worth less.
    assert inventory_by_day(plan).loc[pd.Timestamp(SECOND), ["occupancy", "bid_price"]].tolist() == pytest.approx(
        [1, 260]
    )
    assert resources_on(plan, SECOND)["sold"].tolist() == [2]
    second = rates_by_day(plan, Selection()).loc[pd.Timestamp(SECOND)]
    assert second[["denied", "closed", "limited"]].tolist() == pytest.approx([1.8, 1, 1])


def test_cells_with_no_forecast_still_show_their_rate():
    plan = inn(complete_nights=2)
    filled = plan.products[plan.products["filled"] & (plan.products["segment"] == "Leisure")]
    cells = rates_by_day_and_length(plan, Selection(segment="Leisure"))
    assert len(filled) == 3
    assert cells.loc[cells["filled"] > 0, "rate"].tolist() == filled.sort_values(["arrival", "nights"])["rate"].tolist()
