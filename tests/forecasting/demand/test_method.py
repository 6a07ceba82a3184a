"""The forecast against hotels that are regular enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.backtest import export_on, occupied
from engine import InputError
from engine.forecasting import forecast, read_reservations
from engine.forecasting.demand.stays import pool_lengths
from engine.forecasting.reservations.rooms import room_counts, whole_house
from tests.forecasting.exports import TODAY, bookings, csv, day, forecast_of, steady_hotel

YEAR_BACK = range(-380, 0)


def demand(result):
    return result.property.tables["forecast"].groupby("arrival")["demand"].sum().to_numpy()


def counts(**rooms):
    return room_counts(pd.DataFrame(rooms.items(), columns=["room_type", "rooms"]))


def test_demand_is_what_books_within_the_days_left_and_the_rest_is_on_the_books():
    result = forecast_of(steady_hotel())
    to_come = [2] * 10 + [5] * 30 + [10] * 20
    assert demand(result) == pytest.approx(to_come)
    assert result.property.tables["capacity"]["booked"][:60].tolist() == [10 - rooms for rooms in to_come]
    assert set(result.property.tables["forecast"]["rate"]) == {100}
    assert result.warnings == ()


def test_bookings_that_will_cancel_are_not_demand_and_are_taken_off_the_books():
    # Each day 3 rooms book 20 days ahead and stay, and 1 more books with them and cancels 5 days ahead.
    result = forecast_of(bookings(range(-400, 20), 20, rooms=3), bookings(range(-400, 20), 20, notice=5))
    assert result.nights["on_the_books"][:21].tolist() == [3] * 5 + [4] * 15 + [0]
    assert result.nights["cancellations"][:20].to_numpy() == pytest.approx([0] * 5 + [1] * 15)
    assert result.property.tables["capacity"]["booked"][:20].tolist() == [3] * 20
    assert demand(result) == pytest.approx([3] * 40)


def test_guests_in_house_hold_their_rooms_and_do_not_cancel():
    result = forecast_of(steady_hotel(), bookings(range(-500, 0), 10, notice=0), bookings([-2], 5, nights=5, rooms=7))
    assert result.nights["on_the_books"][:4].tolist() == [15, 15, 15, 8]
    assert result.nights["cancellations"][0] == pytest.approx(3 / 4, rel=0.02)  # 1 in 4 of the 3 who booked as late


def test_weekdays_keep_their_own_demand_and_rates():
    fridays = range(-395, 0, 7)
    others = [offset for offset in range(-395, 0) if offset not in fridays]
    result = forecast_of(bookings(others, 0, rooms=2), bookings(fridays, 0, rooms=9, rate=150), days=7)
    assert demand(result) == pytest.approx([2, 2, 2, 2, 9, 2, 2])
    assert result.property.tables["forecast"]["rate"].tolist() == [100, 100, 100, 100, 150, 100, 100]


def test_a_season_returns_a_year_later():
    summer = range(-270, -150)
    rest = [offset for offset in range(-500, 0) if offset not in summer]
    result = forecast_of(bookings(rest, 0, rooms=4), bookings(summer, 0, rooms=12, rate=200), days=365)
    rates = result.property.tables["forecast"]["rate"].to_numpy()
    assert demand(result)[[20, 155, 300]] == pytest.approx([4, 12, 4], rel=0.03)
    assert rates[[20, 155, 300]] == pytest.approx([100, 200, 100], rel=0.03)


def test_half_of_a_change_on_last_year_is_carried_forward():
    before, now = bookings(range(-600, -100), 0, rooms=100), bookings(range(-100, 0), 0, rooms=144, rate=121)
    result = forecast_of(before, now, days=200)
    assert demand(result)[150] == pytest.approx(120, rel=0.02)
    assert result.property.tables["forecast"]["rate"].iloc[150] == pytest.approx(110, rel=0.02)


@pytest.mark.slow
def test_sold_out_nights_are_owed_the_demand_that_they_hid():
    # 6 rooms ask on every day of arrival. In every other week, a group had filled the house a month before.
    blocked = [offset for offset in YEAR_BACK if offset // 7 % 2]
    parts = bookings(sorted({*YEAR_BACK} - {*blocked}), 0, rooms=6), bookings(blocked, 30, rooms=20)
    assert demand(forecast_of(*parts, rooms=20, days=14)) == pytest.approx([6] * 14, rel=0.03)
    assert demand(forecast_of(*parts, rooms=100, days=14)).mean() == pytest.approx(3, rel=0.15)

    overcounted = forecast_of(*parts, rooms=22, days=14)
    assert demand(overcounted) == pytest.approx([6] * 14, rel=0.03)
    assert any("stopped at about 20 rooms" in warning for warning in overcounted.warnings)


def test_a_room_type_sold_only_in_high_season_keeps_its_true_premium():
    high, low = range(-300, -200), [*range(-400, -300), *range(-200, 0)]
    parts = [(low, 100, "Double"), (high, 200, "Double"), (high, 300, "Suite")]
    history = [bookings(days, 0, rooms=5, rate=rate, **{"Room type": name}) for days, rate, name in parts]
    table = forecast_of(*history, rooms=counts(Double=50, Suite=50), days=120).property.tables["forecast"]
    rates = table[table["arrival"] == day(115)].set_index("room_type")["rate"]
    assert rates["Suite"] / rates["Double"] == pytest.approx(1.5, rel=0.01)


def test_reference_rates_are_those_of_bookings_made_as_late():
    early, late = bookings(range(-400, 30), 30, rooms=100, rate=80), bookings(range(-400, 0), 0, rooms=100, rate=120)
    rates = forecast_of(early, late).property.tables["forecast"]["rate"]
    assert rates.iloc[[0, 30]].tolist() == pytest.approx([120, 100], rel=0.01)


def test_free_stays_take_rooms_but_are_neither_demand_nor_rates():
    result = forecast_of(steady_hotel(), bookings(range(-400, 3), 3, rate=0), bookings([-9], 0, rate=-5))
    assert result.nights["on_the_books"][:4].tolist() == [9, 9, 9, 8]
    assert demand(result)[:10] == pytest.approx([2] * 10)
    assert set(result.property.tables["forecast"]["rate"]) == {100}


def test_very_long_stays_keep_their_room_nights():
    table = forecast_of(bookings(YEAR_BACK, 0, nights=56), days=7).property.tables["forecast"]
    assert table[["nights", "demand"]].drop_duplicates().to_numpy().tolist() == [[28, 2]]


@given(arrays(float, (5, 12), elements=st.floats(0, 3, allow_subnormal=False)))
def test_pooling_keeps_room_nights_and_leaves_no_rare_length_beside_another(room_nights):
    pooled = pool_lengths(room_nights, room_nights)
    assert pooled @ np.arange(1, 13) == pytest.approx(room_nights.sum(axis=1))
    assert (((pooled > 0) & (pooled < 0.1)).sum(axis=1) <= 1).all()


def test_small_segments_are_pooled_without_losing_demand():
    small = [bookings(YEAR_BACK, 0, Segment=name) for name in ("Crew", "Staff")]
    result = forecast_of(bookings(YEAR_BACK, 0, rooms=500, Segment="NA"), *small, days=1)
    assert result.property.tables["forecast"][["segment", "demand"]].to_numpy().tolist() == [["NA", 500], ["Other", 2]]


def random_hotel(seed):
    """Poisson arrivals of 20 a day, whose true pick-up is known."""
    random = np.random.default_rng(seed)
    arrivals = np.repeat(np.arange(-500, 200), random.poisson(20, 700))
    size, lead = len(arrivals), random.geometric(1 / 30, len(arrivals)) - 1
    cancels = random.random(size) < 0.25
    rows = bookings(arrivals, 0, nights=random.integers(1, 6, size), rate=random.uniform(80, 120, size).round())
    return rows.assign(
        Booked=day(arrivals - lead),
        Status=np.where(cancels, "Cancelled", "Confirmed"),
        Segment=random.choice(["Direct", "Online", "Corporate"], size),
        **{"Cancel date": day(arrivals - random.integers(0, lead + 1)).where(cancels)},
    )


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(3))
def test_the_forecast_is_unbiased_on_a_random_hotel(seed):
    nights = forecast_of(random_hotel(seed), days=150).nights
    expected = nights["on_the_books"] - nights["cancellations"] + nights["to_come"]
    assert expected.mean() == pytest.approx(20 * 0.75 * 3, rel=0.06)


def test_nothing_after_the_date_changes_the_forecast():
    rows = read_reservations("export.csv", csv(random_hotel(5))).rows
    then = export_on(rows, day(0))
    assert len(then) < len(rows)
    whole, cut = (forecast(part, TODAY, whole_house(60), 90) for part in (rows, then))
    assert whole.property.digest == cut.property.digest
    on_books = occupied(then[then["cancelled_on"].isna()]).reindex(whole.nights["date"], fill_value=0)
    assert whole.nights["on_the_books"].tolist() == on_books.tolist()


def test_a_short_history_is_flagged_and_a_very_short_one_refused():
    result = forecast_of(steady_hotel(days=60), days=200)
    assert "too short to show every season: 60 days" in result.warnings[0]
    assert result.notes[0].kind == "incomplete"
    assert demand(result)[-1] == pytest.approx(10)
    for days in (20, 0):
        with pytest.raises(InputError, match="history is too short"):
            forecast_of(steady_hotel(days=days))


def test_a_stale_export_is_flagged_and_not_read_as_empty_days():
    result = forecast_of(bookings(range(-400, -30), 0, rooms=4))
    assert demand(result) == pytest.approx([4] * 60)
    assert any("30 days since is missing" in warning for warning in result.warnings)


def test_a_type_without_a_count_is_refused_unless_it_is_rare():
    doubles = steady_hotel().assign(Category="DOUBLE")
    with pytest.raises(InputError, match=r'value "Suite".*no count'):
        forecast_of(doubles, bookings(YEAR_BACK, 0, Category="Suite"), rooms=counts(Double=20))
    result = forecast_of(doubles, bookings([-5], 0, Category="Annex"), rooms=counts(Double=20))
    assert set(result.property.tables["forecast"]["room_type"]) == {"Double"}
    assert result.warnings == ('Left out the reservations (1) for types with no rooms: "Annex".',)
