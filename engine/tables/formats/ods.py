"""OpenDocument spreadsheets, read as a stream.

One element can stand for a million repeated cells, so repeats are counted before they are laid out.
"""

from datetime import date
from xml.parsers import expat
from zipfile import ZipFile

import numpy as np

from . import limits
from .sheet import Merge, Percent, Sheet, sheet_source, workbook_sheet
from .xlsx import UNCALCULATED

CELLS = ("table:table-cell", "table:covered-table-cell")
LARGEST_CONTENT = 250 * limits.MEGABYTE


def read_ods(file: str, archive: ZipFile) -> list[Sheet]:
    if archive.getinfo("content.xml").file_size > LARGEST_CONTENT:
        raise limits.too_large(file, "bytes unpacked", LARGEST_CONTENT)
    reader = _Reader(file)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    with archive.open("content.xml") as stream:
        while block := stream.read(1 << 20):
            parser.Parse(block)
    parser.Parse(b"", True)
    return reader.sheets


class _Reader:
    def __init__(self, file: str) -> None:
        self.file, self.name = file, ""
        self.sheets: list[Sheet] = []
        self.blocks: list[tuple[int, int, int, int, object]] = []  # row, height, column, width, value
        self.merges: list[Merge] = []
        self.row = self.height = self.column = self.cells = self.text_size = 0
        self.cell: dict[str, str] | None = None
        self.text: list[str] = []
        self.in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in CELLS:
            self.cell, self.text = attributes, []
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.characters(" ")
        elif tag == "table:table-row":
            self.height, self.column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            self.name, self.blocks, self.merges, self.row = attributes.get("table:name", ""), [], [], 0
        elif tag == "office:annotation":
            self.in_comment = True

    def characters(self, text: str) -> None:
        if self.cell is not None and not self.in_comment:
            self.text.append(text)
            self.text_size += len(text)
            if self.text_size > limits.MOST_WORKBOOK_TEXT:
                raise limits.too_large(self.file, "bytes unpacked", limits.MOST_WORKBOOK_TEXT)

    def end(self, tag: str) -> None:
        if tag in CELLS and self.cell is not None:
            width = int(self.cell.get("table:number-columns-repeated", 1))
            if (value := _value(self.cell, "".join(self.text).strip())) != "":
                self.blocks.append((self.row, self.height, self.column, width, value))
                self.cells += self.height * width
                if self.cells > limits.MOST_WORKBOOK_CELLS:
                    raise limits.too_large(self.file, "cells", limits.MOST_WORKBOOK_CELLS)
                if (span := int(self.cell.get("table:number-rows-spanned", 1))) > 1:
                    self.merges.append((self.row, self.row + span - 1, self.column))
            self.column, self.cell = self.column + width, None
        elif tag == "table:table-row":
            self.row += self.height
        elif tag == "table:table":
            self.sheets.append(self.sheet())
        elif tag == "office:annotation":
            self.in_comment = False

    def sheet(self) -> Sheet:
        rows = max((row + height for row, height, *_ in self.blocks), default=0)
        columns = max((column + width for _, _, column, width, _ in self.blocks), default=0)
        filled = sum(height * width for _, height, _, width, _ in self.blocks)
        limits.check_rectangle(sheet_source(self.file, self.name), rows, columns, filled)
        grid = np.full((rows, columns), None, object)
        for row, height, column, width, value in self.blocks:
            grid[row : row + height, column : column + width] = value
        return workbook_sheet(self.file, self.name, grid, self.merges)


def _value(cell: dict[str, str], text: str) -> object:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return text if text.startswith("#") else "#VALUE!"
    if kind in ("float", "currency"):
        return float(cell["office:value"])
    if kind == "percentage":
        return Percent.from_fraction(float(cell["office:value"]))
    if kind == "date":
        return date.fromisoformat(cell["office:date-value"][:10])
    if kind == "boolean":
        return cell["office:boolean-value"].upper()
    if kind is None and "table:formula" in cell and not text and '""' not in cell["table:formula"]:
        return UNCALCULATED
    return text or cell.get("office:string-value", "")
