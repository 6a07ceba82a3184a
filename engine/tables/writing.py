"""A property as a workbook or a folder that reads back the same."""

import io
from pathlib import Path

import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from .. import atomic
from ..errors import UsageError
from ..kinds import Kind
from .formats.files import SUFFIXES
from .frames import from_frames, to_frames
from .importing.recognition import stem
from .parsing.headers import unmistakable_headers
from .parsing.names import header_key
from .parsing.numbers import number_text
from .parsing.rows import could_be_skipped
from .property import Property
from .schema.columns import Table
from .schema.examples import example_frames
from .schema.tables import tables_of

MOST_SHEET_ROWS = 1_048_575


def template(kind: Kind) -> bytes:
    """A workbook to fill in, with a few example rows and each column's help on its header."""
    return write_workbook(from_frames(example_frames(kind)))


def write_workbook(prop: Property) -> bytes:
    """An XLSX workbook with a sheet for each table."""
    if max(map(len, prop.tables.values())) > MOST_SHEET_ROWS:
        raise UsageError(
            f"A sheet holds at most {MOST_SHEET_ROWS:,} rows. Save this property as a folder of CSV files."
        )
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        styles = {
            "date": workbook.add_format({"num_format": "yyyy-mm-dd"}),
            "text": workbook.add_format({"num_format": "@"}),
        }
        for table, frame, headers in _tables(prop):
            sheet = workbook.add_worksheet(table.name)
            sheet.freeze_panes(1, 0)
            for position, (column, header) in enumerate(zip(table.columns, headers, strict=True)):
                style = styles.get(column.type)
                sheet.set_column(position, position, max(len(header) + 3, 24 if column.type == "text" else 12), style)
                sheet.write_string(0, position, header, bold)
                tip = {"validate": "any", "input_title": column.label, "input_message": column.help}
                sheet.data_validation(0, position, 0, position, tip)
                _write_cells(sheet, position, frame[column.name], column.type, style)
    return stream.getvalue()


def write_folder(prop: Property, path: str | Path) -> None:
    """A CSV file for each table that has rows. They replace the CSV files of the tables that the folder held."""
    folder = Path(path)
    for file in folder.iterdir() if folder.exists() else ():
        rival = next((name for name in tables_of(prop.kind) if header_key(name) == header_key(stem(file.name))), None)
        if rival and file.suffix.lower() in SUFFIXES and file.name != f"{rival}.csv":
            raise UsageError(f"{file} would clash with the {rival} table. Move it, or choose an empty folder.")
    atomic.write_files(folder, csv_files(prop))


def csv_files(prop: Property) -> dict[str, bytes | None]:
    """The contents of each table's file, or None where the table has no rows."""
    return {
        f"{table.name}.csv": None if frame.empty else _csv(table, frame, headers)
        for table, frame, headers in _tables(prop)
    }


def _csv(table: Table, frame: pd.DataFrame, headers: list[str]) -> bytes:
    cells = pd.DataFrame({column.name: _csv_cells(frame[column.name], column.type) for column in table.columns})
    text = cells.to_csv(index=False, header=headers, lineterminator="\n")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark for accents


def _tables(prop: Property) -> list[tuple[Table, pd.DataFrame, list[str]]]:
    frames, tables = to_frames(prop), []
    for name, table in tables_of(prop.kind).items():
        frame, headers = frames[name], unmistakable_headers(table, table.names, prop.settings.mapping(name))
        names = (
            text for column in table.columns if column.type == "text" for text in frame[column.name].dropna().unique()
        )
        if name != "settings" and any(map(could_be_skipped, names)):
            headers = [f"{name}.{column}" for column in table.names]
        tables.append((table, frame, headers))
    return tables


def _write_cells(sheet: Worksheet, position: int, cells: pd.Series, cell_type: str, style: object) -> None:
    cells = cells.reset_index(drop=True).dropna()
    if cell_type == "date":
        cells = (cells - pd.Timestamp("1899-12-30")).dt.days
    for row, cell in zip((cells.index + 1).tolist(), cells.tolist(), strict=True):
        if cell_type == "text":
            sheet.write_string(row, position, cell, style)
        elif cell_type == "flag":
            sheet.write_string(row, position, "yes" if cell else "no")
        else:
            sheet.write_number(row, position, _Exact(cell), style)


class _Exact(float):
    """XlsxWriter prints 16 digits, and a float can need 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def _csv_cells(cells: pd.Series, cell_type: str) -> pd.Series:
    if cell_type == "text":
        return cells.str.replace(r"^('*[-=+@])", r"'\1", regex=True)  # so that no spreadsheet runs it as a formula
    if cell_type == "date":
        return cells
    if cell_type == "flag":
        return cells.map({True: "yes", False: "no"})
    return cells.map({value: number_text(value) for value in cells.dropna().unique().tolist()})
