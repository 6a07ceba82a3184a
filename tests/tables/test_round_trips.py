"""Seeded properties: tables written in any form read back with the same values."""

import gzip
import io
from datetime import date, timedelta

import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from engine.errors import InputError, UsageError
from engine.kinds import KINDS
from engine.tables import (
    NOT_IN_FILE,
    from_frames,
    load,
    read_files,
    template,
    to_frames,
    with_settings,
    write_folder,
    write_workbook,
)
from tests.tables.samples import HOTEL, WORKBOOKS, delimited, files, read

QUICK = settings(phases=[Phase.explicit, Phase.generate])  # the examples are small already, and slow to shrink
NAMES = ["NA", "None", "Société", "A, B", 'The "Club"', "x;y", "007", "1.200", "Offline TA/TO"]
HEADERS = [
    ["arrival", "nights", "segment", "demand", "rate"],
    ["Check-in", "LOS", "Market Segment", "Forecast", "ADR"],
    [" ARRIVAL DATE ", "Length of Stay", "Segment", "Demand", "BAR"],
]
DATES = {
    "%Y-%m-%d": None,
    "%d/%m/%Y": "day_first",
    "%m/%d/%Y %H:%M": "month_first",
    "%d.%m.%Y": None,
    "%d-%b-%y": None,
    "%a, %B %d, %Y": None,
    "serial": None,
}
MARKS = {"point": str.maketrans(",.", ",."), "comma": str.maketrans(",.", ".,")}

stays = st.lists(
    st.tuples(
        st.dates(date(2027, 1, 1), date(2027, 12, 31)),
        st.integers(1, 14),
        st.sampled_from(NAMES),
        st.integers(0, 2_000_000).map(lambda count: count / 1000),
        st.integers(1, 500_000).map(lambda cents: cents / 100),
    ),
    min_size=1,
    max_size=6,
    unique_by=lambda stay: stay[:3],
)


def dressed(header, rows, title, footer):
    return [["Demand report"], []] * title + [header, *rows] + [["Total", "", "", 1, ""], [], ["Page 1 of 1"]] * footer


def values(prop):
    forecast = prop.tables["forecast"]
    return list(zip(forecast["arrival"].dt.date, *(forecast[name] for name in HEADERS[0][1:]), strict=True))


@pytest.mark.slow
@settings(QUICK, max_examples=30)
@given(
    stays,
    st.sampled_from(HEADERS),
    st.sampled_from(list(DATES)),
    st.sampled_from(list(MARKS)),
    st.sampled_from(["{}", "{:,}", "€ {:,.2f}", "{:.2f} EUR"]),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.tuples(*[st.booleans()] * 3),
)
def test_text_reads_back_the_same_after_at_most_the_questions_it_asks(
    stays, header, form, mark, money, separator, ending, encoding, extras
):
    def day(value):
        return (value - date(1899, 12, 30)).days if form == "serial" else value.strftime(form)

    rows = [
        [day(arrival), nights, name, str(demand).translate(MARKS[mark]), money.format(rate).translate(MARKS[mark])]
        for arrival, nights, name, demand, rate in stays
    ]
    data = delimited(dressed(header, rows, *extras[:2]), separator, ending).encode(encoding)
    uploads = {"forecast.csv": gzip.compress(data) if extras[2] else data, "capacity.csv": b"rooms\n9\n"}
    try:
        prop = read_files(uploads)
    except InputError as error:
        truth = {"date_order": DATES[form], "decimal_mark": mark}
        prop = read_files(uploads, {fault.question.setting: truth[fault.question.setting] for fault in error.faults})
    assert values(prop) == stays


@settings(QUICK, max_examples=15)
@given(stays, st.sampled_from(HEADERS), st.sampled_from(WORKBOOKS), st.booleans(), st.booleans(), st.integers(0, 2))
def test_workbooks_read_back_the_same(stays, header, write, title, footer, indent):
    rows = [[""] * indent + list(row) for row in dressed(header, stays, title, footer)]
    assert values(read_files({"hotel": write({"Forecast": rows, "Capacity": [["Inventory"], [9]]})})) == stays


AWKWARD = ["=1+1", "'=2", "-", "+44", "@me", "<b>x</b>", "http://example.com", "Total", "Note: VIP", "TRUE", "_x0041_"]
remembered = st.fixed_dictionaries(
    {},
    optional={
        "name": st.sampled_from([*AWKWARD, *NAMES]),
        "date_order": st.sampled_from(["day_first", "month_first", "year_first"]),
        "decimal_mark": st.sampled_from(["point", "comma"]),
        "encoding": st.just("cp1251"),
        "round_to": st.just(1.125),
        "as_of": st.just(date(2027, 1, 2)),
        "auto_approve": st.booleans(),
        "column.forecast.rate": st.sampled_from(["Preis", "cost", "demand"]),
        "column.forecast.nights": st.just(NOT_IN_FILE),
        "source.forecast": st.sampled_from(["Prognose", "capacity"]),
    },
)


@pytest.mark.slow
@settings(QUICK, max_examples=6)
@example(["<b>x</b>", "Total", "=1+1", "Note: VIP"], 1.125, {"decimal_mark": "comma", "source.forecast": "capacity"})
@given(
    st.lists(st.sampled_from([*AWKWARD, *NAMES]), min_size=1, max_size=4, unique=True),
    st.floats(1e-6, 1e6) | st.just(1.125),
    remembered,
)
def test_what_is_written_reads_back_with_the_same_digest(tmp_path_factory, names, number, remembered):
    arrivals = [date(2027, 3, 4) + timedelta(days) for days in range(len(names))]
    frames = {
        "forecast": pd.DataFrame({"arrival": arrivals, "nights": 2, "segment": names, "demand": number, "rate": 2.125}),
        "capacity": pd.DataFrame({"rooms": [9]}),
        "segments": pd.DataFrame({"segment": names}),
        "overrides": pd.DataFrame({"date_from": [None, arrivals[0]], "closed": [True, False], "rate": [None, number]}),
    }
    prop, folder = with_settings(from_frames(frames), **remembered), tmp_path_factory.mktemp("written")
    stored = {name: pd.read_parquet(io.BytesIO(frame.to_parquet())) for name, frame in to_frames(prop).items()}
    write_folder(prop, folder)
    copies = from_frames(stored), load(folder), read_files({"a.xlsx": write_workbook(prop)})
    assert [copy.digest for copy in copies] == [prop.digest] * 3


def test_users_text_is_never_written_as_a_formula_or_a_link(tmp_path):
    prop = read(forecast=HOTEL["forecast"].replace("Direct", "=1+1").replace("Online TA", "http://a.b"), segments=None)
    sheet = openpyxl.load_workbook(io.BytesIO(write_workbook(prop)))["forecast"]
    assert (sheet["C2"].value, sheet["C2"].data_type, sheet["C3"].hyperlink) == ("=1+1", "s", None)
    write_folder(prop, tmp_path)
    assert ",'=1+1," in (tmp_path / "forecast.csv").read_text()


def test_writing_over_a_folder_leaves_no_stale_table_and_deletes_no_workbook(tmp_path):
    write_folder(read(), tmp_path)
    write_folder(read(segments=None), tmp_path)
    assert load(tmp_path).tables["segments"].empty
    (tmp_path / "segments.xlsx").write_bytes(files()["segments.csv"])
    with pytest.raises(UsageError, match=r"segments\.xlsx"):
        write_folder(read(), tmp_path)


@pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))
def test_a_template_loads_as_it_is(kind):
    prop = read_files({"template.xlsx": template(kind)})
    assert (prop.kind, prop.notes) == (kind, ())
