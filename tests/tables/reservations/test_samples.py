"""Invented rows under real systems' headers. The stays in each were made at 100 a night."""

from datetime import date
from pathlib import Path

import pytest

import engine
from engine.cli import main
from engine.forecasting import is_reservations, read_reservations
from engine.tables import RESERVATIONS, Settings
from engine.tables.formats.files import read_sheets
from engine.tables.reservations.summary import Summary

SAMPLES = Path(__file__).parent / "samples"


def read(name, **answers):
    return read_reservations(name, (SAMPLES / name).read_bytes(), answers)


def run(name, out, *flags):
    request = ["--as-of", "2026-06-01", "--days", "14", "--rooms", "20", "--out", str(out)]
    return main(["forecast", str(SAMPLES / name), *request, *flags])


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("name", "answers", "on_the_books"),
    [
        ("airbnb-dirham.csv", {}, 77),
        ("airbnb-ledger.csv", {}, 77),
        ("airbnb-ledger.csv", {"column.reservations.total": "Amount"}, 77),
        ("airbnb-statuses.csv", {}, 77),
        ("booking-price-as-rate.csv", {}, 87),
        ("cloudbeds-multi-room.csv", {}, 87),
        ("inn-29-february.csv", {}, 77),
        ("mews-report.xlsx", {}, 77),
        ("opera-empty-room-class.txt", {}, 77),
        ("opera-pseudo-rooms.txt", {}, 77),
        ("opera-split-lines.txt", {}, 77),
        ("row-per-night.csv", {}, 77),
        ("two-hotels.csv", {"export_hotel": "harbour inn"}, 77),
    ],
)
def test_the_books_and_the_rates_are_right(name, answers, on_the_books):
    rows = read(name, **answers).rows
    stays = rows[rows["cancelled_on"].isna()]
    first = (stays["arrival"] - stays["arrival"].dtype.type("2026-06-01")).dt.days
    assert ((first + stays["nights"]).clip(0, 14) - first.clip(0, 14)) @ stays["rooms"] == on_the_books
    assert set(stays["rate"]) == {100}
    assert set(rows["room_type"]) in ({"Double", "Suite"}, {"Room"}, {"Garden flat"})
    assert not rows.dropna(subset="id").duplicated(["id", "line"]).any()
    assert "Guest" not in rows.to_csv()


def test_the_summary_is_what_the_hotel_would_count():
    assert read("opera-split-lines.txt").summary == Summary(123, 31, 297, 100, date(2026, 4, 20), date(2026, 6, 13))


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("two-hotels.csv", (), '--hotel with "Hill Lodge" or "Harbour Inn"'),
        ("two-hotels.csv", ("--hotel", "Harbor"), 'no rows for "Harbor"'),
        ("currency-column.csv", (), 'most in "EUR", but in "CZK"'),
        ("airbnb-ledger.csv", ("--currency", "EUR"), 'are in "USD"'),
        ("airbnb-ledger.csv", ("--column", "line_type=(none)"), "--repeated-ids with rooms"),
        ("no-header.csv", (), "header is missing: the first row has 5 cells"),
        ("booking-price-as-rate.csv", ("--column", "rate=Price"), '--price "Price=MEANING"'),
        ("mews-report.xlsx", ("--column", "rate=Rate"), '"Rate" does not hold amounts'),
        ("mews-report.xlsx", ("--column", "id=Last name"), "could identify a guest"),
        ("mews-report.xlsx", ("--column", "status=Last name"), "could identify a guest"),
    ],
)
def test_one_fault_names_the_cause(name, flags, words, tmp_path, capsys):
    assert run(name, tmp_path / "inn", *flags) == 2
    error = capsys.readouterr().err
    assert words in error and "1 problem" in error and "Guest" not in error


@pytest.mark.slow
def test_the_command_shows_what_it_read_and_remembers_the_answers(tmp_path, capsys):
    assert run("two-hotels.csv", tmp_path / "inn", "--hotel", "Hill Lodge", "--status", "X=ignored") == 0
    assert run("two-hotels.csv", tmp_path / "inn", "--update") == 0
    shown = capsys.readouterr().out
    assert shown.count("69 on the books") == shown.count("at an ADR of 300.00") == 2
    assert engine.load(tmp_path / "inn").settings.meaning("status", "x") == "ignored"


@pytest.mark.slow
def test_listed_rooms_fill_their_own_types(tmp_path, capsys):
    assert run("cloudbeds-multi-room.csv", tmp_path / "inn", "--rooms", "Double=14,Suite=6") == 0
    assert "87 on the books" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["booking-price-as-rate.csv", "opera-pseudo-rooms.txt", "cloudbeds-multi-room.csv"])
@pytest.mark.slow
def test_a_few_rows_read_as_they_did_in_the_whole_export(name):
    whole, lines = read(name), (SAMPLES / name).read_bytes().splitlines(keepends=True)
    few = read_reservations(name, b"".join([lines[0], *lines[130:133]]), settings=whole.settings).rows
    same = whole.rows[whole.rows["id"].isin(few["id"])]
    assert few.drop(columns="row").to_csv(index=False) == same.drop(columns="row").to_csv(index=False)


@pytest.mark.slow
def test_exports_are_told_from_other_tables():
    def recognised(file):
        return any(map(is_reservations, read_sheets(file.name, file.read_bytes(), [RESERVATIONS], Settings())))

    assert [file.name for file in SAMPLES.iterdir() if not recognised(file)] == ["no-header.csv"]
    tables = list((Path(engine.__file__).parents[1] / "data").glob("*/*.csv"))
    assert tables and not any(map(recognised, tables))
