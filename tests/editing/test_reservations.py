from dataclasses import replace

import pandas as pd
import pytest

from engine import editing, tables
from engine.editing import Scope
from engine.errors import UsageError
from engine.forecasting import read_reservations, with_forecast
from tests.tables.books.inn import DAY, count, csv, day, export, hotel


@pytest.mark.slow
def test_the_set_up_proposes_what_the_export_shows_and_keeps_the_answers():
    found = read_reservations("export.csv", csv(export()))
    setup = editing.propose_setup(found)
    assert [(each.name, each.upgrade_to) for each in setup.room_types] == [
        ("Twin", "Attic"),
        ("Attic", "Suite"),
        ("Suite", None),
    ]
    assert sum(each.rooms for each in setup.room_types) == max(count(export(), day(-170), 220))
    segments = {each.name: each for each in setup.segments}
    assert {name: (each.role, each.discount_pct, each.commission_pct) for name, each in segments.items()} == {
        "Direct": ("base", 0, 0),
        "Online agency": ("derived", 0, 15),
        "Wholesale": ("derived", 20, 0),
        "Corporate": ("contract", 0, 0),
    }
    assert segments["Corporate"].usual_rates == {"Twin": 70, "Attic": 84, "Suite": 105}
    assert (setup.lowest_rate, setup.highest_rate, setup.as_of) == (95, 200, DAY)

    segments["Wholesale"] = replace(segments["Wholesale"], role="base")
    prop = editing.hotel_from_setup(found, replace(setup, segments=tuple(segments.values())), 18, name="Inn")
    rows = with_forecast(tables.with_settings(prop, forecast_days=14)).tables["segments"]
    assert rows.dropna(subset="based_on")["segment"].tolist() == ["Online agency"]
    assert set(rows["cost"]) == {18} and prop.settings.lowest_rate == 95


@pytest.mark.slow
def test_a_capacity_edit_outlasts_the_next_export_and_the_books_cannot_be_typed_over():
    night = Scope(day(3), day(3), names={"room_type": ["Twin"]})
    edited = editing.set_capacity(hotel(), night, "out_of_order", 2)
    later = tables.read_files({"today.csv": csv(export(1))}, base=edited)
    row = editing.nights_in(later, night).iloc[0]
    assert (row["out_of_order"], row["booked"]) == (2, editing.nights_in(hotel(export(1)), night)["booked"].item())
    with pytest.raises(UsageError, match="reservations"):
        editing.set_capacity(hotel(), night, "booked", 11)


def test_a_change_in_demand_is_kept_as_an_event():
    scope = Scope(day(0), day(10), (4, 5), {"segment": ["Direct"]})
    events = editing.adjust_demand(hotel(), scope, 30).tables["events"]
    assert events[["date_from", "date_to", "segment", "demand_pct"]].to_numpy().tolist() == [
        [pd.Timestamp(day(first)), pd.Timestamp(day(first + 1)), "Direct", 30] for first in (2, 9)
    ]


@pytest.mark.slow
def test_the_grids_list_every_name_and_saving_them_changes_no_default():
    prop = hotel()
    segments, rooms = editing.segments_grid(prop), editing.rooms_grid(prop)
    saved = editing.with_grid(editing.with_grid(prop, "segments", segments), "rooms", rooms)
    assert with_forecast(saved).table_digests["segments"] == with_forecast(prop).table_digests["segments"]
    assert with_forecast(saved).tables["rooms"]["upgrade_to"].dropna().tolist() == ["Attic", "Suite"]
    assert segments["segment"].tolist() == ["Corporate", "Direct", "Online agency", "Wholesale"]
    assert set(editing.products_of_row(prop, segments, 0)["room_type"]) == {"Twin", "Attic", "Suite"}


def test_answers_about_the_export_are_listed_and_can_be_forgotten():
    answers = {"export_hotel": "H1", "repeated_ids": "latest", "room_lists": "no", "status.CX": "cancelled"}
    prop = tables.with_settings(hotel(), **answers)
    assert editing.remembered_answers(prop).items() >= answers.items()
    assert editing.remembered_answers(editing.without_answers(prop)) == {}
