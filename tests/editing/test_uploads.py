from datetime import date

import pytest

from engine.demos import keep_current, load_demo
from engine.editing.uploads import (
    free_name,
    is_whole_property,
    remembered_answers,
    settings_named,
    starting_rules,
    with_fixed_dates,
    without_answers,
)
from engine.tables import preview_files, read_files, with_settings, with_tables, write_workbook
from tests.editing.inn import ferry, inn

FORECAST = {"forecast.csv": b"arrival,demand,rate\n2027-01-04,5,100\n"}
HOTEL = FORECAST | {"capacity.csv": b"rooms\n10\n"}


def test_a_new_hotel_gets_a_card_that_can_be_published_and_a_network_only_rounding():
    assert starting_rules(inn()) == {"round_to": 1, "complete_nights": 7, "rule_conflicts": "widen"}
    assert starting_rules(ferry()) == {"round_to": 1}


def test_small_prices_are_not_rounded_to_whole_units():
    prop = ferry()
    assert starting_rules(with_tables(prop, products=prop.tables["products"].assign(rate=[2.4, 80]))) == {}


def test_a_propertys_own_settings_win_even_when_they_are_the_defaults():
    files = HOTEL | {"settings.csv": b"setting,value\nRule conflicts,stop\nround_to,\ncomplete_nights,3\n"}
    assert starting_rules(read_files(files), settings_named(files, preview_files(files), {})) == {}


def test_settings_are_found_in_a_workbook():
    files = {"inn.xlsx": write_workbook(with_settings(inn(), round_to=5))}
    assert settings_named(files, preview_files(files), {}) == {"name", "round_to"}


@pytest.mark.parametrize(
    ("files", "whole"),
    [(HOTEL, True), (FORECAST, False), ({"products.csv": b"product,demand,rate\nCar,1,9\n"}, True)],
)
def test_files_are_a_new_property_unless_they_are_some_of_the_current_ones_tables(files, whole):
    assert is_whole_property(preview_files(files), inn()) == whole


def test_data_uploaded_over_a_demo_keeps_its_dates():
    prop = with_fixed_dates(load_demo())
    assert keep_current(prop, date(2040, 1, 1)).digest == prop.digest


def test_a_name_in_use_gets_the_next_number():
    assert [free_name(name, ["Inn", "Inn 2"]) for name in ("Inn", "Lodge")] == ["Inn 3", "Lodge"]


def test_answers_are_remembered_until_they_are_forgotten():
    files = HOTEL | {"forecast.csv": b"Anreise,demand,rate\n03/04/2027,5,100\n"}
    answers = {"date_order": "day_first", "column.forecast.arrival": "Anreise"}
    prop = read_files(files, answers)
    assert remembered_answers(prop) == answers
    assert remembered_answers(without_answers(prop)) == {}
