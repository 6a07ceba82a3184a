import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from engine.kinds import HOTEL
from engine.tables import as_of, match_segments, segment_rows
from tests.tables.samples import NETWORK, read

TODAY = pd.Timestamp("2027-03-01")
days = st.none() | st.integers(0, 6)


def test_days_left_count_from_as_of_with_both_ends_included():
    segments = "segment,days_left_from,days_left_to\nDirect,,\nDirect,2,2\n"
    assert segment_rows(read(segments=segments)).tolist() == [0, -1, 0, -1]
    assert segment_rows(read(segments=segments, answers={"as_of": "2027-03-10"})).tolist() == [0, -1, 1, -1]
    assert as_of(read()) == pd.Timestamp("2027-03-11")
    assert segment_rows(read(NETWORK)).tolist() == [-1, -1]


@given(st.lists(st.tuples(st.sampled_from("ABZ"), st.sampled_from([None, "S", "T", "Z"]), days, days), max_size=8))
def test_the_match_is_as_specific_as_a_row_by_row_search_finds(rules):
    stays = [(day, segment, room) for day in range(7) for segment in "ABC" for room in "ST"]
    products = pd.DataFrame(stays, columns=["arrival", "segment", "room_type"])
    products["arrival"] = TODAY + pd.to_timedelta(products["arrival"], unit="D")
    types = {"segment": "str", "room_type": "str", "days_left_from": float, "days_left_to": float}
    matches = match_segments(products, pd.DataFrame(rules, columns=list(types)).astype(types), HOTEL, TODAY)
    for (day, segment, room), match in zip(stays, matches, strict=True):
        scores = {
            position: (kind is not None) + ((first, last) != (None, None))
            for position, (name, kind, first, last) in enumerate(rules)
            if name == segment and kind in (None, room) and (first or 0) <= day <= (99 if last is None else last)
        }
        assert scores[match] == max(scores.values()) if scores else match == -1
