"""The reservations exports among a property's sheets, read as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ...errors import InputError
from ..formats.sheet import Sheet
from ..parsing.cells import type_table
from ..parsing.headers import find_table
from ..parsing.rows import data_rows
from ..report import Report, listed
from ..reservations.reader import EXPORT_SETTINGS, export_settings, reservations_in
from ..reservations.summary import summarise
from ..schema.reservations import BOOKS
from ..settings import Settings
from .rows import as_books, last_activity

WHOLE_SHARE = 0.9  # of the longest export's rows: a shorter one with IDs may hold only changes
MOST_WHOLE_EXPORTS = 3  # of those that pile up in a folder, only the latest files are read


@dataclass(frozen=True, eq=False)
class Export:
    rows: pd.DataFrame
    left_out_ids: tuple[str, ...]
    settings: Settings  # with what the export showed about how to read it
    notes: tuple[str, ...]


def remembering(settings: Settings, earlier: Settings) -> Settings:
    """`settings`, with what `earlier` knew about reading the export wherever they say nothing."""
    earlier = export_settings(earlier)
    values = {name: getattr(earlier, name) for name in EXPORT_SETTINGS if getattr(settings, name) is None}
    values |= {
        name: tuple((dict(getattr(earlier, name)) | dict(getattr(settings, name))).items())
        for name in ("columns", "meanings")
    }
    return replace(settings, **values)


def read_exports(sheets: Sequence[Sheet], settings: Settings, answers: Mapping[str, str] | None = None) -> Export:
    """The newest whole export, with the later ones that hold only changes. `sheets` are in order of arrival."""
    most = max(len(sheet.cells) for sheet in sheets)
    large = [sheet for sheet in sheets if len(sheet.cells) >= WHOLE_SHARE * most]
    wanted = [sheet for sheet in sheets if sheet not in large[:-MOST_WHOLE_EXPORTS]]
    read: dict[Sheet, Export] = {}
    notes = []
    for sheet in sorted(wanted, key=lambda sheet: -len(sheet.cells)):  # a long one shows how to read a short one
        try:
            read[sheet] = _read(sheet, settings, answers)
            settings = read[sheet].settings
        except InputError as error:
            if sheet is sheets[-1]:
                raise
            notes.append(f"{sheet.source} could not be read, and was passed over: {error.faults[0].message}")
    first, *changes = _newest({sheet: read[sheet].rows for sheet in wanted if sheet in read})
    rows, left_out = read[first].rows, set(read[first].left_out_ids)
    for export in (read[sheet] for sheet in changes):
        named = {*export.rows["id"].dropna(), *export.left_out_ids}
        rows = pd.concat([rows[~rows["id"].astype(object).isin(named)], export.rows])
        left_out = (left_out - named) | set(export.left_out_ids)
    used = [first, *changes]
    if older := [sheet.source for sheet in sheets if sheet not in used and (sheet in read or sheet not in wanted)]:
        notes.append(f"Passed over as older than {first.source}: {listed(older)}. They can be deleted.")
    notes = [*(note for sheet in used[-2:] for note in read[sheet].notes), *notes]
    rows = as_books(rows) if changes else rows
    return Export(rows, tuple(sorted(left_out)), settings, tuple(notes))


def _newest(exports: dict[Sheet, pd.DataFrame]) -> list[Sheet]:
    """Whole exports are dated by their contents. Changes may all be to old bookings, so their order counts too."""
    order, days = list(exports), {sheet: last_activity(rows) for sheet, rows in exports.items()}
    most = max(map(len, exports.values()))
    whole = [
        sheet
        for sheet, rows in exports.items()
        if len(rows) >= WHOLE_SHARE * most or (len(rows) and rows["id"].isna().all())
    ]
    first = max(reversed(whole), key=days.__getitem__)
    later = [sheet for sheet in order if order.index(sheet) > order.index(first) or days[sheet] > days[first]]
    return [first, *(sheet for sheet in later if sheet not in whole and exports[first]["id"].notna().any())]


def _read(sheet: Sheet, settings: Settings, answers: Mapping[str, str] | None) -> Export:
    raw = find_table(sheet, BOOKS, {})
    if raw.missing or not {"undated", "replaced_on"} & set(raw.positions):
        found = reservations_in(sheet.source, [sheet], settings, answers)
        rows = as_books(found.rows.assign(rate=found.rows["rate"].round(4)))
        summary = [f"{sheet.source}: {summarise(found.rows)}".removeprefix(": ")] if len(rows) else []
        return Export(rows, found.left_out_ids, found.settings, (*summary, *found.notes))
    # The books as Rackrate writes them, versions and all.
    report = Report()
    cells = data_rows(raw, report, private=True)
    typed = None if cells is None else type_table(BOOKS, cells, settings, report, sheet.plain_numbers)
    report.raise_faults()
    return Export(as_books(typed), (), settings, ())
