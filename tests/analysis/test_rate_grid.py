"""The morning's grid. With elasticity 1 and rooms to spare, each night's best rate is its reference rate."""

import pandas as pd
import pytest

from engine import history, tables
from engine.analysis import rate_grid
from tests.history.cases import APPROVER, day, publish, run, two_room_types
from tests.history.review.test_daily import DAILY, daily
from tests.tables.books import inn


def grid(info):
    review = history.open_review(info.run)
    return rate_grid(review.plan, history.review_by_night(review))


def test_events_occupancy_and_competitors_fall_on_their_nights():
    shop = [(day(n), name, rate) for n in range(4) for name, rate in (("Ash", 90), ("Elm", 100), ("Oak", 130))]
    given = {
        "competitors": pd.DataFrame(shop, columns=["date", "competitor", "rate"]),
        "events": pd.DataFrame({"name": ["Fair"], "date_from": day(1), "date_to": day(2)}),
        "capacity": pd.DataFrame({"rooms": [50], "booked": 15}),
    }
    rows = grid(run(tables.with_tables(daily((100, 100, 100, 150, 100)), **given)))
    assert rows["event"].tolist() == ["", "Fair", "Fair", "", ""]
    assert rows.loc[0, ["booked_share", "occupancy"]].tolist() == pytest.approx([0.3, 0.5])
    assert rows.loc[0, ["median", "lowest", "highest"]].tolist() == [100, 90, 130]
    assert rows["flag"].tolist() == ["", "", "", "above", ""]
    assert rows[["pickup_1", "pace", "change"]].isna().all(axis=None)


def test_a_date_whose_public_rate_stays_names_what_does_change():
    publish(two_room_types(100, 200, **DAILY))
    prop = two_room_types(100, 240, **DAILY)
    row = grid(run(tables.with_tables(prop, forecast=prop.tables["forecast"].assign(demand=[20, 10])))).iloc[0]
    assert (row["room_type"], row["change"], row["state"]) == ("Standard", 0, "pending")
    assert (row["other_room_type"], row["other_change"]) == ("Deluxe", "200.00 to 240.00")


@pytest.mark.slow
def test_a_restriction_gives_its_own_reason():
    publish(daily())
    closed = pd.DataFrame({"date_from": [day(1)], "date_to": day(1), "closed": True})
    row = grid(run(tables.with_tables(daily(), overrides=closed))).iloc[1]
    assert (row["restriction"], row["restricts"], row["reason"]) == ("Closed", True, "Your override")


@pytest.mark.slow
def test_pick_up_is_what_a_days_export_added():
    history.run_new(APPROVER, inn.hotel())
    rows = grid(history.run_export(APPROVER, "Inn", {"today.csv": inn.csv(inn.export(1))})).head(14)
    today, yesterday = (pd.Series(inn.count(inn.export(later), inn.day(1))) for later in (1, 0))
    assert rows["on_the_books"].tolist() == today.tolist()
    assert rows["pickup_1"].tolist() == (today - yesterday).tolist()
