"""The approved card as files: a workbook, flat CSVs, and the channels' formats.

release = open_release(run, draft=False, changes_only=False, since=None, first=None, last=None)
file = FORMATS[name].export(release)
save(file.write(), path)
"""

from .channels import PAIR, id_rows
from .files import save
from .flat import csv_bytes
from .formats import FORMATS, ExportFile, Format
from .release import DRAFT, NothingApproved, Release, days_release, open_release

__all__ = [
    "DRAFT",
    "FORMATS",
    "PAIR",
    "ExportFile",
    "Format",
    "NothingApproved",
    "Release",
    "csv_bytes",
    "days_release",
    "id_rows",
    "open_release",
    "save",
]
