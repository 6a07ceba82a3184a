"""Booking pace, ranges and steadiness, on random hotels whose true demand is known."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.backtest import OURS, PICK_UP, errors
from benchmarks.city_hotel import START, city_hotel
from engine.forecasting import forecast
from engine.forecasting.basis import basis_of
from engine.forecasting.build import forecast_from
from engine.forecasting.reservations.rooms import whole_house
from tests.forecasting.exports import TODAY, bookings, day, rows_of, steady_hotel

pytestmark = pytest.mark.slow
ARRIVALS = np.arange(-500, 200)


def hotel(level=1.0):
    """One-night stays, 40 a day at a level of 1, booked 30 days ahead on average."""
    random = np.random.default_rng(0)
    arrivals = np.repeat(ARRIVALS, random.poisson(40 * level, len(ARRIVALS)))
    lead = random.geometric(1 / 30, len(arrivals)) - 1
    return rows_of(bookings(arrivals, 0).assign(Booked=day(arrivals - lead)))


def nights(rows, rooms=1000, on=0, **options):
    return forecast(rows, day(on).date(), whole_house(rooms), 60, **options).nights


def lucky_dates():
    return np.exp(np.convolve(np.random.default_rng(1).normal(0, 0.15, len(ARRIVALS)), np.ones(4), "same"))


def test_where_dates_differ_their_bookings_tell_how():
    level = lucky_dates()
    assert (
        np.corrcoef(nights(hotel(level))["to_come"][10:40] / (1 - (29 / 30) ** np.arange(11, 41)), level[510:540])[0, 1]
        > 0.75
    )


def test_where_dates_do_not_differ_chance_is_not_believed():
    found = nights(hotel())
    assert found["pace_factor"].between(0.94, 1.06).all()
    # Poisson: the variance is the mean, and a little more for the level's doubt.
    assert (found["to_come_sd"][10:] ** 2 / found["to_come"][10:]).between(1, 1.6).all()


def test_a_rush_of_guests_counts_and_one_block_of_the_same_size_does_not():
    rows = hotel()
    rush = rows_of(*(bookings([30], lead, rooms=2) for lead in range(31, 56)))
    block = rows_of(bookings([30] * 50, 40))
    usual, rushed, blocked = (nights(pd.concat([rows, more]))["to_come"] for more in (None, rush, block))
    assert rushed[30] > 1.3 * usual[30]
    assert rushed[31] > usual[31]
    assert blocked[30] == pytest.approx(usual[30], rel=0.03)


def test_a_slump_is_noticed_within_three_weeks():
    rows = hotel()
    kept = rows[(rows["booked_on"] < day(-21)) | (np.arange(len(rows)) % 10 < 6)]
    assert 0.6 < nights(kept)["to_come"][:30].sum() / nights(rows)["to_come"][:30].sum() < 0.78


def test_an_export_that_stops_at_some_arrival_is_no_slump():
    rows = hotel()
    assert nights(rows[rows["arrival"] < day(10)])["pace_factor"].between(0.94, 1.06).all()


def test_a_night_that_sold_out_early_is_not_behind():
    rows = hotel(lucky_dates())
    closed = rows["arrival"].between(day(10), day(16))
    found = nights(pd.concat([rows[~closed], rows_of(bookings(range(10, 17), 200, rooms=150))]), 150)
    assert found["pace_factor"][13] > 0.85
    assert found["forecast"][13] == 150


def test_a_weight_scales_demand_but_not_the_books_and_rates_may_come_from_another_column():
    rows = rows_of(steady_hotel()).assign(untested=90.0)
    basis = basis_of(rows, TODAY, whole_house(100), 20, rate_column="untested")
    found = forecast_from(basis, pd.Series(1.5, rows.index))
    assert found.nights.loc[15, ["on_the_books", "to_come"]].tolist() == pytest.approx([5, 7.5])
    assert set(found.property.tables["forecast"]["rate"]) == {90}


def test_a_dear_night_is_found_inside_longer_stays():
    # Fridays cost 150 and other nights 100. An export has only each stay's mean.
    arrivals = np.arange(-400, 0)
    parts = [
        bookings(arrivals, 0, nights=length, rate=100 + 50 * ((4 - arrivals) % 7 < length) / length)
        for length in (1, 2, 3)
    ]
    table = forecast(rows_of(*parts), TODAY, whole_house(100), 7).property.tables["forecast"]
    assert table.query("nights == 1")["rate"].tolist() == pytest.approx([100] * 4 + [150] + [100] * 2, rel=0.02)


def test_a_house_in_great_demand_is_forecast_at_the_level_where_it_sells_out():
    rows = hotel()
    found = nights(rows[rows.sort_values("booked_on").groupby("arrival").cumcount().sort_index() < 24], 25)
    assert found["forecast"][45:].between(22.5, 24.5).all()


def test_the_forecast_is_steady_from_one_morning_to_the_next():
    rows = hotel(lucky_dates())
    to_come = pd.DataFrame({on: nights(rows, on=on).set_index("date")["to_come"] for on in range(4)}).loc[day(35) :]
    # A day's passing takes about 1% off what is to come.
    assert np.nanmedian(np.abs(to_come.pct_change(axis=1))) < 0.025


def test_a_city_hotels_ranges_hold_and_plain_pick_up_is_beaten():
    found = errors(city_hotel(3, 120), START + pd.to_timedelta(range(420, 800, 75), unit="D"), 120)
    assert 0.7 <= found["in range"].mean() <= 0.92
    assert found[OURS].abs().mean() < 0.85 * found[PICK_UP].abs().mean()
