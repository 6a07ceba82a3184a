"""Pace against small cases worked by hand, and against a plain count of a real hotel's file."""

import csv
import gzip
from collections import Counter
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from benchmarks.backtest import EXPORT
from engine.forecasting import forecast, pace, read_reservations
from engine.forecasting.books import known_on
from engine.forecasting.reservations.rooms import whole_house
from tests.forecasting.exports import TODAY, day, rows_of, steady_hotel


def stay(booked, arrival, nights=1, rooms=1, rate=100.0, segment="Direct", id=None, undated=False, **days):
    dates = {"booked_on": booked, "arrival": arrival, "cancelled_on": None, **days}
    fields = {"nights": nights, "rooms": rooms, "rate": rate, "segment": segment, "id": id, "undated": undated}
    return {name: pd.NaT if offset is None else day(offset) for name, offset in dates.items()} | fields


def on(offset):
    return day(offset).date()


BOOKS = pd.DataFrame(
    [
        stay(-30, -1, nights=3, rooms=2),
        stay(-1, 1, nights=2, rate=160, segment="Online"),
        stay(-7, 1, rate=80),
        stay(-20, 0, rooms=4, cancelled_on=-1),
        stay(-9, 2, cancelled_on=0),  # later today
        stay(0, 1, rooms=9),  # later today
        stay(-400, -364, nights=2, rate=50),
        stay(-364, -363, rooms=2, rate=80),  # on the same day last year, so not yet
        stay(-380, -363, rooms=5, rate=50, cancelled_on=-364),
    ]
)


def test_each_date_is_counted_as_it_stood_that_morning():
    table = pace.by_date(BOOKS, TODAY, on(-1), on(2))
    expected = {
        "on_the_books": [2, 2, 4, 2],
        "revenue_on_the_books": [200, 200, 440, 260],
        "adr": [100, 100, 110, 130],
        "pickup_1": [0, -4, 1, 1],
        "pickup_7": [0, -4, 2, 1],
        "revenue_pickup_7": [0, -400, 240, 160],
        "last_year": [np.nan, 1, 6, 0],
        "last_year_final": [np.nan, 1, 3, 0],
        "last_year_final_adr": [np.nan, 50, 70, np.nan],
    }
    pd.testing.assert_frame_equal(table[list(expected)], pd.DataFrame(expected, dtype=float))


def test_last_year_has_no_final_figure_for_a_night_that_is_still_to_come():
    table = pace.by_date(BOOKS, TODAY, on(363), on(364))
    assert table["last_year_final"].fillna(-1).tolist() == [2, -1]


def test_a_stray_old_stay_does_not_make_empty_months_into_history():
    rows = pd.DataFrame([stay(-500, -490), *(stay(-99, arrival) for arrival in [*range(-90, 0)] * 3)])
    assert pace.by_date(rows, TODAY, TODAY, on(30))["last_year"].isna().all()


def test_segments_add_up_their_nights():
    table = pace.by_segment(BOOKS, TODAY, TODAY, on(2))
    assert table[["segment", "on_the_books", "adr", "pickup_1"]].to_numpy().tolist() == [
        ["Direct", 6, pytest.approx(580 / 6), -4],
        ["Online", 2, 160, 2],
    ]


def test_a_month_is_whole_and_is_compared_with_the_same_calendar_month():
    # On 16 March. Last year's 1 March is 365 days before TODAY, and its 31 March 335.
    rows = pd.DataFrame([stay(-9, -2, 5), stay(3, 29, 4), stay(-400, -366, 2), stay(-340, -335, 3)])
    table = pace.by_month(rows, on(15), 2)
    assert table["month"].dt.month.tolist() == [3, 4]
    assert table[["on_the_books", "last_year", "last_year_final"]].to_numpy().tolist() == [[5, 1, 2], [2, 0, 2]]


def test_yesterday_has_the_result_and_what_was_booked_and_cancelled():
    found = pace.yesterday(BOOKS, TODAY)
    assert (found.rooms, found.revenue, found.adr) == (2, 200, 100)
    assert (found.new, found.cancelled, found.changed, found.pickup, found.revenue_pickup) == (2, 4, 0, -2, -80)


