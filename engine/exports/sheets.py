"""Worksheets in the house style: typed cells, frozen headers and print set-up. Text is only ever written as text."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from .release import Release

NAVY, GREY, RED = "#1F3A5F", "#666666", "#C00000"
DRAFT_WORDS = "DRAFT: not approved, not for sale"
HEADER_ROW = 3  # under the title, the note and a gap
A4 = 9
NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
PORTRAIT_WIDTH = 125  # in characters
HEADER = {"bold": True, "font_color": "white", "bg_color": NAVY, "valign": "vcenter", "text_wrap": True}
DATE = {"num_format": "ddd d mmm yyyy", "align": "left"}
MONEY_COLUMNS = {"rate", "previous_rate", "change", "total", "bid_price", "adr", "revpar"}
NUMBER_FORMATS = {"change_pct": "+0.0%;-0.0%;0.0%", "occupancy": "0%", "month": "mmm yyyy"}


class Book:
    """Rows must be written from top to bottom: a large workbook is streamed, not held in memory."""

    def __init__(self, workbook: xlsxwriter.Workbook, release: Release) -> None:
        self.workbook, self.release = workbook, release
        self._styles: dict[tuple, Format] = {}
        self._names = {"history"}  # Excel keeps this one for itself

    def style(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def money(self, decimals: int = 2) -> str:
        currency = re.sub(r'["\\]', "", label_text(self.release.run.currency))[:12]
        return "#,##0" + ".00" * bool(decimals) + (f' "{currency}"' if currency else "")

    def add(self, name: str) -> Worksheet:
        """A sheet named as near to `name` as Excel allows."""
        wanted = label_text(re.sub(r"[\[\]:*?/\\\U00010000-\U0010ffff]", " ", name))
        name, number = wanted[:31].strip("' ") or "Sheet", 1
        while name.casefold() in self._names:
            number += 1
            name = f"{wanted[:24].strip(chr(39) + ' ')} ({number})"
        self._names.add(name.casefold())
        sheet, run = self.workbook.add_worksheet(name), self.release.run
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.75, 0.7)
        state = f"&B{DRAFT_WORDS}" if self.release.draft else "Approved"
        title = label_text(run.property)[:60].replace("&", "&&")
        sheet.set_header(f"&L{title}&R{state}{', changes only' * self.release.changes_only}")
        sheet.set_footer(f"&LRun {run.run}&C&A&RPage &P of &N")
        if self.release.draft:
            sheet.set_tab_color(RED)
        return sheet

    def heading(self, sheet: Worksheet, title: str, note: str) -> None:
        draft = self.release.draft
        style = self.style(bold=True, font_size=14, font_color=RED if draft else NAVY)
        write_text(sheet, 0, 0, f"DRAFT: {title}" if draft else title, style)
        write_text(sheet, 1, 0, note, self.style(font_color=GREY, font_size=9))

    def listing(self, sheet: Worksheet, frame: pd.DataFrame, labels: Mapping[str, str], top: int = HEADER_ROW) -> None:
        """A table that fills the rest of its sheet."""
        widths = [_width(frame[name], labels.get(name, name)) for name in frame.columns]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        self.table(sheet, frame, labels, top)
        sheet.autofilter(top, 0, top + len(frame), len(widths) - 1)
        hold_header(sheet, top, sum(widths))

    def table(self, sheet: Worksheet, frame: pd.DataFrame, labels: Mapping[str, str], top: int) -> None:
        writers, styles, columns = [], [], []
        for column, name in enumerate(frame.columns):
            cells, look = frame[name], self._look(name, frame[name])
            header = self.style(**HEADER, align=look.get("align", "right"), indent=look.get("indent", 0))
            write_text(sheet, top, column, labels.get(name, name), header)
            if pd.api.types.is_datetime64_any_dtype(cells):
                cells = serial_days(cells)
            elif pd.api.types.is_bool_dtype(cells):
                cells = cells.map({True: "yes", False: None})
            number = pd.api.types.is_numeric_dtype(cells)
            writers.append(type(sheet).write_number if number else write_text)
            styles.append(self.style(**look))
            columns.append(cells.astype(object).where(cells.notna(), None).tolist())
        for row, values in enumerate(zip(*columns, strict=True), top + 1):
            for column, value in enumerate(values):
                if value is not None and value != "":
                    writers[column](sheet, row, column, value, styles[column])

    def _look(self, name: str, cells: pd.Series) -> dict[str, Any]:
        if pd.api.types.is_datetime64_any_dtype(cells):
            return DATE | {"num_format": NUMBER_FORMATS.get(name, DATE["num_format"])}
        if pd.api.types.is_bool_dtype(cells) or not pd.api.types.is_numeric_dtype(cells):
            return {"num_format": "@", "align": "left", "indent": 1} | (
                {"font_name": "Courier New"} if name == "fplos" else {}
            )
        if name in MONEY_COLUMNS or name == "revenue":
            return {"num_format": self.money(0 if name == "revenue" else 2)}
        return {"num_format": NUMBER_FORMATS.get(name, "#,##0.00" if (cells % 1 > 0).any() else "#,##0")}


def label_text(text: str) -> str:
    """For names, page headers and formats. Outside cells, XlsxWriter passes on characters that XML forbids."""
    return " ".join(NOT_XML.sub(" ", text).split())


def write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def hold_header(sheet: Worksheet, row: int, width: float) -> None:
    """Keep the header in view on screen and on each printed page."""
    sheet.freeze_panes(row + 1, 1)
    sheet.repeat_rows(0, row)
    if width > PORTRAIT_WIDTH:
        sheet.set_landscape()


def serial_days(dates: pd.Series) -> pd.Series:
    return (dates - pd.Timestamp("1899-12-30")).dt.days


def _width(cells: pd.Series, label: str) -> float:
    if pd.api.types.is_datetime64_any_dtype(cells):
        longest = 15
    elif pd.api.types.is_numeric_dtype(cells):
        longest = len(f"{cells.abs().fillna(0).max():,.0f}") + (9 if cells.name in MONEY_COLUMNS else 3)
    else:
        longest = round(1.15 * max(map(len, cells.dropna().unique()), default=0))
    return min(max(longest, len(label) + 1), 60) + 3
