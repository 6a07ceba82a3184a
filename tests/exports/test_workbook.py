import io
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest

from engine import history, tables
from engine.demos import load_demo
from engine.errors import UsageError
from engine.exports import workbook as workbook_module
from tests.exports.cases import (
    MONDAY,
    STAYS,
    TUESDAY,
    body,
    card_cells,
    export,
    grid_cells,
    inn,
    repriced,
    run,
    words,
    workbook,
)
from tests.markets.apartments.buildings import seasonal
from tests.programs import require
from tests.tables.books import inn as books

LISTS = ["Restrictions", "Protection limits", "Bid prices", "Changes", "Flat"]
AWKWARD = ["=1+1", "+x", "-x", "@x", "{=A1}", "http://example.com", "<r>a&b</r>", "a/b: [c]?", "it's", "'x'", "007"]


def test_the_sheets_hold_the_approved_card_as_dates_and_numbers():
    run(inn())
    book = workbook(run(inn(repriced(110))))
    assert book.sheetnames == ["Rates", "Summary", "Direct, Double", *LISTS]
    assert grid_cells(book) == {("Direct, Double", day, nights): rate for day, nights, _, rate in repriced(110)}
    assert [(row["arrival"], row["rate"], row["status"]) for row in body(book["Flat"])] == [
        (MONDAY, 110, "open"), (MONDAY, 33.335, "closed"), (TUESDAY, 120, "limited"), (TUESDAY, 40, "closed"),
    ]  # fmt: skip
    assert [(row["Status"], row["Limit"], row["FPLOS"]) for row in body(book["Restrictions"])] == [
        ("closed", None, "YNN"), ("limited", pytest.approx(2), "YNN"), ("closed", None, "YNN"),
    ]  # fmt: skip
    assert [row["Protected"] for row in body(book["Protection limits"])] == pytest.approx([1, 2])
    assert [row["Bid price"] for row in body(book["Bid prices"])] == pytest.approx([0, 120, 0, 0], abs=1e-4)
    assert [(row["Change"], row["Change %"]) for row in body(book["Changes"])] == [(10, pytest.approx(0.1))]
    figures = {row[0]: row[1:] for row in book["Summary"].values}
    assert figures["Revenue"][0] == pytest.approx(350)
    assert figures[MONDAY.replace(day=1)] == pytest.approx((3 / 52, 3, 350 / 3, 350))


def test_every_sheet_is_ready_to_read_and_print():
    book = workbook(run(inn()))
    for sheet in book:
        assert sheet.freeze_panes and sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.title == "Summary" or sheet.print_title_rows
        assert "DRAFT" not in words(sheet)
    grid = book["Direct, Double"]
    assert "EUR" in grid["B6"].number_format and grid["A6"].number_format.startswith("ddd")
    assert grid["D6"].font.strike and not grid["B6"].font.strike


@pytest.mark.slow
def test_a_draft_says_so_on_every_sheet_and_printed_page():
    number = run(inn(), approve=False)
    assert export(number, "xlsx", draft=True).name == "DRAFT-Inn-run-1.xlsx"
    for sheet in workbook(number, draft=True):
        assert "DRAFT" in words(sheet) and "DRAFT" in sheet.oddHeader.right.text


@pytest.mark.slow
def test_changes_only_keeps_the_dates_that_changed():
    run(inn())
    book = workbook(run(inn(repriced(110))), changes_only=True)
    assert {day for _, day, _ in grid_cells(book)} == {MONDAY}
    assert [row["rate"] for row in body(book["Flat"])] == [110]


