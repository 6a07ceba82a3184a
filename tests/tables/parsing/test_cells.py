import numpy as np
import pandas as pd
import pytest

from engine.tables import Settings
from engine.tables.parsing.cells import type_table
from engine.tables.report import Report
from engine.tables.schema.columns import Column, Table


def typed(kind, cells, plain=False, **settings):
    table, report = Table("t", "", "", (Column("x", kind, "", "", least=-1e9),)), Report()
    frame = pd.DataFrame({"x": cells}, range(2, len(cells) + 2), dtype=object)
    return type_table(table, frame, Settings(**settings), report, plain)["x"].tolist(), report


def dates(*texts):
    return list(map(pd.Timestamp, texts))


@pytest.mark.parametrize(
    "text",
    ["1234.5", "1,234.50", "1.234,50", "1234,5", "1 234,5", "1\u202f234,50 €", "1'234.50", "$1,234.50", "EUR 1234.5",
     "1.2345E+03", "+1234.5", "１２３４.５", "R$ 1.234,50", "1234,50 zł", " 1234.5 ", "CHF 1’234.50"],
)  # fmt: skip
def test_every_spelling_of_a_number_has_the_same_value(text):
    values, report = typed("number", [text])
    assert (values, report.faults) == ([1234.5], [])


@pytest.mark.parametrize(
    ("text", "value"),
    [("(1.5)", -1.5), ("−1.5", -1.5), ("1.5-", -1.5), ("-$1.5", -1.5), ("12,-", 12), ("1,23,456", 123456),
     ("1,234,567", 1234567), ("0,125", 0.125), ("1.505E+02", 150.5), ("1 234,567", 1234.567), (".5", 0.5)],
)  # fmt: skip
def test_signs_and_groups_are_read(text, value):
    assert typed("number", [text])[0] == [value]


@pytest.mark.parametrize(
    "text", ["about 12", "12 3", "1,2,3", "1.2.3", "NaN", "inf", "1e999", "12k", "--1", "5%", True]
)
def test_what_is_not_a_number_is_a_fault_and_never_a_value(text):
    values, report = typed("number", [text])
    assert np.isnan(values[0])
    assert [fault.row for fault in report.faults] == [2]


def test_an_ambiguous_number_is_asked_about_and_the_answer_settles_it():
    (fault,) = typed("number", ["900", "1,200"])[1].faults
    assert (fault.row, fault.value, fault.question.setting) == (3, "1,200", "decimal_mark")
    assert dict(fault.question.choices) == {"point": "1200", "comma": "1.2"}
    assert typed("number", ["1,200"], decimal_mark="point")[0] == [1200]
    assert typed("number", ["1,200"], decimal_mark="comma")[0] == [1.2]


def test_one_clear_cell_settles_the_whole_column():
    assert typed("number", ["1,200", "99.5"])[0] == [1200, 99.5]
    assert typed("number", ["1,200", "99,5"])[0] == [1.2, 99.5]


def test_three_decimals_are_decimals_only_where_the_format_says_so():
    assert typed("number", ["1.125", "4"], plain=True)[0] == [1.125, 4]
    assert typed("number", ["1.125", "4"])[1].faults[0].question
    assert typed("number", ["1.200", "40"], plain=True)[1].faults[0].question


@pytest.mark.parametrize(
    ("cells", "values"), [(["1.250", "12.500", "3"], [1.25, 12.5, 3]), (["99.500", "120", "80"], [99.5, 120, 80])]
)
def test_padded_decimals_of_the_columns_own_size_raise_no_question(cells, values):
    assert typed("number", cells, plain=True)[0] == values
    assert typed("number", ["1.200", "950"], plain=True)[1].faults[0].question


def test_a_stored_number_says_nothing_about_the_text_beside_it():
    assert typed("number", [2.5, "1,200"])[1].faults[0].question
    assert typed("number", [1.125, "2,5"])[0] == [1.125, 2.5]


