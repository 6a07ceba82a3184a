"""The reservations exports among a property's sheets, read as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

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
from .rows import as_books, has_id, last_activity

WHOLE_SHARE = 0.9  # of the longest export's rows: a shorter one with IDs may hold only changes
MOST_LONG_EXPORTS, LONG_ROWS = 3, 2000  # of those that pile up in a folder, only the latest files are read
UNREAD_CURE = "If it holds changes that no later file has, take a whole export. Then delete it."


@dataclass(frozen=True, eq=False)
class Export:
    rows: pd.DataFrame
    left_out_ids: tuple[str, ...]
    settings: Settings  # with what the export showed about how to read it
    notes: tuple[str, ...]
    unread: tuple[Sheet, ...] = ()
    files: Mapping[str, bool | None] = field(default_factory=dict)  # as `Property.export_files`


@dataclass(frozen=True)
class Remembered:
    """What a hotel's earlier exports left behind."""

    settings: Settings = field(default_factory=Settings)
    files: Mapping[str, bool | None] = field(default_factory=dict)  # the `export_files` of its last run from a folder


def read_new_exports(
    digests: Mapping[Sheet, str], settings: Settings, answers: Mapping[str, str], earlier: Remembered
) -> Export:
    """A file that an earlier run has entered would undo the changes since. With no new one, that run's are read."""
    wanted = [sheet for sheet, digest in digests.items() if digest not in earlier.files]
    if not wanted:  # one that could not be read is tried again, unless it is older than those of an earlier run
        recent = list(takewhile(lambda sheet: earlier.files[digests[sheet]] is not False, reversed(list(digests))))
        wanted = [sheet for sheet, digest in digests.items() if earlier.files[digest] or sheet in recent]
    wanted = wanted or list(digests)[-1:]
    export = read_exports(wanted, _remembering(settings, earlier.settings), answers)
    unread = [sheet for sheet in digests if sheet not in wanted and earlier.files[digests[sheet]] is None]
    notes = [f"{sheet.source} could not be read on an earlier run. {UNREAD_CURE}" for sheet in unread]
    if old := [sheet.source for sheet in digests if sheet not in (*wanted, *unread)]:
        notes.append(f"Not read again, after an earlier run: {listed(old)}.")
    files = {
        digest: None if sheet in (*unread, *export.unread) else sheet in wanted for sheet, digest in digests.items()
    }
    return replace(export, notes=(*export.notes, *notes), files=files)


def _remembering(settings: Settings, earlier: Settings) -> Settings:
    """`settings`, with what `earlier` knew about reading the export wherever they say nothing."""
    earlier = export_settings(earlier)
    values = {name: getattr(earlier, name) for name in EXPORT_SETTINGS if getattr(settings, name) is None}
    values |= {
        name: tuple((dict(getattr(earlier, name)) | dict(getattr(settings, name))).items())
        for name in ("columns", "meanings")
    }
    return replace(settings, **values)


def read_exports(sheets: Sequence[Sheet], settings: Settings, answers: Mapping[str, str] | None = None) -> Export:
    """The newest whole export, with the files of changes that it does not hold. `sheets` are in order of arrival."""
    most = max(len(sheet.cells) for sheet in sheets)
    large = [sheet for sheet in sheets if len(sheet.cells) >= max(WHOLE_SHARE * most, LONG_ROWS)]
    wanted = [sheet for sheet in sheets if sheet not in large[:-MOST_LONG_EXPORTS]]
    read: dict[Sheet, Export] = {}
    notes = []
    for sheet in sorted(wanted, key=lambda sheet: -len(sheet.cells)):  # a long one shows how to read a short one
        try:
            read[sheet] = _read(sheet, settings, answers)
            settings = read[sheet].settings
        except InputError as error:
            if sheet is sheets[-1]:
                raise
            notes.append(
                f"{sheet.source} could not be read, and was passed over: {error.faults[0].message} {UNREAD_CURE}"
            )
    used = first, *changes = _in_order({sheet: read[sheet].rows for sheet in wanted if sheet in read})
    rows, left_out = read[first].rows, set(read[first].left_out_ids)
    for export in (read[sheet] for sheet in changes):
        named = {*export.rows["id"].dropna(), *export.left_out_ids}
        rows = pd.concat([rows[~has_id(rows, pd.Series(list(named), dtype="str"))], export.rows])
        left_out = (left_out - named) | set(export.left_out_ids)
    if older := [sheet.source for sheet in sheets if sheet not in used and (sheet in read or sheet not in wanted)]:
        longest = max(used, key=lambda sheet: len(sheet.cells))
        notes.append(f"Passed over as older than {longest.source}: {listed(older)}. They can be deleted.")
    notes = [*(note for sheet in used[-2:] for note in read[sheet].notes), *notes]
    rows = as_books(rows) if changes else rows
    return Export(
        rows, tuple(sorted(left_out)), settings, tuple(notes), tuple(sheet for sheet in wanted if sheet not in read)
    )


def _in_order(exports: dict[Sheet, pd.DataFrame]) -> list[Sheet]:
    """Whole exports are dated by their contents. Changes may all be to old bookings, so their order counts too."""
    order, days = list(exports), {sheet: last_activity(rows) for sheet, rows in exports.items()}
    most = max(map(len, exports.values()))
    whole = [sheet for sheet, rows in exports.items() if len(rows) >= WHOLE_SHARE * most or _is_without_ids(rows)]
    first = max(reversed(whole), key=days.__getitem__)
    if len(exports) == 1 or _is_without_ids(exports[first]):
        return [first]
    later = [sheet for sheet in order if order.index(sheet) > order.index(first) or days[sheet] > days[first]]
    later = [sheet for sheet in later if sheet not in whole]
    # The longest file may itself be one day's changes, and then holds little of those before it.
    earlier = [sheet for sheet in order if sheet not in (first, *later) and not _holds(exports[first], exports[sheet])]
    return [*earlier, first, *later]


def _is_without_ids(rows: pd.DataFrame) -> bool:
    return len(rows) > 0 and bool(rows["id"].isna().all())


def _holds(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    return len(others) > 0 and has_id(others, rows["id"]).sum() >= WHOLE_SHARE * others["id"].count()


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