@pytest.mark.slow_cases
@pytest.mark.parametrize("streamed", [100, 0])
def test_awkward_names_stay_text_and_each_gets_a_sheet(streamed, monkeypatch):
    monkeypatch.setattr(workbook_module, "MOST_STREAMED_GRIDS", streamed)
    names = [*AWKWARD, "x" * 40 + "1", "x" * 40 + "2"]
    book = workbook(run(inn(STAYS[:1], names, name="=SUM(1) & Co")))
    assert {row["segment"] for row in body(book["Flat"])} == set(names)
    assert {title for title, _, _ in grid_cells(book)} == {f"{name}, Double" for name in names}
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert not [cell for row in book["Flat"] for cell in row if cell.hyperlink]


@pytest.mark.slow
def test_a_rounded_nightly_card_with_a_derived_rate_is_exported_as_approved():
    segments = pd.DataFrame({"segment": ["Direct", "Member"], "based_on": [None, "Direct"], "discount_pct": [None, 10]})
    prop = inn([(MONDAY, 1, 1, 103), (MONDAY, 2, 1, 98)], ("Direct", "Member"), rate_card="nightly", round_to=5)
    number = run(tables.with_tables(prop, forecast=prop.tables["forecast"].assign(elasticity=1), segments=segments))
    cells = grid_cells(workbook(number))
    assert cells == pytest.approx(card_cells(history.published_card(number).rates), rel=1e-14)
    assert cells["Direct, Double", MONDAY, 1] == cells["Direct, Double", MONDAY, 2]
    assert cells["Member, Double", MONDAY, 2] == pytest.approx(0.9 * cells["Direct, Double", MONDAY, 2])


def test_apartments_get_their_own_words_and_lease_terms():
    number = run(seasonal(10, name="Court", round_to=5))
    book, card = workbook(number), history.published_card(number).rates
    assert grid_cells(book) == card_cells(card)
    assert [row["Rent"] for row in body(book["Lease terms"])] == card["rate"].tolist()
    assert sum(row["Existing"] for row in body(book["Expirations"])) == 104
    assert not [sheet for sheet in book if "night" in words(sheet) or "room" in words(sheet)]


def test_a_network_has_a_flat_sheet_in_place_of_grids():
    number = run(load_demo("rental-cars"))
    book, card = workbook(number), history.published_card(number).rates
    assert book.sheetnames == ["Summary", "Restrictions", "Bid prices", "Changes", "Flat"]
    assert {row["product"]: row["rate"] for row in body(book["Flat"])} == dict(card[["product", "rate"]].to_numpy())


@pytest.mark.slow
def test_on_the_books_is_the_hotels_own_count_with_the_expected_cancellations_beside_it():
    book = workbook(run(tables.with_settings(books.hotel(), rate_card="by_stay")))
    rows = pd.DataFrame(body(book["Bid prices"]))
    assert rows.groupby("Date")["On the books"].sum().tolist()[:14] == books.count(books.export())
    assert rows["Expected to cancel"].sum() > 0


def test_a_card_too_long_for_a_sheet_is_refused(monkeypatch):
    monkeypatch.setattr(workbook_module, "MOST_SHEET_ROWS", 6)
    with pytest.raises(UsageError, match="flat file"):
        export(run(inn()), "xlsx")


@pytest.mark.slow
def test_libreoffice_shows_the_dates_money_and_names(tmp_path):
    require(shutil.which("soffice"), "LibreOffice")
    (tmp_path / "card.xlsx").write_bytes(export(run(inn(segments=("=1+1",))), "xlsx").write())
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "html", "card.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    shown = (tmp_path / "card.html").read_text()
    assert all(text in shown for text in ("Mon 3 Mar 2031", "120.00 EUR", "=1+1", "3 nights"))


def test_characters_that_xml_forbids_leave_every_part_of_the_workbook_readable():
    odd = "A\uffffB\ufffe"
    data = export(run(inn(segments=(odd,), name=odd, currency="\uffff€")), "xlsx").write()
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        roots = {name: ElementTree.fromstring(parts.read(name)) for name in parts.namelist()}
    assert roots["xl/workbook.xml"].findall(".//{*}sheet")[2].get("name") == "A B , Double"