def test_a_cell_spelt_unlike_its_column_is_a_fault():
    assert [fault.row for fault in typed("number", ["1.5", "2,5", "3.5"])[1].faults] == [3]
    assert [fault.row for fault in typed("number", ["€5", "$6", "7 EUR"])[1].faults] == [3]


def test_a_percentage_is_the_same_with_or_without_its_sign():
    assert typed("percent", ["15%", "15", "12,5 %"])[0] == [15, 15, 12.5]


@pytest.mark.parametrize(
    "cell",
    ["2026-01-31", "2026/1/31", "31/01/2026", "1/31/2026", "31.01.26", "31-JAN-26", "31JAN2026", "Jan 31, 2026",
     "Saturday, January 31st, 2026", "Sat 31 Jan 2026", "31. Januar 2026", "31 de enero de 2026", "31 janv. 2026",
     "2026-01-31T23:30:00-05:00", "1/31/2026 3:00 PM", "2026-01-31 00:00:00.000", "20260131", "46053", "46053.75",
     46053, 20260131.0, "2026年1月31日", pd.Timestamp("2026-01-31 23:00", tz="America/New_York")],
)  # fmt: skip
def test_every_spelling_of_a_date_has_the_same_value(cell):
    assert typed("date", [cell])[0] == dates("2026-01-31")


@pytest.mark.parametrize("cell", ["2027-02-30", "31/31/2027", "Jan 2027", "3/4", "12", 12, "0027-01-01", "9999-12-31"])
def test_what_is_not_a_date_is_a_fault(cell):
    values, report = typed("date", [cell])
    assert (values, [fault.row for fault in report.faults]) == ([], [2])


def test_ambiguous_dates_are_asked_about_and_the_answer_settles_them():
    (fault,) = typed("date", ["03/03/2027", "03/04/2027"])[1].faults
    assert (fault.row, dict(fault.question.choices)) == (
        3,
        {"day_first": "3 April 2027", "month_first": "4 March 2027"},
    )
    assert typed("date", ["03/04/2027"], date_order="day_first")[0] == dates("2027-04-03")
    assert typed("date", ["03/04/2027"], date_order="month_first")[0] == dates("2027-03-04")


def test_one_order_is_chosen_for_the_whole_column():
    assert typed("date", ["03/04/2027", "13/04/2027"])[0] == dates("2027-04-03", "2027-04-13")
    assert typed("date", ["03/04/2027", "03/13/2027"])[0] == dates("2027-03-04", "2027-03-13")
    assert [fault.row for fault in typed("date", ["13/04/2027", "14/04/2027", "04/15/2027"])[1].faults] == [4]


def test_the_date_order_never_touches_iso_dates():
    assert typed("date", ["2027-03-04"], date_order="day_first")[0] == dates("2027-03-04")


def test_one_slip_does_not_reverse_a_column_against_the_setting():
    cells = ["01/04/2027", "02/04/2027", "03/04/2027", "04/13/2027"]
    assert [fault.row for fault in typed("date", cells, date_order="day_first")[1].faults] == [5]


def test_two_digit_years_that_may_come_first_are_asked_about():
    cells = ["27/01/04", "27/01/05"]
    assert "year_first" in dict(typed("date", cells)[1].faults[0].question.choices)
    assert typed("date", cells, date_order="year_first")[0] == dates("2027-01-04", "2027-01-05")


def test_dotted_dates_are_day_first_and_say_so():
    values, report = typed("date", ["03.04.2027"])
    assert (values, len(report.notes)) == (dates("2027-04-03"), 1)


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    cells = [*dates("2027-11-03", "2027-12-03"), "13/03/2027"]  # 11, 12 and 13 March, opened in an American Excel
    assert "swapped" in typed("date", cells)[1].faults[0].message


def test_names_that_look_like_nothing_or_like_numbers_stay_names():
    assert typed("text", ["NA", "None", "null", "007", 101.0])[0] == ["NA", "None", "null", "007", "101"]


def test_a_column_of_bad_cells_is_summed_up_and_not_listed_in_full():
    found = typed("number", ["x"] * 1000)[1].faults
    assert len(found) == 21
    assert "980 more: rows 22-1001" in found[-1].message
