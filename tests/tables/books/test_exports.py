import io
import os

import pandas as pd
import pytest

from engine import InputError, tables
from engine.tables.books.updates import entered
from tests.tables.books.inn import coming, count, csv, day, export, folder, held, hotel

FORECAST = b"arrival,room_type,demand,rate\n2024-06-12,Twin,3,100\n"


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.slow
def test_the_newest_export_is_told_by_its_contents(tmp_path, ids):
    path = folder(tmp_path / "inn", export(0, ids))
    (path / "a.csv").write_bytes(csv(export(2, ids)))
    (path / "z.csv").write_bytes(csv(export(1, ids)))
    (path / "rates.csv").write_bytes(FORECAST)  # a result, and no forecast
    prop = tables.load(path)
    assert held(prop, day(2)) == count(export(2))
    assert any("older than a.csv" in note for note in prop.notes)


def test_files_of_changes_follow_the_whole_export_in_the_order_they_came(tmp_path):
    path = folder(tmp_path / "inn", export())
    stay = export().loc[coming(export())[:1]]
    for moment, (name, nights) in enumerate([("z.csv", 4), ("a.csv", 6)], 2_000_000_000):
        (path / name).write_bytes(csv(stay.assign(nights=nights)))
        os.utime(path / name, (moment, moment))
    rows = tables.load(path).tables["reservations"]
    assert len(rows) == len(export())
    assert rows["nights"][rows["id"] == stay["id"].item()].tolist() == [6]


def test_an_export_may_be_a_sheet_of_the_workbook():
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        export().head(200).to_excel(writer, sheet_name="Sheet1", index=False)
        pd.DataFrame({"rooms": [21]}).to_excel(writer, sheet_name="capacity", index=False)
    prop = tables.read_files({"inn.xlsx": book.getvalue()})
    assert prop.needs_forecast and len(prop.tables["reservations"]) == 200


def test_a_forecast_table_comes_before_an_export(tmp_path):
    path = folder(tmp_path / "inn", export())
    (path / "forecast.csv").write_bytes(FORECAST)
    prop = tables.load(path)
    assert prop.tables["reservations"].empty and len(prop.tables["forecast"]) == 1
    assert any("because there is a forecast" in note for note in prop.notes)


def test_a_forecast_replaces_the_reservations_only_with_its_rooms_on_the_books():
    with pytest.raises(InputError, match="booked"):
        tables.read_files({"forecast.csv": FORECAST}, base=hotel())
    both = {"forecast.csv": FORECAST, "capacity.csv": b"room_type,rooms,booked\nTwin,12,4\n"}
    assert tables.read_files(both, base=hotel()).tables["reservations"].empty


@pytest.mark.slow
def test_books_that_are_written_out_read_back_with_their_versions(tmp_path):
    first = hotel()
    changed = export(1).copy()
    changed.loc[coming(changed)[0], "nights"] = 5
    prop = tables.read_files({"today.csv": csv(changed)}, base=entered(first, first.tables["reservations"].head(0)))
    tables.write_folder(prop, tmp_path / "copy")
    assert prop.tables["reservations"]["replaced_on"].count() == 1
    assert tables.load(tmp_path / "copy").digest == tables.from_frames(tables.to_frames(prop)).digest == prop.digest
