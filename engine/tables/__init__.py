"""Files to checked, typed tables, and back.

A file passes through `files.read_sheets` (bytes to grids), `headers.find_table` (which header is which column),
`rows.data_rows` (without titles and totals) and `cells.type_table` (dates and numbers), while a `report.Report`
collects faults and notes. These steps serve any `columns.Table`. `assembly` then checks a property as a whole.
"""

from .formats.files import SUFFIXES
from .frames import from_frames, to_frames, with_settings, with_tables
from .loading import load, read_files
from .parsing.headers import NOT_IN_FILE
from .preview import Preview, preview_files
from .property import Property
from .schema.tables import TABLES, tables_of
from .segments import as_of, match_segments, segment_rows
from .settings import Settings
from .writing import template, write_folder, write_workbook

__all__ = [
    "NOT_IN_FILE",
    "SUFFIXES",
    "TABLES",
    "Preview",
    "Property",
    "Settings",
    "as_of",
    "from_frames",
    "load",
    "match_segments",
    "preview_files",
    "read_files",
    "segment_rows",
    "tables_of",
    "template",
    "to_frames",
    "with_settings",
    "with_tables",
    "write_folder",
    "write_workbook",
]
