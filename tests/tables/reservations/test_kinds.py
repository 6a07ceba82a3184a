"""Each kind of awkward export, small enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.forecasting import read_reservations

HEAD = "Res No,Booked,Arrival,Nights,Room type,Rate"


def read(*lines, **answers):
    return read_reservations("export.csv", "\n".join(lines).encode(), answers)


def question(*lines):
    with pytest.raises(InputError) as raised:
        read(*lines)
    return raised.value.faults[0].question.setting


def stays(found, columns=("nights", "rooms", "room_type", "rate")):
    return found.rows[list(columns)].to_numpy().tolist()


def varied(count=400):
    """Stays whose rates scatter, and are higher in summer, when stays are also longer."""
    random = np.random.default_rng(0)
    arrival = pd.Timestamp("2026-01-01") + pd.to_timedelta(random.integers(0, 365, count), unit="D")
    summer = arrival.month.isin([7, 8])
    return pd.DataFrame(
        {
            "Res No": range(1, count + 1),
            "Lead time": 5,
            "Arrival": arrival,
            "Nights": random.integers(1, 4, count) + 5 * summer,
            "Rooms": random.choice([1, 1, 1, 2, 3], count),
            "truth": (random.lognormal(4.5, 0.25, count) * (1 + 2 * summer)).round(),
        }
    )


@pytest.mark.parametrize("header", ["Rate", "Preis"])
@pytest.mark.parametrize(("by_nights", "by_rooms"), [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_the_amounts_show_what_they_cover(header, by_nights, by_rooms):
    rows = varied()
    truth = rows.pop("truth")
    rows[header] = truth * rows["Nights"] ** by_nights * rows["Rooms"] ** by_rooms
    assert read(rows.to_csv(index=False)).rows["rate"].tolist() == truth.tolist()


def test_dear_weekends_of_two_nights_do_not_turn_a_rate_into_a_total():
    rows = varied().drop(columns="truth")
    rows["Nights"] = 1 + (rows["Arrival"].dt.day_of_week == 4)
    assert question(rows.assign(Rate=100 * rows["Nights"]).to_csv(index=False)) == "price.Rate"


def test_a_total_that_does_not_grow_is_asked_about():
    assert question(varied().rename(columns={"truth": "Total"}).to_csv(index=False)) == "price.Total"


def test_a_vague_price_in_a_small_export_is_asked_about():
    lines = "Booked,Arrival,Nights,Prix", "2026-01-01,2026-02-01,3,300"
    assert question(*lines) == "price.Prix"
    assert read(*lines, **{"price.Prix": "total"}).rows["rate"].tolist() == [100]


def test_a_row_for_each_room_that_repeats_the_whole_price():
    rows = varied().assign(Total=lambda rows: rows["truth"] * rows["Nights"] * rows["Rooms"])
    rows = rows.loc[rows.index.repeat(rows["Rooms"])]
    truth = rows.pop("truth").tolist()
    for export in (rows, rows.drop(columns="Rooms")):
        found = read(export.to_csv(index=False)).rows
        assert found["rate"].tolist() == truth and set(found["rooms"]) == {1}


def test_a_row_for_each_night_with_no_stay_date():
    rows = varied(60).assign(Rooms=1).rename(columns={"truth": "Rate"})
    found = read(rows.loc[rows.index.repeat(rows["Nights"])].to_csv(index=False))
    assert stays(found, ("nights", "rate")) == rows[["Nights", "Rate"]].to_numpy().tolist()


def test_nights_become_stays_by_room_and_type():
    nights = ["01,Double,90", "01,Double,90", "02,Double,110", "02,Double,110", "03,Suite,200"]
    found = read("Res No,Booked,Stay date,Room type,Revenue", *(f"7,2026-01-01,2026-02-{night}" for night in nights))
    assert stays(found) == [[2, 1, "Double", 100], [2, 1, "Double", 100], [1, 1, "Suite", 200]]
    assert stays(found, ("id", "line")) == [["7", 1], ["7", 2], ["7", 3]]


def test_nights_with_no_id_become_stays():
    lines = (f"2026-01-01,2026-02-01,2026-02-03,2026-02-0{day},90" for day in (1, 2, 3, 1, 2, 3))
    assert stays(read("Booked,Arrival,Departure,Stay date,Rate", *lines)) == [[2, 1, "Room", 90]] * 2


@pytest.mark.parametrize(
    ("answer", "rates"), [("rooms", [100, 20]), ("latest", [20]), ("charges", [120]), ("nights", [60])]
)
def test_an_id_repeated_for_no_clear_reason_is_asked_about(answer, rates):
    lines = HEAD, "7,2026-01-01,2026-02-01,2,Double,100", "7,2026-01-01,2026-02-01,2,Double,20"
    assert question(*lines) == "repeated_ids"
    assert read(*lines, repeated_ids=answer).rows["rate"].tolist() == rates


def test_overlapping_exports_are_not_taken_for_more_rooms():
    lines = [f"{number},2026-01-01,2026-02-01,1,Double,100" for number in (1, 2, 3, 2, 3, 4)]
    assert question(HEAD, *lines) == "repeated_ids"


def test_the_latest_version_counts_whatever_the_order():
    found = read(
        HEAD + ",Status,Last modified",
        "7,2026-01-01,2026-02-01,3,Double,100,Cancelled,2026-01-05 1:10 PM",
        "7,2026-01-01,2026-02-01,2,Double,100,Confirmed,2026-01-05 9:30 AM",
        "8,2026-01-01,2026-02-01,2,Double,100,Confirmed,2026-01-05 9:30 AM",
        "8,2026-01-01,2026-02-01,2,Double,100,Deleted,2026-01-06 9:30 AM",
    )
    assert stays(found, ("id", "nights")) == [["7", 3]] and found.summary.cancelled == 1
    assert found.left_out_ids == ("8",)


def test_a_version_with_no_nights_replaces_the_earlier_one():
    lines = [f"{number},2026-01-01,2026-02-01,{nights},Double,100" for number, nights in ((7, 2), (8, 1), (7, 0))]
    found = read(HEAD, *lines, repeated_ids="latest")
    assert found.rows["id"].tolist() == ["8"] and found.left_out_ids == ("7",)


@pytest.mark.parametrize("cell", ["5000", "5,000", "5.000", "5 000", "5000.0"])
def test_an_id_survives_a_spreadsheet(cell):
    assert read(HEAD, f'"{cell}",2026-01-01,2026-02-01,2,Double,100').rows["id"].tolist() == ["5000"]


def test_lines_do_not_depend_on_the_order_of_rooms():
    lines = "7,2026-01-01,2026-02-01,2,Suite,200", "7,2026-01-01,2026-02-01,2,Double,100"
    for order in (lines, lines[::-1]):
        assert sorted(stays(read(HEAD, *order), ("line", "room_type"))) == [[1, "Double"], [2, "Suite"]]


@pytest.mark.parametrize(
    ("cell", "rooms", "expected"),
    [
        ("2 x Double; 1 x Suite", 3, [[1, 2, "Double", 200], [1, 1, "Suite", 200]]),
        ("Double | Double", "", [[1, 2, "Double", 300]]),
        ("Double, sea view", 1, [[1, 1, "Double, sea view", 600]]),
        ("2 x Queen", 1, [[1, 1, "2 x Queen", 600]]),
        ("Suite (sea, garden)", "", [[1, 1, "Suite (sea, garden)", 600]]),
    ],
)
def test_a_list_of_rooms_is_told_from_a_name(cell, rooms, expected):
    assert (
        stays(read("Lead time,Arrival,Nights,Room type,Rooms,Total", f'1,2026-02-01,1,"{cell}",{rooms},600'))
        == expected
    )


def test_a_cell_that_could_be_either_is_asked_about():
    lines = "Lead time,Arrival,Nights,Room type,Total", '1,2026-02-01,1,"Double, Suite",600'
    assert question(*lines) == "room_lists"
    assert read(*lines, room_lists="yes").rows["rate"].tolist() == [300, 300]


def test_what_is_no_bedroom_is_left_out_or_asked_about():
    lines = HEAD, "1,2026-01-01,2026-02-01,2,Double,100", "2,2026-01-01,2026-02-01,2,Parking space,15"
    assert stays(read(*lines)) == [[2, 1, "Double", 100]]
    assert question(*lines, "3,2026-01-01,2026-02-01,2,PM,150") == "room_type.PM"


def test_a_german_export_with_breaks_in_names():
    found = read(
        "Res.-Nr.;Gast;Anreise;Abreise;Gebucht am;Kategorie;Status;Gesamtpreis;Stornodatum;Notiz",
        "11;Zebedee\nvon\nQuill;14.02.2026;16.02.2026;13.01.2026;DZ;Bestätigt;1.200,50 €;00.00.0000;Herr\nQuill",
        "12;Quill;14.02.2026;15.02.2026;13.01.2026;EZ;Storniert;80,00 €;20.01.2026;",
    )
    assert stays(found) == [[2, 1, "DZ", 600.25], [1, 1, "EZ", 80]] and found.summary.cancelled == 1
    assert "Quill" not in str(found.notes)


def test_short_rows_that_are_whole_are_not_joined():
    row = "2026-01-01,2026-02-01,1,90"
    assert len(read("Booked,Arrival,Nights,Rate,Notes,Source,Agent", row, row).rows) == 2


@pytest.mark.parametrize("cell", ["Zebedee Quill", "quill7@example.com", "+351 912 345 678", "QUILL"])
def test_a_name_or_contact_is_never_an_id(cell):
    found = read(HEAD, f"{cell},2026-01-01,2026-02-01,2,Double,100")
    assert found.rows["id"].isna().all() and cell not in str(found.notes)


def test_room_numbers_are_not_a_count_of_rooms():
    found = read("Lead time,Arrival,Nights,Rate,Rooms", *(f"1,2026-02-01,1,90,{room}" for room in range(101, 107)))
    assert found.summary.room_nights == 6


@pytest.mark.parametrize("cell", ["֏ 90", "90 руб.", "90 лв.", "S/ 90", "KWD 90", "90 ر.س", "﷼90", "CN¥90", "٩٠ د.إ"])
def test_any_currency_sign(cell):
    assert read("Lead time,Arrival,Nights,Rate", f"1,2026-02-01,1,{cell}").summary.adr == 90
