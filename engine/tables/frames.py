"""Data frames to a checked property, and back."""

from collections.abc import Mapping

import pandas as pd
from pandas.api.types import is_integer_dtype

from ..kinds import HOTEL, KINDS
from .books.exports import read_exports
from .formats.sheet import Sheet
from .importing.assembly import assemble, given_in_sheet
from .parsing.headers import unmistakable_headers
from .parsing.names import closest, did_you_mean
from .property import Property
from .report import Report
from .schema.tables import TABLES, tables_of
from .settings import Settings
from .settings_table import completed, given_directly, settings_frame, updated


def from_frames(frames: Mapping[str, pd.DataFrame], name: str = "Property") -> Property:
    """A property from typed or text frames, keyed by table. `name` applies unless `settings` gives one."""
    return _from_frames(frames, Settings(name=name), None)


def with_tables(prop: Property, **frames: pd.DataFrame) -> Property:
    """A new, checked property with these tables replaced. An empty frame removes an optional table."""
    return _from_frames(frames, Settings(name=prop.settings.name) if "settings" in frames else prop.settings, prop)


def with_settings(prop: Property, **values: object) -> Property:
    """A new, checked property with these settings, typed or as text. None restores a default."""
    report = Report()
    given = given_directly(values, report)
    return assemble(prop.kind, {}, completed(updated(prop.settings, given, report), given, report), report, prop)


def to_frames(prop: Property) -> dict[str, pd.DataFrame]:
    """Every table, `settings` included, in the form that `from_frames` takes."""
    tables = {name: frame.copy(deep=False) for name, frame in prop.tables.items()}
    return {**tables, "settings": settings_frame(prop.settings)}


def _from_frames(frames: Mapping[str, pd.DataFrame], settings: Settings, base: Property | None) -> Property:
    report = Report()
    kind = max((HOTEL, *KINDS.values()), key=lambda kind: len(frames.keys() & TABLES[kind.name].keys()))
    kind = base.kind if base else kind
    tables = tables_of(kind)
    for name in frames:
        if name not in tables:
            cure = f"{did_you_mean(closest(name, tables))}The tables are {', '.join(tables)}."
            report.fault(name, "There is no such table.", cure)
    if "settings" in frames:
        given = given_in_sheet(_sheet(frames["settings"], list(map(str, frames["settings"]))), Settings(), report)
        settings = completed(updated(settings, given, report), given, report)
    sheets = {}
    for name in frames.keys() & tables.keys():
        # A frame's own column names mean what they say, whatever mapping the property remembers for its files.
        headers = unmistakable_headers(tables[name], list(map(str, frames[name])), settings.mapping(name))
        sheets[name] = _sheet(frames[name], headers)
    export = None
    if (sheet := sheets.pop("reservations", None)) and len(sheet.cells) and not len(frames.get("forecast", ())):
        export = read_exports([sheet], settings)
        settings = export.settings
    elif base and base.needs_forecast and not len(frames.get("forecast", ())):
        sheets.pop("forecast", None)
    return assemble(kind, sheets, settings, report, base, export)


def _sheet(frame: pd.DataFrame, headers: list[str]) -> Sheet:
    """Row numbers are kept if the index can be that; otherwise rows count from 2, as below a header."""
    index = frame.index
    numbered = len(index) and is_integer_dtype(index) and not index.hasnans and index.is_unique and index.min() >= 2
    cells = frame.set_axis(range(frame.shape[1]), axis=1)
    cells = cells if numbered else cells.set_axis(range(2, len(frame) + 2))
    blank = cells
    for position in cells:
        blank = blank[blank[position].isna() | (blank[position] == "")]
    cells = cells.drop(blank.index) if len(blank) else cells  # an editor's unused last row
    return Sheet("", "", cells, header=tuple(headers) if len(frame) else (), plain_numbers=True)
