"""Excel 97-2003 workbooks. xlrd reads them because it, unlike calamine, reports error cells and formats."""

import io

import numpy as np
import xlrd

from . import limits
from .sheet import Percent, Sheet, sheet_source, workbook_sheet
from .xlsx import is_percent_format


def read_xls(file: str, data: bytes) -> list[Sheet]:
    sheets = []
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **options) as book:
        percent = [
            style.format_key in book.format_map
            and is_percent_format(book.format_map[style.format_key].format_str or "")
            for style in book.xf_list
        ]
        for sheet in book:
            cells = {
                (row, column): _value(sheet.cell(row, column), percent, book.datemode)
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
            }
            rows, columns = np.max([(-1, -1), *cells], axis=0) + 1
            limits.check_rectangle(sheet_source(file, sheet.name), rows, columns, len(cells))
            grid = np.full((rows, columns), None, object)
            for place, value in cells.items():
                grid[place] = value
            merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
            sheets.append(workbook_sheet(file, sheet.name, grid, merges))
    return sheets


def _value(cell: xlrd.sheet.Cell, percent: list[bool], date_mode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_000_000:
        return xlrd.xldate_as_datetime(cell.value, date_mode)
    if cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
        return Percent.from_fraction(cell.value)
    return cell.value
