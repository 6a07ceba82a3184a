import gzip
import io
import re
from datetime import date

import pandas as pd
import pytest

from engine.errors import InputError
from engine.tables import read_files
from engine.tables.formats import limits
from tests.tables.samples import (
    ERROR,
    HOTEL,
    WORKBOOKS,
    Fraction,
    delimited,
    faults,
    ods,
    places,
    read,
    rewritten,
    rows_of,
    xlsx,
)

FORECAST = HOTEL["forecast"]
SHEET = "xl/worksheets/sheet1.xml"
SEGMENTS = [["segment", "elasticity", "commission_pct"], ["Direct", 0.9, 0], ["Online TA", 1.6, Fraction(0.15)]]


@pytest.fixture(scope="module")
def clean():
    return read().digest


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    "data",
    [
        FORECAST.encode("utf-8-sig"),
        FORECAST.encode("utf-16"),
        FORECAST.encode("utf-16-be"),
        FORECAST.replace("\n", "\r"),
        FORECAST.replace("\n", "\r\n", 2).rstrip(),
        FORECAST.replace(",", ";").replace(".", ","),
        "sep=|\n" + FORECAST.replace(",", "|"),
        FORECAST.replace("\n", ",,\n") + ",,,,,,,\n",
        re.sub(r"[^,\n]+", r' "\g<0>" ', FORECAST),
        gzip.compress(FORECAST.encode()),
    ],
)
def test_a_text_file_in_any_form_reads_as_its_clean_twin(data, clean):
    assert read(forecast=data).digest == clean


def test_a_western_code_page_is_read_and_reported():
    prop = read(forecast=FORECAST.replace("Direct", "Société").encode("cp1252"), segments=None)
    assert prop.tables["forecast"]["segment"][2] == "Société"
    assert "cp1252" in prop.notes[0]


@pytest.mark.parametrize(("name", "page"), [("Прямые", "cp1251"), ("Łódź", "cp1250"), ("直接予約", "cp932")])
def test_another_code_page_is_asked_about_and_the_settings_table_settles_it(name, page):
    data = FORECAST.replace("Direct", name).encode(page)
    (fault,) = faults(forecast=data, segments=None)
    assert name in dict(fault.question.choices)[page]
    prop = read(forecast=data, segments=None, settings=f"setting,value\nname,{name}\nencoding,{page}\n".encode(page))
    assert prop.tables["forecast"]["segment"][2] == prop.settings.name == name


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    text = "sep=,\nTitle\n\narrival,demand,rate,room_type,remark\n"
    text += '2027-03-11,1,9,Suite,"two\nlines"\n\n2027-03-12,x,9,Suite,\n'
    assert places(faults(forecast=text, segments=None)) == [("forecast", 6, "demand")]


def test_an_unclosed_quote_cannot_swallow_rows():
    assert places(faults(forecast=FORECAST.replace(",Suite", ',"Suite'))) == [("forecast.csv", 3, None)]


@pytest.mark.parametrize("tail", ["", ","])
def test_an_unquoted_separator_cannot_shift_a_row(tail):
    text = f"arrival,room_type,demand,rate{tail and ',cost'}\n"
    text += f"2027-03-11,Suite,1,900{tail}\n2027-03-12,Suite,1,1,200{tail}\n"
    assert places(faults(forecast=text, segments=None)) == [("forecast", 3, None)]


def test_parquet_reads_as_its_clean_twin(clean):
    frame = pd.read_csv(
        io.StringIO(FORECAST), parse_dates=["arrival"], dtype={"rate": "float32", "segment": "category"}
    )
    assert read(forecast=frame.to_parquet()).digest == clean


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_percent_cell_is_read_as_it_is_shown(write, clean):
    assert read(segments=write({"Sheet1": SEGMENTS})).digest == clean


@pytest.mark.parametrize("write", WORKBOOKS)
def test_an_error_cell_names_its_row_even_in_an_optional_column(write):
    (fault,) = faults(segments=write({"Sheet1": [[], *SEGMENTS[:2], ["Online TA", ERROR, 15]]}))
    assert (fault.row, fault.column, fault.value) == (4, "elasticity", ERROR)


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_merged_cell_belongs_to_each_of_its_rows(write):
    rows = [["arrival", "room_type", "demand", "rate"], [date(2027, 3, 1), "Suite", 1, 9], [date(2027, 3, 2), "", 1, 9]]
    assert read(forecast=write({"a": rows}, merge=(1, 2, 1))).tables["forecast"]["room_type"].tolist() == ["Suite"] * 2


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell():
    (fault,) = faults(segments=xlsx({"a": [*SEGMENTS[:2], ["Online TA", "=1+0.6", 15]]}))
    assert (fault.row, fault.column, "formula" in fault.message) == (3, "elasticity", True)


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'),
    ],
    ids=["no references", "prefixes", "a far cell with only a format"],
)
def test_workbooks_from_other_writers_read_the_same(change, clean):
    assert read(segments=rewritten(xlsx({"a": SEGMENTS}), SHEET, change)).digest == clean


def test_a_far_stray_cell_is_refused_by_its_place():
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    (fault,) = faults(segments=rewritten(xlsx({"a": SEGMENTS}), SHEET, lambda xml: xml.replace(b"</sheetData>", stray)))
    assert "XFD1048576" in fault.message


def test_repeats_in_an_opendocument_sheet_are_counted_before_they_are_laid_out():
    def repeat(xml):
        xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="1000000"')
        return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="1000"')

    assert "too large" in faults(segments=rewritten(ods({"a": SEGMENTS}), "content.xml", repeat))[0].message


@pytest.mark.parametrize(
    ("limit", "value", "data"),
    [
        ("MOST_BYTES", 500, FORECAST * 10),
        ("MOST_BYTES", 500, gzip.compress(FORECAST.encode() * 10)),
        ("MOST_ROWS", 3, FORECAST),
        ("MOST_ROWS", 3, pd.DataFrame({"a": range(4)}).to_parquet()),
        ("MOST_COLUMNS", 5, FORECAST),
        ("MOST_CELLS", 20, FORECAST),
        ("LONGEST_LINE", 100, FORECAST + "x" * 300),
        ("MOST_WORKBOOK_BYTES", 500, xlsx({"a": rows_of(FORECAST)})),
        ("MOST_WORKBOOK_CELLS", 20, xlsx({"a": rows_of(FORECAST)})),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, value, data):
    monkeypatch.setattr(limits, limit, value)
    (fault,) = faults(forecast=data)
    assert (fault.table, "too large" in fault.message) == ("forecast.csv", True)


def test_a_file_at_the_row_limit_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 4)
    assert len(read().tables["forecast"]) == 4


@pytest.mark.parametrize("write", [*WORKBOOKS, lambda sheets: gzip.compress(delimited(sheets["a"]).encode())])
def test_a_file_that_is_cut_short_is_refused_without_a_crash(write):
    data = write({"a": rows_of(FORECAST)})
    assert "damaged" in faults(forecast=data[: len(data) // 3])[0].message


@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"<html><table>", b"%PDF-1.7", b"\0" * 99, b'"']
)
def test_what_is_not_a_table_is_refused(data):
    with pytest.raises(InputError):
        read_files({"forecast.csv": data})


def test_an_empty_optional_file_is_not_taken_for_no_rows():
    assert places(faults(segments="")) == [("segments", None, None)]
    assert read(segments="segment,elasticity\n").tables["segments"].empty
