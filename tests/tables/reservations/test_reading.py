"""Exports in their many forms give the same reservations."""

import gzip
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.forecasting import read_reservations
from tests.forecasting.exports import day

HEAD = "Booked,Arrival,Nights,Rate,Status\n"


def read(text, **answers):
    return read_reservations("export.csv", text.encode(), answers)


def fault_of(text, **answers):
    with pytest.raises(InputError) as raised:
        read(text, **answers)
    return raised.value.faults[0]


stay = st.tuples(st.integers(-300, 300), st.integers(0, 90), st.integers(1, 9), st.integers(1, 3), st.integers(41, 999))
forms = st.fixed_dictionaries(
    {
        "arrival": st.sampled_from(["date", "parts"]),
        "length": st.sampled_from(["nights", "departure", "two"]),
        "booked": st.sampled_from(["date", "lead"]),
        "price": st.sampled_from(["rate", "total"]),
        "status": st.sampled_from(["words", "flag", "date"]),
        "dates": st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%Y-%m-%d 15:30"]),
        "file": st.sampled_from(["comma", "semicolon", "utf-16", "gzip", "xlsx", "parquet"]),
    }
)


def export(truth, form):
    def dates(column):
        return column.dt.strftime(form["dates"])

    arrival, nights, lost = truth["arrival"], truth["nights"], truth["cancelled_on"].notna()
    ways = {
        ("arrival", "date"): {"Check-in": dates(arrival)},
        ("arrival", "parts"): {
            "Arrival year": arrival.dt.year,
            "Arrival month": arrival.dt.month_name(),
            "Arrival day": arrival.dt.day,
        },
        ("length", "nights"): {"LOS": nights},
        ("length", "departure"): {"Check-out": dates(arrival + pd.to_timedelta(nights, unit="D"))},
        ("length", "two"): {"Week nights": nights - nights // 3, "Weekend nights": nights // 3},
        ("booked", "date"): {"Created on": dates(truth["booked_on"])},
        ("booked", "lead"): {"Lead time": (arrival - truth["booked_on"]).dt.days},
        ("price", "rate"): {"ADR": truth["rate"]},
        ("price", "total"): {"Room revenue": truth["rate"] * nights * truth["rooms"]},
        ("status", "words"): {"Status": lost.map({True: "CXL ", False: "Checked out"})},
        ("status", "flag"): {"IsCanceled": lost.astype(int)},
        ("status", "date"): {},
    }
    columns = {"Guest": "Müller, Zoë", "Room": 101, "No. of rooms": truth["rooms"], "Market Segment": "NA  "}
    for way in form.items():
        columns |= ways.get(way, {})
    table = pd.DataFrame(columns | {"Cancellation date": dates(truth["cancelled_on"]).fillna("NULL")})
    stream = io.BytesIO()
    if form["file"] == "xlsx":
        table.to_excel(stream, index=False, startrow=2)
    elif form["file"] == "parquet":
        table.to_parquet(stream)
    elif form["file"] == "semicolon":
        stream.write(table.to_csv(index=False, sep=";", decimal=",").encode("utf-8-sig"))
    elif form["file"] == "utf-16":
        stream.write(table.to_csv(index=False, sep="\t").encode("utf-16"))
    else:
        text = table.to_csv(index=False).encode()
        stream.write(gzip.compress(text) if form["file"] == "gzip" else text)
    return stream.getvalue()


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(stay, min_size=1, max_size=12), forms)
def test_every_form_of_export_reads_as_the_same_stays(stays, form):
    stays = pd.DataFrame([(24, 5, 2, 1, 402), *stays], columns=["day", "lead", "nights", "rooms", "rate"])
    arrival = day(stays["day"].to_numpy()).to_series(index=stays.index)
    truth = stays[["nights", "rooms"]].assign(
        arrival=arrival,
        booked_on=arrival - pd.to_timedelta(stays["lead"], unit="D"),
        rate=stays["rate"] / 4,
        segment="NA",
        cancelled_on=arrival.where(stays.index % 2 == 0),
    )
    rows = read_reservations("export", export(truth, form)).rows.reset_index(drop=True)
    pd.testing.assert_frame_equal(rows[truth.columns], truth, check_dtype=False)
    assert "Müller" not in rows.to_csv()


