"""A preview has the plan's rates, and leaves the solves that only measure them until it is completed."""

import pandas as pd
import pytest

from engine.optimize.independent import separable
from engine.plans.planning import make_preview
from tests.markets.daily.inn import solved


def test_completing_a_preview_adds_the_baseline_and_the_holding_cost_and_changes_no_rate():
    preview = make_preview(solved(published_nights="date,rate; 2027-03-01,104").inputs)
    assert "baseline_sales" not in preview.plan.products
    plan = preview.completed()
    pd.testing.assert_frame_equal(plan.nights, preview.plan.nights)
    assert plan.market is preview.plan.market
    # Ten guests at 100, and one fewer for each 10 above it.
    assert (plan.summary.margin, preview.plan.summary.margin) == pytest.approx((104 * 9.6,) * 2)
    assert (plan.summary.baseline_margin, plan.summary.holding_cost) == pytest.approx((1000, 1.6))
    assert plan.resources["baseline_sold"][0] == pytest.approx(10)


def test_an_earlier_baseline_is_used_again_only_for_the_same_rooms(monkeypatch):
    five, six = (solved(capacity=f"rooms; {rooms}") for rooms in (5, 6))
    assert make_preview(six.inputs).completed(five).summary.baseline_margin == pytest.approx(600)
    preview = make_preview(five.inputs)
    monkeypatch.setattr(separable, "solve", None)
    assert preview.completed(five).summary.baseline_margin == pytest.approx(500)
