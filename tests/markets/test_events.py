import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.markets import build_offer
from engine.tables import from_frames, with_settings

DATES = pd.date_range("2027-03-01", periods=9)


def hotel(*events):
    keys = pd.MultiIndex.from_product([DATES, (1, 2, 3), ("Direct", "Online")], names=["arrival", "nights", "segment"])
    rows = [("Fair", DATES[first], DATES[last], *rest) for first, last, *rest in events]
    return from_frames(
        {
            "forecast": keys.to_frame(index=False).assign(demand=1.0, rate=100.0),
            "capacity": pd.DataFrame({"rooms": [50]}),
            "events": pd.DataFrame(rows, columns=["name", "date_from", "date_to", "segment", "demand_pct"]),
        }
    )


def room_nights(prop, segment="Direct"):
    total = np.zeros(12)
    for stay in build_offer(prop).products.query("segment == @segment").itertuples():
        total[stay.arrival.day - 1 :][: stay.nights] += stay.reference_demand
    return total[2:9]


def test_the_stated_share_is_added_on_the_night_through_the_stays_that_cover_it():
    # Of each night's 6 stays, 3 also cover the next night and 1 the night after.
    prop = hotel((5, 5, "direct", 50))
    assert room_nights(prop) == pytest.approx([6, 6.5, 7.5, 9, 7.5, 6.5, 6])
    assert room_nights(prop, "Online") == pytest.approx([6] * 7)
    assert set(build_offer(prop).products["event_factor"]) == {1, 1.5}


def test_neighbouring_and_overlapping_events_each_get_their_share():
    found = room_nights(hotel((3, 6, None, 20), (5, 5, None, 50), (7, 7, None, -30)))
    assert found[1:6] / 6 == pytest.approx([1.2, 1.2, 1.8, 1.2, 0.7], rel=1e-4)


def test_an_event_may_take_all_demand_away_or_state_nothing():
    assert room_nights(hotel((5, 5, None, -100))) == pytest.approx([6, 5, 3, 0, 3, 5, 6])
    assert room_nights(hotel((5, 5, None, None))) == pytest.approx([6] * 7)


def test_a_country_is_a_code_and_a_wrong_one_is_explained():
    codes = [with_settings(hotel(), country=text).settings.country for text in ("pt", "de_by", "Portugal")]
    assert codes == ["PT", "DE-BY", "PT"]
    for text, cure in (("Narnia", "such as PT"), ("DE-XX", 'regions: .*"BY"')):
        with pytest.raises(InputError, match=cure):
            with_settings(hotel(), country=text)