def test_an_unknown_status_is_asked_about():
    text = HEAD + "2021-01-01,2021-02-01,1,90,Confirmed\n2021-01-01,2021-02-01,1,90,C\n"
    fault = fault_of(text)
    assert (fault.row, fault.value, fault.question.setting) == (3, "C", "status.C")
    assert read(text, **{"status.c": "cancelled"}).rows["cancelled_on"].notna().tolist() == [False, True]


def test_undated_cancellations_are_estimated_and_said_to_be():
    found = read(HEAD + "2021-01-01,2021-01-21,1,90,Canceled\n2021-01-01,2021-01-21,1,90,No-Show\n")
    assert found.rows["cancelled_on"].dt.day.tolist() == [11, 21]
    assert any("no date (1)" in note for note in found.notes)


def test_a_reinstated_reservation_stands():
    found = read("Booked,Arrival,Nights,Rate,Status,Cancel date\n2021-01-01,2021-01-21,1,90,In house,2021-01-05\n")
    assert found.rows["cancelled_on"].isna().all()


def test_rows_that_are_left_out_are_named():
    rows = ["1,90,Confirmed", "0,90,Confirmed", "-2,90,Confirmed", ",90,Confirmed", "1,90,Waitlist"]
    found = read(HEAD + "".join(f"2021-01-01,2021-02-01,{row}\n" for row in rows))
    assert found.rows["row"].tolist() == [2]
    assert sorted(note[-6:] for note in found.notes if note.startswith("Left out")) == [
        f"row {n}." for n in range(3, 7)
    ]


def test_swapped_columns_are_refused_rather_than_skipped():
    text = "Booked,Arrival,Nights,Rate\n" + "2021-03-01,2021-01-01,1,90\n" * 9
    assert "booked after their departure" in fault_of(text).message


def test_ambiguous_dates_are_asked_about():
    text = HEAD + "01/02/2021,03/04/2021,1,90,OK\n"
    assert fault_of(text).question.setting == "date_order"
    assert read(text, date_order="month_first").rows["arrival"].tolist() == [pd.Timestamp("2021-03-04")]


def test_a_missing_or_misspelt_mapping_is_named():
    text = "Wann,Arrival,Nights,Rate\n2021-01-01,2021-02-01,1,90\n"
    assert fault_of(text).question.setting == "column.reservations.booked_on"
    assert 'Did you mean "Wann"' in fault_of(text, **{"column.reservations.booked_on": "Wan"}).cure
    assert len(read(text, **{"column.reservations.booked_on": "wann"}).rows) == 1


@pytest.mark.parametrize(
    ("head", "good", "bad"),
    [
        ("Lead time,Arrival year,Arrival month,Arrival day,Nights,Rate\n", "1,2021,2,3,1,90\n", "1,2021,2,30,1,90\n"),
        ("Booked,Arrival,Nights,Rate\n", "13/01/2021,20/02/2021,1,90\n", "13/01/2021,30/02/2021,1,90\n"),
    ],
)
def test_a_few_impossible_dates_cost_their_rows_and_many_the_file(head, good, bad):
    found = read(head + good + bad)
    assert len(found.rows) == 1 and found.notes[0].endswith("row 3.")
    assert "Too many rows" in fault_of(head + good * 20 + bad * 6).message


@pytest.mark.parametrize("text", ["", HEAD, "just a note\n", HEAD + "2021-01-01,2021-02-01,0,90,OK\n"])
def test_a_file_without_reservations_is_refused(text):
    assert fault_of(text).cure
