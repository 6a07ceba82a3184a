"""A reservations export to clean rows. Only the mapped columns leave this module."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from ..formats.files import read_sheets
from ..formats.sheet import Sheet
from ..parsing.ambiguity import distinct, matching, texts_of
from ..parsing.cells import ERROR_CELL, NOTHING, type_table
from ..parsing.names import tidy
from ..parsing.rows import data_rows
from ..report import Report, cell_text, refusal
from ..schema.reservations import RESERVATIONS
from ..settings import Settings
from ..settings_table import given_directly, updated
from .cleaning import clean
from .columns import ALL_HEADERS, COLUMN_PREFIX, Columns, check_mapping, match_columns, unmet_needs
from .contents import NO_DATE, NOT_AN_ID, proven_date_order
from .context import NAME, Context
from .selection import own_rows
from .summary import Summary, summarise

NO_STAYS = "It has no reservations with an arrival and a night.", "Check the export and the mapping."
LABELS = ("id", "room_type", "room_number", "hotel", "currency", "line_type")  # read as text here, of any length
OTHER_DATES = ("modified_on", "stay_date")
STAY_DATES = ("arrival", "departure", "booked_on")  # a few impossible ones cost their rows, and not the file
EXPORT_SETTINGS = ("date_order", "decimal_mark", "encoding", "export_hotel", "repeated_ids", "room_lists", "meanings")


@dataclass(frozen=True, eq=False)
class Reservations:
    """`rows` has a row for each stay in rooms of one type, with these columns:

    id          the reservation's, as text; missing if the export has none
    line        from 1 within an ID, in order of arrival and room type; 1 where there is no ID
    row         its first row in the export
    booked_on, arrival, cancelled_on (missing unless it was cancelled or did not show)
    nights, rooms, rate (per room and night; 0 if it was free or not given), segment, room_type
    undated     the export gave no cancellation date, so `cancelled_on` is an estimate
    """

    rows: pd.DataFrame
    matched: Mapping[str, str]  # column -> the export's header
    notes: tuple[str, ...]
    settings: Settings  # with the answers, and what this export showed: read the next, smaller one with these
    left_out_ids: tuple[str, ...]  # in the export, but with no stay in `rows`: waitlisted, deleted or impossible

    @property
    def summary(self) -> Summary:
        return summarise(self.rows)


def export_settings(settings: Settings) -> Settings:
    """Of a property's settings, only what it remembers about reading its reservations."""
    columns = tuple(pair for pair in settings.columns if pair[0].startswith(f"{NAME}."))
    return Settings(columns=columns, **{name: getattr(settings, name) for name in EXPORT_SETTINGS})


def with_answers(settings: Settings, answers: Mapping[str, str]) -> Settings:
    """`answers` are keyed as a fault's `Question.setting` is."""
    report = Report()
    settings = updated(settings, given_directly(answers, report), report)
    report.raise_faults()
    return settings


def read_reservations(
    file: str, data: bytes, answers: Mapping[str, str] | None = None, settings: Settings | None = None
) -> Reservations:
    """Raises InputError with every fault. `settings` may remember earlier answers, and `answers` come before it."""
    settings = with_answers(settings or Settings(), answers or {})
    found = reservations_in(file, read_sheets(file, data, [ALL_HEADERS], settings), settings, answers)
    if found.rows.empty:
        raise refusal(file, *NO_STAYS)
    return found


