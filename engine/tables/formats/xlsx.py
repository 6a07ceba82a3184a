"""XLSX workbooks.

calamine reads the values. It allocates a sheet's whole rectangle, reads error cells as empty and does not
report formats, so each sheet's XML is surveyed first for its size, its errors and its percentages.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook

from ..report import refusal
from . import limits
from .sheet import Percent, Sheet, sheet_source, workbook_sheet

BLOCK = 1 << 22
LARGEST_INDEX_PART = 20 * limits.MEGABYTE
UNCALCULATED = "#UNCALCULATED!"

PREFIX = re.compile(rb"(</?)\w+:")
FILLED = re.compile(rb"""<c\s(?:[^>]*?\s)??r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>(?!</c>)""")
PLACE = re.compile(rb"""\sr=["']([A-Za-z]*)(\d+)""")
UNPLACED = re.compile(rb"<c(?! r=)(?=[\s>])(?![^>]*\sr=)")
ERROR = re.compile(rb"""(<c\s[^>]*\bt=["']e["'][^>]*(?<!/)>).*?(?:<v>([^<]*)</v>\s*)?</c>""", re.DOTALL)
NO_RESULT = re.compile(
    rb"""(<c\s(?![^>]*t=["']str)[^>]*>)\s*<f\b[^>]*(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v></v>)?\s*</c>"""
)
SHARED_TEXT = re.compile(rb"""t=["']s["'][^>]*>\s*<v>(\d+)""")


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    filled: int = 0
    text_bytes: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    percents: list[tuple[int, int]] = field(default_factory=list)


def read_xlsx(file: str, data: bytes, archive: ZipFile) -> list[Sheet]:
    parts = _sheet_parts(file, archive)
    cells = sum(block.count(b"</c>") for part in parts.values() for block in _blocks(file, archive, part, b"row>"))
    if cells > limits.MOST_WORKBOOK_CELLS:
        raise limits.too_large(file, "cells", limits.MOST_WORKBOOK_CELLS)
    percent_styles, text_sizes = _percent_styles(file, archive), _text_sizes(file, archive)
    surveys = {name: _survey(file, archive, part, percent_styles, text_sizes) for name, part in parts.items()}
    for name, survey in surveys.items():
        limits.check_rectangle(sheet_source(file, name), survey.rows, survey.columns, survey.filled)
    if sum(survey.text_bytes for survey in surveys.values()) > limits.MOST_WORKBOOK_BYTES:
        raise limits.too_large(file, "bytes unpacked", limits.MOST_WORKBOOK_BYTES)

    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for name, survey in surveys.items():
            sheet = workbook.get_sheet_by_name(name)
            grid = np.full((survey.rows, survey.columns), None, object)
            if values := sheet.to_python(skip_empty_area=False):
                grid[: len(values), : len(values[0])] = values
            for place, error in survey.errors.items():
                grid[place] = error
            for place in survey.percents:
                if isinstance(grid[place], float | int):
                    grid[place] = Percent.from_fraction(grid[place])
            merges = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
            sheets.append(workbook_sheet(file, name, grid, merges))
    return sheets


def is_percent_format(code: str) -> bool:
    """A quoted or escaped % is only decoration, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _index_part(file: str, archive: ZipFile, part: str) -> ElementTree.Element:
    if archive.getinfo(part).file_size > LARGEST_INDEX_PART:
        raise limits.too_large(f"{file}, {part}", "bytes unpacked", LARGEST_INDEX_PART)
    return ElementTree.fromstring(archive.read(part))


def _sheet_parts(file: str, archive: ZipFile) -> dict[str, str]:
    """Where in the archive each worksheet is. Chart sheets are left out."""
    targets = {
        link.get("Id"): "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/")
        for link in _index_part(file, archive, "xl/_rels/workbook.xml.rels")
        if link.attrib["Type"].endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: targets[link]
        for sheet in _index_part(file, archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link in targets
    }


def _percent_styles(file: str, archive: ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = _index_part(file, archive, "xl/styles.xml")
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {form.attrib["numFmtId"]: form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/*")}
    forms = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return [number for number, code in enumerate(forms) if is_percent_format(code)]


def _text_sizes(file: str, archive: ZipFile) -> np.ndarray:
    """The size of each shared string. Every cell that uses one gets a copy of it."""
    part = next((name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"), None)
    sizes = [np.zeros(0, int)]
    if part:
        if archive.getinfo(part).file_size > limits.MOST_WORKBOOK_TEXT:
            raise limits.too_large(file, "bytes unpacked", limits.MOST_WORKBOOK_TEXT)
        for block in _blocks(file, archive, part, b"si>"):
            sizes.append(np.fromiter(map(len, block.split(b"</si>")[:-1]), int))
    return np.concatenate([*sizes, [0]])


def _blocks(file: str, archive: ZipFile, part: str, ending: bytes) -> Iterator[bytes]:
    """The part's XML without namespace prefixes, in blocks that are cut after an `ending`."""
    with archive.open(part) as stream:
        rest = stream.read(BLOCK)
        prefixed = re.search(rb"<\w+:(worksheet|sst)\b", rest[:2000])
        while rest:
            more = stream.read(BLOCK)
            block, found, tail = rest.rpartition(ending) if more else (rest, b"", b"")
            if len(tail) > 4 * BLOCK:
                raise refusal(file, "It unpacks to far too large a row.", "Copy the tables into a new workbook.")
            yield PREFIX.sub(rb"\1", block + found) if prefixed else block + found
            rest = tail + more


def _survey(file: str, archive: ZipFile, part: str, percent_styles: list[int], text_sizes: np.ndarray) -> Survey:
    survey = Survey()
    styles = "|".join(map(str, percent_styles)).encode()
    percent = re.compile(rb"""<c\s[^>]*\bs=["'](?:%s)["'][^>]*(?<!/)>(?!</c>)""" % styles)
    position = [0, 0]
    for block in _blocks(file, archive, part, b"row>"):
        if UNPLACED.search(block):
            block = _with_places(block, position)
        if places := FILLED.findall(block):
            letters, rows = zip(*places, strict=True)
            survey.rows = max(survey.rows, *map(int, set(rows)))
            survey.columns = max(survey.columns, *(_column(name) + 1 for name in set(letters)))
            survey.filled += len(places)
        if text_sizes.max() > 200:
            survey.text_bytes += text_sizes.take(list(map(int, SHARED_TEXT.findall(block))), mode="clip").sum()
        if b'"e"' in block or b"'e'" in block:
            survey.errors |= {_place(tag): text.decode() or "#VALUE!" for tag, text in ERROR.findall(block)}
        if b"<f" in block:
            survey.errors |= dict.fromkeys(map(_place, NO_RESULT.findall(block)), UNCALCULATED)
        if percent_styles:
            survey.percents += map(_place, percent.findall(block))
    return survey


def _with_places(block: bytes, position: list[int]) -> bytes:
    """Give each cell the reference that some writers leave out. `position` carries over between blocks."""

    def placed(match: re.Match[bytes]) -> bytes:
        given = PLACE.search(match[0])
        if match[1] == b"row":
            position[:] = int(given[2]) if given else position[0] + 1, 0
            return match[0]
        position[1] = _column(given[1]) + 1 if given else position[1] + 1
        reference = f'<c r="{limits.column_letters(position[1] - 1)}{position[0]}"'.encode()
        return match[0] if given else reference + match[0][2:]

    return re.sub(rb"<(row|c)\b[^>]*>", placed, block)


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _place(tag: bytes) -> tuple[int, int]:
    letters, row = PLACE.findall(tag)[0]
    return int(row) - 1, _column(letters)
