from datetime import date

import pandas as pd
import pytest

import engine
from engine import tables
from engine.analysis import inventory_by_day, resources_on
from engine.demos import load_seaside


@pytest.mark.slow
def test_on_the_books_is_the_true_count_and_occupancy_expects_cancellations():
    [prop] = load_seaside(date(2027, 5, 3))
    plan, night = engine.solve(tables.with_settings(prop, forecast_days=30)), pd.Timestamp("2027-05-22")
    rows = prop.tables["reservations"]
    leaves = rows["arrival"] + pd.to_timedelta(rows["nights"], "D")
    held = rows[rows["cancelled_on"].isna() & (rows["arrival"] <= night) & (leaves > night)]
    counts = resources_on(plan, night).set_index("room_type")["booked"]
    assert counts.to_dict() == held.groupby("room_type")["rooms"].sum().to_dict()

    house, net = inventory_by_day(plan).loc[night], plan.resources[plan.resources["date"] == night]
    assert house["booked"] > net["booked"].sum()
    assert house["occupancy"] == pytest.approx((net["booked"] + net["sold"]).sum() / 84)
