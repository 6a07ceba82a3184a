"""Files to checked, typed tables, and back.

Still to land, with these signatures:
    read_files(files: {name: bytes}, settings: {setting: text} | None = None, base: Property | None = None) -> Property
    preview_files(files, settings=None, base=None) -> list[Preview]
        Preview: source, table (schema Table or None), headers, matched {column: header}, missing (required
        columns with no header), unused (headers), rows (the first raw rows, as a frame)
        Answers go in `settings`: date_order, decimal_mark, encoding, column.<table>.<column> = header
    write_workbook(prop) -> bytes ; write_folder(prop, path) ; template(kind) -> bytes
The lower layer, for other files such as reservations (describe them with columns.Table and columns.Column):
    files.read_sheets(name, data, tables, settings) -> list[Sheet]
    headers.find_table(sheet, table, mapping) -> RawTable (.cells, .headers, .matched, .missing, .unused)
    cells.type_table(table, raw.frame(), settings, report) -> typed frame ; report.Report collects faults and notes
"""

from .frames import from_frames, load, to_frames, with_settings, with_tables
from .property import Property
from .schema import TABLES, tables_of
from .segments import as_of, match_segments, segment_rows
from .settings import Settings

__all__ = [
    "TABLES",
    "Property",
    "Settings",
    "as_of",
    "from_frames",
    "load",
    "match_segments",
    "segment_rows",
    "tables_of",
    "to_frames",
    "with_settings",
    "with_tables",
]