def reservations_in(
    file: str, sheets: list[Sheet], settings: Settings, answers: Mapping[str, str] | None = None
) -> Reservations:
    """As `read_reservations`, for a file that has been opened. `settings` already holds the answers.

    `rows` is empty if an export with IDs only deletes reservations, or has no changes at all.
    """
    columns, report = _best_sheet(file, sheets, settings), Report()
    check_mapping(columns, answers or {}, report)
    raw = columns.raw
    cells = data_rows(raw, report, private=True)
    report.raise_faults()
    assert cells is not None
    context = Context(settings, raw.matched, report)
    cells = own_rows(cells.assign(**{name: _labels(cells[name]) for name in LABELS if name in cells}), context)
    typed = _typed(cells, raw.sheet, context)
    rows = clean(typed, context) if len(typed) else typed
    report.raise_faults()
    if rows.empty:
        if "id" not in typed or (len(typed) and typed["id"].isna().all()):
            raise refusal(file, *NO_STAYS)
        rows = pd.DataFrame({"row": [], "id": [], "rate": []})

    inferred = {COLUMN_PREFIX + column: header for column, header in columns.inferred.items()}
    texts = cells.filter(STAY_DATES).select_dtypes("str")
    if settings.date_order is None and (order := proven_date_order([texts[name] for name in texts])):
        inferred["date_order"] = order
    settings = with_answers(settings, inferred | context.inferred)
    lost = typed["id"].drop(rows["row"].unique()).dropna() if "id" in typed else pd.Series()
    lost = lost[~lost.astype(object).isin(rows["id"].astype(object))] if len(lost) else lost
    notes = tuple(text for _, text in report.notes)
    return Reservations(rows, context.headers, notes, settings, tuple(lost.unique()))


def _best_sheet(file: str, sheets: list[Sheet], settings: Settings) -> Columns:
    found = [columns for sheet in sheets if (columns := match_columns(sheet, settings)).raw.titles]
    if not found:
        raise refusal(file, "The file is empty.", "Export it again, with a header and at least one row.")
    return max(found, key=lambda it: (-len(unmet_needs(it.raw.positions)), len(it.raw.positions), len(it.raw.cells)))


def _labels(cells: pd.Series) -> pd.Series:
    if cells.name == "id":  # nearly all are distinct, so they are not tidied one by one
        text = cells if isinstance(cells.dtype, pd.StringDtype) else cells.astype(object).map(cell_text)
        text = text.astype("str").str.strip().str.removeprefix("'")
        text = text.mask(matching(text, f"|0|{NOT_AN_ID}|{ERROR_CELL}|{NOTHING}"))
        # A spreadsheet may have written 5000 as 5,000 or 5000.0.
        grouped = matching(text, "[1-9][0-9]{0,2}(?:[,. \u00a0\u202f][0-9]{3})+")
        text = text.mask(grouped, text[grouped].str.replace(r"\D", "", regex=True))
        return text.str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
    codes, values = distinct(cells)
    names = pd.Series([tidy(cell_text(value).replace("\n", ", ")) for value in values.tolist()], dtype="str")
    return pd.Series(names.mask(names.isin(["", "NULL"])).array.take(codes), cells.index, name=cells.name)


def _typed(cells: pd.DataFrame, sheet: Sheet, context: Context) -> pd.DataFrame:
    """The mapped columns, with dates and numbers parsed."""
    report = context.report
    if "room_type" in cells:
        broken = matching(cells["room_type"], ERROR_CELL)
        report.cells(NAME, cells["room_type"], broken, "The cell holds a spreadsheet error.", "Type the room type.")
    columns = tuple(column for column in RESERVATIONS.columns if column.name in cells and column.name not in LABELS)
    for name in (column.name for column in columns if column.type == "date"):
        if cells[name].dtype == object or isinstance(cells[name].dtype, pd.StringDtype):
            cells = cells.assign(**{name: cells[name].mask(matching(texts_of(cells[name]), NO_DATE))})
    table = replace(RESERVATIONS, columns=columns)
    typed = type_table(table, cells, context.settings, report, sheet.plain_numbers, (*STAY_DATES, *OTHER_DATES))
    # Words where a figure should be may be a guest's name, in a row whose cells have shifted.
    report.faults = [
        fault if re.search(r"[\d#]", fault.value or "") else replace(fault, value=None) for fault in report.faults
    ]
    report.raise_faults()
    if "modified_on" in typed:  # versions from one day are told apart by their times
        time = cells["modified_on"].astype("str").str.extract(r"(?i)(\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])m)?")
        hours, minutes, seconds = (time[part].astype(float).fillna(0) for part in range(3))
        hours = hours.where(time[3].isna(), hours % 12 + 12 * time[3].isin(["p", "P"]))
        typed["modified_on"] += pd.to_timedelta((hours * 60 + minutes) * 60 + seconds, unit="s")
    return typed.join(cells.filter(LABELS))
