import numpy as np
import pandas as pd
import pytest

import engine
from engine import tables
from engine.analysis.explain.curves import Curve
from engine.demos import load_demo


def two_nights(rooms):
    stay = {"arrival": "2027-03-01", "nights": 2, "demand": 10, "rate": 100}
    terms = {"segment": "All", "elasticity": 2, "cost": 16, "commission_pct": 20, "ceiling_pct": 145}
    frames = {"forecast": [stay], "segments": [terms], "capacity": [{"rooms": rooms}]}
    plan = engine.solve(tables.from_frames({name: pd.DataFrame(rows) for name, rows in frames.items()}))
    return Curve.of(plan.products.iloc[0])


def test_a_trial_price_gives_the_hand_calculation():
    # Six rooms sell at 120. The first-order condition 120 = (150 + hurdle rate) / 2 gives a hurdle of 2 x (72 - 16).
    curve = two_nights(rooms=6)
    assert (curve.rate, curve.null_price, curve.hurdle_rate, curve.hurdle) == pytest.approx((120, 150, 90, 112))
    trial = curve.at(110).iloc[0]
    assert trial.tolist() == pytest.approx([110, 8, 1760, 8 * 2 * (88 - 16), 8 * (144 - 112)])


@pytest.mark.parametrize("rooms", [6, 100])
def test_margin_after_the_hurdle_peaks_at_the_recommendation(rooms):
    curve = two_nights(rooms)
    points = curve.over(*curve.span())
    assert points.loc[points["surplus"].idxmax(), "price"] == pytest.approx(curve.rate)
    assert points["demand"].iloc[-1] == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hotel", "apartments", "rental-cars"])
def test_each_curve_passes_through_the_plan(name):
    """The demos have contract rates, filled cells, cross effects and products with no ceiling between them."""
    products = engine.solve(load_demo(name)).products
    for _, product in products.sample(100, random_state=0).iterrows():
        curve = Curve.of(product)
        low, high = curve.span()
        assert 0 < low < curve.rate < high < np.inf
        point = curve.at(curve.rate).iloc[0]
        if curve.has_forecast:
            assert point["demand"] == pytest.approx(product["demand"], abs=1e-7)
        if curve.has_forecast and product["status"] == "open":
            assert point["margin"] == pytest.approx(product["margin"], abs=1e-4)
