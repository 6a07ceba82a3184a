from datetime import date

import pytest

import engine
from engine.editing.capacity import capacity_grid, set_capacity, with_capacity_grid
from engine.errors import InputError, UsageError
from engine.scope import Scope
from tests.editing.inn import inn

REFIT = Scope(date(2027, 1, 6), date(2027, 1, 7), names={"room_type": ["Double"]})


def available(prop, room_type):
    nights = engine.solve(prop).bid_prices
    return nights["available"][nights["room_type"] == room_type].tolist()


def test_a_range_gets_rows_of_its_own_and_the_undated_row_covers_the_rest():
    prop = set_capacity(inn(), REFIT, "out_of_order", 12)
    assert available(prop, "Double") == [100, 100, 88, 88, 100, 100, 100]
    assert available(prop, "Attic") == [5] * 7
    assert len(prop.tables["capacity"]) == 4


def test_a_second_edit_of_the_same_nights_keeps_the_first():
    prop = set_capacity(set_capacity(inn(), REFIT, "out_of_order", 12), REFIT, "overbook", 2)
    assert available(prop, "Double")[2:4] == [90, 90]


def test_a_grid_that_was_not_typed_in_changes_nothing():
    prop = inn()
    grid = capacity_grid(prop, Scope(), "rooms")
    assert list(grid.columns) == ["Double", "Attic"]
    assert with_capacity_grid(prop, "rooms", grid).digest == prop.digest


def test_a_typed_cell_changes_its_night_and_room_type_alone():
    grid = capacity_grid(inn(), Scope(date(2027, 1, 9)), "booked")
    grid.iloc[0, 1] = 3
    prop = with_capacity_grid(inn(), "booked", grid)
    assert available(prop, "Attic") == [5, 5, 5, 5, 5, 2, 5]
    assert available(prop, "Double") == [100] * 7


def test_negative_rooms_and_empty_ranges_are_refused():
    with pytest.raises(InputError):
        set_capacity(inn(), REFIT, "rooms", -1)
    with pytest.raises(UsageError):
        set_capacity(inn(), Scope(date(2028, 1, 1)), "rooms", 1)
