"""A small hotel as text, and writers for the other forms that it can come in."""

import csv
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from engine.errors import InputError
from engine.tables import read_files

HOTEL = {
    "forecast": """arrival,nights,segment,room_type,demand,rate
2027-03-11,1,Direct,Standard,12.5,120.5
2027-03-11,2,Online TA,Suite,4,1231.25
2027-03-12,1,Direct,Standard,3.25,161
2027-03-13,3,Online TA,Standard,7,99.9
""",
    "capacity": "date,room_type,rooms\n,Standard,40\n,Suite,5\n",
    "segments": "segment,elasticity,commission_pct\nDirect,0.9,0\nOnline TA,1.6,15\n",
}
APARTMENTS = {
    "lease_forecast": "move_in,term,demand,rent\n2027-03-01,12,2,1500\n2027-03-08,6,1.5,1650\n",
    "units": "units\n10\n",
}
NETWORK = {
    "products": "product,demand,rate\nDay,10,50\nWeek,4,200\n",
    "resources": "resource,capacity\nCars,8\n",
    "usage": "product,resource\nDay,Cars\nWeek,Cars\n",
}


def files(base=HOTEL, **tables):
    """Text is encoded as UTF-8, and None leaves a table out."""
    merged = {name: data for name, data in {**base, **tables}.items() if data is not None}
    return {f"{name}.csv": data.encode() if isinstance(data, str) else data for name, data in merged.items()}


def read(base=HOTEL, answers=None, **tables):
    return read_files(files(base, **tables), answers)


def faults(base=HOTEL, answers=None, **tables):
    with pytest.raises(InputError) as caught:
        read(base, answers, **tables)
    return caught.value.faults


def places(found):
    return [(fault.table, fault.row, fault.column) for fault in found]


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def delimited(rows, separator=",", ending="\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=ending).writerows(rows)
    return stream.getvalue()


class Fraction(float):
    """A number that the writers format as a percentage."""


ERROR = "#DIV/0!"


def xlsx(sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(rows, 1):
            for column, value in enumerate(cells, 1):
                cell = sheet.cell(row, column, None if value == "" else value)
                if isinstance(value, Fraction):
                    cell.number_format = "0.0%"
        if merge:
            sheet.merge_cells(
                start_row=merge[0] + 1, end_row=merge[1] + 1, start_column=merge[2] + 1, end_column=merge[2] + 1
            )
    return _saved(book)


def xls(sheets, merge=None):
    book = xlwt.Workbook()
    styles = {form: xlwt.easyxf(num_format_str=form) for form in ("0.0%", "YYYY-MM-DD", "General")}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        if merge:
            sheet.merge(merge[0], merge[1], merge[2], merge[2])
        for row, cells in enumerate(rows):
            for column, value in enumerate(cells):
                form = "0.0%" if isinstance(value, Fraction) else "YYYY-MM-DD" if hasattr(value, "year") else "General"
                if value == ERROR:
                    sheet.row(row).set_cell_error(column, ERROR)
                elif value != "":
                    sheet.write(row, column, value, styles[form])
    return _saved(book)


def ods(sheets, merge=None):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for number, cells in enumerate(rows):
            row = table.TableRow()
            sheet.addElement(row)
            for column, value in enumerate(cells):
                if isinstance(value, str):
                    cell = table.TableCell(valuetype="string") if value else table.TableCell()
                    cell.addElement(text.P(text=value))
                elif hasattr(value, "year"):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                else:
                    cell = table.TableCell(
                        valuetype="percentage" if isinstance(value, Fraction) else "float", value=value
                    )
                if merge and (number, column) == (merge[0], merge[2]):
                    cell.setAttribute("numberrowsspanned", merge[1] - merge[0] + 1)
                row.addElement(cell)
    return _saved(book)


WORKBOOKS = [xlsx, xls, ods]


def rewritten(archive, part, change):
    """A copy of a workbook with one part's XML changed."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def _saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