def test_a_changed_stay_counts_in_the_version_of_each_morning():
    rows = pd.DataFrame(
        [
            stay(-30, 1, id="a", replaced_on=-1),
            stay(-30, 2, nights=2, id="a", changed_on=-1),
            stay(-30, 3, rooms=3, id="b", replaced_on=-4),  # gone from the export
        ]
    )
    table = pace.by_date(rows, TODAY, on(1), on(3))
    assert table[["on_the_books", "pickup_1", "pickup_7"]].T.to_numpy().tolist() == [[0, 1, 1], [-1, 1, 1], [-1, 1, -2]]
    found = pace.yesterday(rows, TODAY)
    assert (found.new, found.cancelled, found.changed) == (0, 0, 1)
    known = known_on(rows, TODAY)
    assert known[["nights", "cancelled_on"]].to_numpy().tolist() == [[2, pd.NaT], [1, day(-4)]]
    assert known_on(rows, on(-5))["arrival"].tolist() == [day(1), day(3)]


def test_a_cancellation_with_no_date_is_off_the_books_and_is_not_news():
    rows = pd.DataFrame([stay(-10, 30, cancelled_on=10, undated=True)])
    assert not pace.by_date(rows, TODAY, on(30), on(30))[["on_the_books", "pickup_1"]].any(axis=None)


def test_the_curve_and_the_month_lead_from_the_books_to_the_forecast():
    rows = rows_of(steady_hotel())
    outlook = forecast(rows, TODAY, whole_house(50), 40).nights
    curve = pace.booking_curve(rows, TODAY, on(20), outlook, 45).set_index("days_out").loc[[40, 39, 20, 9, -1]]
    assert curve["on_the_books"].fillna(-1).tolist() == [0, 5, 5, -1, -1]
    assert curve["last_year"].tolist() == [0, 5, 5, 8, 10]
    assert curve["forecast"].tolist()[2:] == pytest.approx([5, 8, 10], abs=0.02)
    assert pace.by_month(rows, TODAY, 2, outlook)["forecast"].fillna(-1).tolist() == pytest.approx([310, -1])


@pytest.mark.slow
def test_past_forecasts_of_a_steady_hotel_were_right_and_a_new_hotel_has_none():
    past = pace.past_forecasts(rows_of(steady_hotel(days=100)), TODAY, whole_house(50))
    assert past.groupby("made_on").size().tolist() == [44, 14]
    assert pace.errors_by_days_out(past)[["nights", "error", "in_range"]].to_numpy() == pytest.approx(
        np.array([[14, 0, 1], [30, 0, 1], [14, 0, 1]]), abs=0.01
    )
    assert pace.errors_by_days_out(pace.past_forecasts(rows_of(steady_hotel(days=30)), TODAY, whole_house(50))).empty


@pytest.mark.slow
@pytest.mark.skipif(not EXPORT.exists(), reason="the resort's reservations are not here")
@pytest.mark.parametrize("today", [date(2016, 5, 10), date(2017, 3, 1)])
def test_the_resorts_pace_is_a_plain_count_of_its_file(today):
    rooms, revenue = {back: Counter() for back in (0, 1, 7, 364)}, Counter()
    with gzip.open(EXPORT, "rt") as file:
        for row in csv.DictReader(file):
            parts = " ".join(row[f"ArrivalDate{part}"] for part in ("Year", "Month", "DayOfMonth"))
            arrival = datetime.strptime(parts, "%Y %B %d").date()
            booked = arrival - timedelta(int(row["LeadTime"]))
            left = date.fromisoformat(row["ReservationStatusDate"]) if row["IsCanceled"] == "1" else date.max
            nights = [
                arrival + timedelta(n) for n in range(int(row["StaysInWeekendNights"]) + int(row["StaysInWeekNights"]))
            ]
            for back, count in rooms.items():
                if booked < today - timedelta(back) <= left:
                    count.update(nights)
                    revenue.update(dict.fromkeys(nights, max(float(row["ADR"]), 0) * (back == 0)))

    rows = read_reservations(EXPORT.name, EXPORT.read_bytes()).rows
    table = pace.pace_table(rows, today, forecast(rows, today, whole_house(187)).nights)
    assert len(table) == 365
    for row in table.itertuples():
        night, before = row.date.date(), row.date.date() - timedelta(364)
        reached, now = before >= date(2015, 7, 1), rooms[0][night]
        assert row[2:8] == pytest.approx(
            (
                now,
                revenue[night],
                now - rooms[1][night],
                now - rooms[7][night],
                rooms[364][before] if reached else np.nan,
                rooms[0][before] if reached and before < today else np.nan,
            ),
            nan_ok=True,
        )
