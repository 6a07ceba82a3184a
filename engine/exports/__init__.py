"""The approved card as files: a workbook, a flat CSV, and the channels' formats.

release = open_release(run, draft=False, changes_only=False, since=None)
file = FORMATS[name].export(release)
save(file.write(), path)
"""

from .files import save
from .formats import FORMATS, ExportFile, Format
from .release import NothingApproved, Release, open_release

__all__ = ["FORMATS", "ExportFile", "Format", "NothingApproved", "Release", "open_release", "save"]
