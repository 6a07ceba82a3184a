"""A reservations export to clean rows. Only the mapped columns leave this module."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from ...errors import Question
from ...tables import NOT_IN_FILE, Settings
from ...tables.formats.files import read_sheets
from ...tables.parsing.cells import type_table
from ...tables.parsing.headers import RawTable, find_table
from ...tables.parsing.names import closest, did_you_mean, header_key
from ...tables.parsing.rows import data_rows
from ...tables.report import Report, listed, refusal
from ...tables.schema.columns import Table
from ...tables.schema.reservations import RESERVATIONS
from ...tables.settings_table import given_directly, updated
from .cleaning import clean
from .statuses import STATUS_PREFIX

NAME = RESERVATIONS.name
COLUMN_PREFIX = f"column.{NAME}."
# What a forecast needs, and each set of columns that can give it.
NEEDS = {
    "the arrival date": (("arrival",), ("arrival_year", "arrival_month", "arrival_day")),
    "the length of stay": (("departure",), ("nights",), ("week_nights", "weekend_nights")),
    "when it was booked": (("booked_on",), ("lead_time",)),
    "the price": (("rate",), ("total",)),
}


@dataclass(frozen=True, eq=False)
class Reservations:
    """`rows` is indexed by the export's row numbers, and has these columns:

    booked_on, arrival, cancelled_on (missing unless it was cancelled or did not show)
    nights, rooms, rate (per room and night; 0 if it was free or not given), segment, room_type
    undated     the export gave no cancellation date, so `cancelled_on` is an estimate
    """

    rows: pd.DataFrame
    matched: Mapping[str, str]  # column -> the export's header
    notes: tuple[str, ...]


def find_columns(file: str, data: bytes, settings: Settings) -> RawTable:
    """The export with its headers matched. `settings` holds the user's mapping, if any."""
    raw = best_sheet(file, data, RESERVATIONS, settings)
    # "Room" is a room's number, and no slip for "rooms".
    return raw if "rooms" in raw.positions else replace(raw, mapping={**raw.mapping, "rooms": NOT_IN_FILE})


def best_sheet(file: str, data: bytes, table: Table, settings: Settings) -> RawTable:
    sheets = read_sheets(file, data, [table], settings)
    found = [raw for sheet in sheets if (raw := find_table(sheet, table, settings.mapping(table.name))).titles]
    if not found:
        raise refusal(file, "The file is empty.", "Export it again, with a header and at least one row.")
    return max(found, key=lambda raw: (len(raw.positions), len(raw.cells)))


def reading_settings(settings: Settings) -> Settings:
    """Of a property's settings, only what it remembers about reading its reservations."""
    columns = tuple(pair for pair in settings.columns if pair[0].startswith(f"{NAME}."))
    return Settings(date_order=settings.date_order, decimal_mark=settings.decimal_mark, columns=columns)


def with_answers(settings: Settings, answers: Mapping[str, str]) -> Settings:
    """`answers` are keyed as a fault's `Question.setting` is. Those about status words are not settings."""
    report = Report()
    given = given_directly({key: text for key, text in answers.items() if not key.startswith(STATUS_PREFIX)}, report)
    settings = updated(settings, given, report)
    report.raise_faults()
    return settings


def read_reservations(
    file: str, data: bytes, answers: Mapping[str, str] | None = None, settings: Settings | None = None
) -> Reservations:
    """Raises InputError with every fault. `settings` may remember a mapping, and `answers` come before it."""
    answers = answers or {}
    settings, report = with_answers(settings or Settings(), answers), Report()
    raw = find_columns(file, data, settings)
    _check_mapping(raw, answers, report)
    report.raise_faults()
    frame = data_rows(raw, report)
    if frame is not None:
        frame = type_table(RESERVATIONS, frame, settings, report, raw.sheet.plain_numbers)
        frame = clean(frame[list(raw.positions)], answers, report)
    report.raise_faults()
    if frame is None or frame.empty:
        raise refusal(file, "It has no reservations with an arrival and a night.", "Check the export and the mapping.")
    if "staydate" in map(header_key, raw.unused):
        report.note(NAME, "The export has a stay date. If it has a row for each night, stays are counted many times.")
    # Unused columns are the rule here, and the mapping is shown instead.
    notes = tuple(text for _, text in report.notes if not text.startswith("Columns that were not used"))
    return Reservations(frame, raw.matched, notes)


def _check_mapping(raw: RawTable, answers: Mapping[str, str], report: Report) -> None:
    headers = {header_key(header) for header in (*raw.headers, NOT_IN_FILE)}
    for key, header in answers.items():
        if key.startswith(COLUMN_PREFIX) and header_key(header) not in headers:
            cure = f"{did_you_mean(closest(header, raw.headers))}The headers are {listed(raw.headers, 40)}."
            report.fault(NAME, "The file has no such header.", cure, None, key.removeprefix(COLUMN_PREFIX), header)
    report.raise_faults()
    for need, ways in NEEDS.items():
        if not any(set(way) <= {*raw.positions, *raw.rivals} for way in ways):
            cure = f"Map {', or '.join(' + '.join(way) for way in ways)}. Not yet used: {listed(raw.unused, 40)}."
            question = Question(COLUMN_PREFIX + ways[0][0])
            report.fault(NAME, f"No column gives {need}.", cure, question=question)
