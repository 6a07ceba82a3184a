"""Holidays and events in the forecast, on a hotel that otherwise sells 10 rooms a night at 100."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from engine.forecasting import forecast
from engine.forecasting.calendars import names_by_date
from engine.forecasting.reservations.rooms import whole_house
from engine.markets import build_offer
from engine.tables import Settings, with_tables
from tests.forecasting.exports import TODAY, bookings, day, rows_of, steady_hotel


def events(*rows):
    table = pd.DataFrame(rows, columns=["name", "date_from", "date_to", "demand_pct"]).assign(segment=None)
    return table.assign(date_from=day(table["date_from"]), date_to=day(table["date_to"])).astype({"demand_pct": float})


def offsets(*dates):
    return [(pd.Timestamp(text).date() - TODAY).days for text in dates]


def outlook(*busy, days=120, **options):
    """Demand and rates by arrival, after past `busy` days of 20 rooms at 150."""
    rows = rows_of(bookings(range(-500, 0), 0, rooms=10), *(bookings([each], 0, rooms=10, rate=200) for each in busy))
    table = forecast(rows, TODAY, whole_house(100), days, **options).property.tables["forecast"]
    return table[["demand", "rate"]].to_numpy()


def only_busy_on(found, *days):
    expected = np.where(np.isin(np.arange(len(found)), days)[:, None], [20, 150], [10, 100])
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_easter_follows_easter_and_new_years_eve_keeps_its_date():
    found = outlook(*offsets("2020-04-10", "2020-04-11", "2019-12-31", "2020-12-31"), days=330)
    only_busy_on(found, *offsets("2021-04-02", "2021-04-03", "2021-12-31"))


def test_a_countrys_moving_holiday_follows_itself():
    found = outlook(*offsets("2020-06-11"), settings=Settings(country="DE-BY"))  # Corpus Christi
    only_busy_on(found, *offsets("2021-06-03"))


@pytest.mark.slow
def test_a_new_event_on_a_holiday_keeps_the_holiday():
    [day] = offsets("2021-04-03")
    only_busy_on(outlook(*offsets("2020-04-11"), events=events(("Gala", day, day, 10), ("Ball", day, day, None))), day)


def test_a_past_event_is_kept_out_of_ordinary_days():
    assert outlook(-300, -299)[:, 0].max() > 11
    only_busy_on(outlook(-300, -299, events=events(("Congress", -300, -299, None))))


@pytest.mark.slow
def test_an_event_learns_from_its_namesake_unless_it_states_its_demand():
    past = ("Marathon 2020", -300, -299, 50)
    only_busy_on(outlook(-300, -299, events=events(past, ("12th marathon", 20, 22, None))), 20, 21, 22)
    only_busy_on(outlook(-300, -299, events=events(past, ("Marathon 2021", 20, 22, 30))))


@pytest.mark.slow
def test_stated_demand_is_added_once_and_its_own_bookings_are_no_further_surplus():
    table = events(("Fair", 20, 20, 100))
    rush = (bookings([20], lead) for lead in (25, 30, 35))
    found = forecast(rows_of(steady_hotel(), *rush), TODAY, whole_house(100), 30, events=table)
    products = build_offer(with_tables(found.property, events=table)).products
    assert found.nights["to_come"][19:22].tolist() == pytest.approx([5, 10, 5], rel=0.01)
    assert products["reference_demand"][19:22].tolist() == pytest.approx([5, 10, 5], rel=0.01)


@pytest.mark.slow
def test_an_export_that_is_ten_years_old_is_still_forecast():
    found = forecast(rows_of(bookings(range(-4000, -3650), 0, rooms=4)), TODAY, whole_house(100), 7)
    assert found.nights["forecast"].tolist() == pytest.approx([4] * 7)


def test_dates_are_named():
    table = events(("Fair", 31, 32, None), ("Old", -9, -8, None))
    names = names_by_date(table, "PT", date(2021, 4, 1), date(2021, 4, 3))
    assert names["name"].tolist() == ["Fair", "Fair, Good Friday", ""]
    assert names["holidays"].tolist() == ["", "Good Friday", ""]
