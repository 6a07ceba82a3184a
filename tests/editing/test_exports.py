from dataclasses import replace

import pandas as pd
import pytest

from engine import editing, tables
from engine.editing import Segment, Setup
from engine.editing.setup import RoomType
from engine.editing.setup_grids import CONTRACT, OWN
from engine.errors import UsageError
from tests.editing.inn import inn
from tests.tables.books.inn import DAY, csv, export, hotel

INN = hotel()
SETUP = Setup(
    (RoomType("Twin", 12, "Suite"), RoomType("Suite", 3)),
    (Segment("Online", "derived", "Direct"), Segment("Direct", "base"), Segment("Tours", "derived", "Direct", 20)),
    None,
    None,
    DAY,
)


def moved(rows, days):
    return rows.assign(**{name: rows[name] + pd.Timedelta(days=days) for name in rows.select_dtypes("datetime")})


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("rows", "another"),
    [
        (export(5, ids=False), False),
        (export(20).drop(export().index), False),
        (export().head(40).assign(rate=55, nights=4), False),
        (moved(export(), -3), True),
        (moved(export(), -900), True),
        (moved(export(), 900), True),
    ],
    ids=["whole", "only new", "only changed", "same IDs", "years before", "years after"],
)
def test_an_export_is_known_by_the_reservations_that_it_shares_with_the_books(rows, another):
    assert editing.is_another_hotel(editing.contents_of({"a.csv": csv(rows)}, {}, INN).export, INN) is another


def confirmed(**cells):
    rooms, segments = editing.setup_grids(SETUP)
    for column, (row, value) in cells.items():
        segments.loc[row, column] = value
    found = editing.with_setup_grids(SETUP, rooms, segments).segments
    return [(each.role, each.based_on, each.discount_pct) for each in found]


def test_the_set_up_is_unchanged_by_its_grids_and_can_pool_the_house():
    assert editing.with_setup_grids(SETUP, *editing.setup_grids(SETUP)) == SETUP
    assert editing.with_setup_grids(SETUP, *editing.setup_grids(SETUP), True).room_types == (RoomType("Room", 15),)


def test_the_next_public_segment_leads_when_the_base_takes_another_role():
    assert confirmed(role=(1, CONTRACT)) == [("base", None, 0), ("contract", None, 0), ("derived", "Online", 20)]
    with pytest.raises(UsageError, match="At least one"):
        confirmed(role=([0, 1], OWN))


def test_a_typed_figure_implies_its_role_and_a_chosen_role_drops_the_old_discount():
    assert confirmed(discount_pct=(0, 5))[0] == ("derived", "Direct", 5)
    assert confirmed(contract_rate=(2, 70))[2] == ("contract", None, 0)
    assert confirmed(role=(2, "Public rate"))[2] == ("derived", "Direct", 0)


def test_a_what_if_keeps_its_edits_and_gains_what_was_saved():
    before = inn()
    draft = tables.with_settings(inn(rooms=7), round_to=5)
    after = tables.with_settings(editing.with_event(before, None, {"name": "Fair", "date_from": DAY}), country="PT")
    both = editing.rebased(draft, before, after)
    assert both.settings == replace(after.settings, round_to=5)
    assert (both.tables["capacity"]["rooms"].tolist(), both.tables["events"]["name"].tolist()) == ([7, 5], ["Fair"])


def test_a_new_room_count_reaches_nights_with_rows_unless_they_have_a_count_of_their_own():
    nights = "date,room_type,rooms,out_of_order\n,Twin,12,\n2024-06-14,Twin,12,2\n2024-06-15,Twin,8,\n"
    counts = pd.DataFrame({"room_type": ["Twin"], "rooms": [14], "overbook": [0]})
    rows = editing.with_room_counts(hotel(capacity=nights), counts).tables["capacity"]
    assert rows[["rooms", "out_of_order"]].to_numpy().tolist() == [[14, 0], [14, 2], [8, 0]]


@pytest.mark.slow
def test_defaults_are_named_beside_their_rows_and_typed_values_are_not():
    prop = hotel(segments="segment,elasticity,based_on,discount_pct\nonline agency,2,Direct,5\n")
    names = editing.segments_grid(prop)["segment"].str.capitalize()
    assert dict(zip(names, editing.how_priced(prop), strict=True)) == {
        "Online agency": "Direct less 5%",
        "Corporate": "Contract at 70.00 to 105.00 (default)",
        "Direct": "Priced on its own",
        "Wholesale": "Direct less 20% (default)",
    }
    assert [bool(each) for each in editing.default_terms(prop)] == [False, True, True, True]
