"""From reservations and the rates on sale to the plan's elasticities and reference rates."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

import engine
from engine.analysis.price_tests import findings
from engine.forecasting import with_forecast
from engine.forecasting.elasticity.starting import balancing_factor
from engine.forecasting.reservations import hotel as hotels
from tests.forecasting.elasticity.guests import history, hotel

pytestmark = pytest.mark.slow


@cache
def tried():
    return history(1, 2.0, 30, step=0.15, rooms=110)


def row(prop):
    return with_forecast(prop).derived["elasticities"].iloc[0]


def test_steps_measure_the_elasticity_although_rates_follow_demand_and_nights_sell_out():
    found = row(hotel(*tried(), rooms=110))
    assert found["measured"] == pytest.approx(2, abs=0.3) and found["high"] < found["low"] + 0.5
    assert (found["source"], found["used"], found["too_early"]) == ("measured", found["measured"], False)


def test_an_entered_value_is_kept_with_the_measurement_beside_it(tmp_path):
    plan = engine.solve(hotel(*tried(), rooms=110, elasticity=0.5))
    found = findings(plan).segments.iloc[0]
    assert (found["source"], found["used"], set(plan.products["elasticity"])) == ("entered", 0.5, {0.5})
    assert found["measured"] == pytest.approx(2, abs=0.3) and "Your 0.5 is outside" in found["verdict"]
    engine.write_results(plan, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["uplift_rests_on_guess"] and summary["uplift_low"] < 0 < summary["uplift_high"]


def test_rates_that_followed_demand_with_no_tests_yield_no_measurement():
    found = row(hotel(*history(2, 2.0, 12, step=0)))
    assert (found["source"], found["bookings"], found["too_early"]) == ("starting", 0, True)
    assert found[["measured", "low", "high"]].isna().all()


def test_a_card_that_never_reached_the_guests_yields_no_measurement():
    assert row(hotel(*history(3, 2.0, 12, step=0.15, loaded=False)))["source"] == "starting"


def test_a_cut_in_rates_is_not_taken_for_the_market():
    def outlook(level):
        made = with_forecast(hotel(*history(4, 1.5, 16, step=0, level=level, rooms=400), rooms=400, elasticity=1.5))
        stays = made.tables["forecast"]
        return np.average(stays["rate"], weights=stays["demand"]), stays["demand"].sum(), made.derived["nights"]

    (rate, demand, nights), (cut_rate, cut_demand, cut_nights) = outlook(1.0), outlook(0.6)
    assert cut_rate == pytest.approx(rate, rel=0.01) and cut_demand == pytest.approx(demand, rel=0.15)
    # The rooms expected are those at the rates on sale: 40% off brings 60% more.
    assert cut_nights["to_come"].sum() / cut_demand == pytest.approx(1.6 * nights["to_come"].sum() / demand, rel=0.05)


def test_an_edit_gives_the_forecast_of_a_fresh_start_and_an_elasticity_leaves_the_basis_alone(monkeypatch):
    rows, on_sale, day = history(5, 1.5, 4, step=0, level=0.8)
    dearer = on_sale.assign(usual_rate=on_sale["usual_rate"] + 5)
    edits = [hotel(rows, card, day, elasticity=value) for card, value in ((on_sale, 1), (on_sale, 2), (dearer, 2))]
    made, basis_of = [], hotels.basis_of
    monkeypatch.setattr(hotels, "basis_of", lambda *args: made.append(args) or basis_of(*args))

    first, second, third = found = [with_forecast(prop).tables["forecast"] for prop in edits]
    assert len(made) == 2
    assert second["demand"].sum() < first["demand"].sum() and third["rate"].mean() > second["rate"].mean()
    for prop, table in zip(edits, found, strict=True):
        for remembered in (hotels._pasts, hotels._bases, hotels._forecasts, hotels._hotels):
            remembered.clear()
        pd.testing.assert_frame_equal(with_forecast(prop).tables["forecast"], table)


def test_inflation_lifts_the_usual_rates():
    past = history(2, 2.0, 2, step=0)
    plain, risen = (with_forecast(hotel(*past, inflation_pct=pct)).tables["forecast"] for pct in (0, 50))
    growth = (risen["rate"] / plain["rate"]).groupby(plain["arrival"]).mean()
    assert growth.min() > 1 and growth.iloc[21] / growth.iloc[0] == pytest.approx(1.5 ** (21 / 365), abs=0.015)


def test_the_starting_elasticity_makes_the_usual_rate_the_best():
    # At 100 with a cost of 20, the best rate is 100 when the elasticity is 100 / 80.
    assert balancing_factor(pd.DataFrame({"elasticity": [1], "kept": [100], "costs": [20]}), 0) == 1.25
