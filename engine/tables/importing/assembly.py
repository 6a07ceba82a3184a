"""Sheets and frames to a checked property."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

from ...kinds import Kind
from ...notes import Note
from ..books.exports import Export
from ..checks.consistency import check
from ..checks.spellings import unify_names
from ..formats.sheet import Sheet
from ..parsing.cells import type_table
from ..parsing.headers import RawTable, find_table
from ..parsing.rate_shop import read_rate_shop
from ..parsing.rows import data_rows
from ..parsing.wide import read_wide, wide_layout
from ..property import Property
from ..report import Report
from ..schema.columns import Table
from ..schema.reservations import BOOKS
from ..schema.tables import SETTINGS, TABLES
from ..settings import Settings
from ..settings_table import Given, given_in_rows

FILES = "files"  # where a note about reading belongs to no table


def given_in_sheet(sheet: Sheet, settings: Settings, report: Report) -> Given:
    raw = find_table(sheet, SETTINGS, settings.mapping("settings"))
    if not raw.titles:
        if _is_empty_file(raw):
            report.fault("settings", *_emptiness(raw))
        return {}
    if "setting" in raw.positions and "value" not in raw.positions:
        report.fault("settings", "This required column is missing.", "Add it.", raw.header_row, "value")
        return {}
    frame = data_rows(raw, report)
    return {} if frame is None else given_in_rows(frame, report)


def assemble(
    kind: Kind,
    sheets: Mapping[str, Sheet],
    settings: Settings,
    report: Report,
    base: Property | None = None,
    export: Export | None = None,
) -> Property:
    """Type these sheets, take the other tables from `base`, and check the whole. Raises every fault in `report`.

    An `export` takes the place of the forecast and of the reservations.
    """
    tables: dict[str, pd.DataFrame] = {}
    books = export.rows if export else base.tables.get(BOOKS.name) if base else None
    for name, table in TABLES[kind.name].items():
        frame = None
        if export and name in ("forecast", BOOKS.name):
            frame = books if name == BOOKS.name else None
        elif name in sheets:
            raw = find_table(sheets[name], table, settings.mapping(name))
            if raw.titles or table.required or _is_empty_file(raw):
                frame = _typed(raw, _stays(tables.get("forecast"), books), settings, report)
                if frame is None:
                    report.partial.add(name)
        elif base:
            frame = base.tables[name]
        elif table.required and name not in report.partial:
            needed = ", ".join(column.name for column in table.columns if column.required)
            cure = f"Add a file or a sheet named {name}, with at least these columns: {needed}."
            report.fault(name, "This table is missing.", cure)
            report.partial.add(name)
        tables[name] = _no_rows(table).copy(deep=False) if frame is None else frame

    if base and base.needs_forecast and len(tables["forecast"]):
        tables[BOOKS.name] = _no_rows(BOOKS).copy(deep=False)
        if "capacity" not in sheets:
            message = "This hotel is forecast from its reservations, which also give its rooms on the books."
            report.fault("forecast", message, "To use your own forecast, give capacity with `booked` along with it.")
    left_out = export.left_out_ids if export else base.left_out_ids if base else ()
    derived = base.derived if base and not export else {}
    files = export.files if export else base.export_files if base else {}
    prop = Property(kind, unify_names(kind, tables), settings, (), left_out, derived, files)
    check(prop, report)
    report.raise_faults()

    # A note about how a table was read lasts as long as that table does.
    untouched = {*tables, "settings", FILES} - set(sheets) - ({"forecast", BOOKS.name} if export else set())
    notes = [note for note in base.typed_notes if note.subject in untouched] if base else []
    notes += [Note("input", table, f"{table}: {text}" if table else text) for table, text in report.notes]
    notes += [Note("input", BOOKS.name, text) for text in export.notes] if export else []
    tables = {
        name: frame if frame.index.is_unique else frame.set_axis(range(2, len(frame) + 2))
        for name, frame in prop.tables.items()
    }
    return replace(prop, tables=tables, typed_notes=tuple(dict.fromkeys(notes)))


def _stays(forecast: pd.DataFrame | None, books: pd.DataFrame | None) -> pd.DataFrame | None:
    """The table that names the room types."""
    return books if forecast is not None and forecast.empty and books is not None and len(books) else forecast


@cache
def _no_rows(table: Table) -> pd.DataFrame:
    return type_table(table, pd.DataFrame(index=range(0)), Settings(), Report())


def _is_empty_file(raw: RawTable) -> bool:
    """A failed export leaves one, and to take it for "no rows" would change the plan unnoticed."""
    return raw.sheet.widths is not None and not raw.titles


def _emptiness(raw: RawTable) -> tuple[str, str]:
    return "The table is empty.", "Fill it in or export it again" + ("." if raw.table.required else ", or delete it.")


def _typed(raw: RawTable, forecast: pd.DataFrame | None, settings: Settings, report: Report) -> pd.DataFrame | None:
    if not raw.titles:
        report.fault(raw.table.name, *_emptiness(raw))
        return None
    if raw.table.name == "competitors":
        return read_rate_shop(raw, settings, report)
    if forecast is not None and raw.table.name == "capacity":
        if forecast.empty and raw.missing and len(raw.unused) > 1:
            return None  # these may be room types, which only a readable forecast can tell
        if layout := wide_layout(raw, forecast["room_type"].unique()):
            return read_wide(raw, layout, settings, report)
    frame = data_rows(raw, report)
    return None if frame is None else type_table(raw.table, frame, settings, report, raw.sheet.plain_numbers)
