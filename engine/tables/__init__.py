"""Files to checked, typed tables, and back.

A file passes through `formats` (bytes to grids) and `parsing` (headers, rows, dates and numbers), while a
`report.Report` collects faults and notes. These steps serve any table in `schema`. `importing` decides which sheet
holds which table, and runs the `checks` on the property as a whole.
"""

from .countries import country_names
from .formats.files import SUFFIXES
from .formats.limits import MEGABYTE, MOST_BYTES
from .frames import from_frames, to_frames, with_settings, with_tables
from .importing.loading import load, read_files
from .importing.preview import Preview, preview_files
from .parsing.headers import NOT_IN_FILE
from .parsing.names import name_key
from .property import Property
from .schema.columns import Column, Table
from .schema.reservations import RESERVATIONS
from .schema.tables import LONGEST_STAY, TABLES, tables_of
from .segments import as_of, match_segments, segment_rows
from .settings import Settings
from .writing import MOST_SHEET_ROWS, template, write_folder, write_workbook

__all__ = [
    "LONGEST_STAY",
    "MEGABYTE",
    "MOST_BYTES",
    "MOST_SHEET_ROWS",
    "NOT_IN_FILE",
    "RESERVATIONS",
    "SUFFIXES",
    "TABLES",
    "Column",
    "Preview",
    "Property",
    "Settings",
    "Table",
    "as_of",
    "country_names",
    "from_frames",
    "load",
    "match_segments",
    "name_key",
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
