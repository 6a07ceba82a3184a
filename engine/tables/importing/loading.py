"""Files, from a folder or an upload, to a checked property."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import InputError, Question
from ...kinds import KINDS, Kind
from ..books.exports import Remembered, read_new_exports
from ..books.updates import entered
from ..formats.files import SUFFIXES, read_bytes, read_sheets
from ..formats.sheet import Sheet
from ..parsing.names import header_key, near_miss, tidy
from ..property import Property
from ..report import Report, listed, refusal
from ..reservations.columns import ALL_HEADERS
from ..schema.reservations import BOOKS
from ..schema.tables import SETTINGS, TABLES, tables_of
from ..settings import Settings
from ..settings_table import PAIRS, READING, completed, given_directly, updated
from .assembly import FILES, assemble, given_in_sheet
from .recognition import Claim, Evidence, has_rows, is_complete, recognise, stem

EVERY_TABLE = [table for kind in KINDS.values() for table in tables_of(kind).values()]
TABLE_NAMES = {
    spelling for table in EVERY_TABLE if table is not BOOKS for spelling in (table.name, table.label, *table.synonyms)
}


@dataclass(frozen=True)
class Opened:
    """Files that are split into sheets and recognised, but not yet typed."""

    kind: Kind
    sheets: list[Sheet]
    claims: dict[str, list[Claim]]
    settings: Settings
    report: Report


def load(path: str | Path) -> Property:
    """The property in a folder of files, or in one workbook. Raises InputError with every fault found."""
    return read_gathered(*gather(path))


def read_gathered(
    files: Mapping[str, bytes], name: str, skipped: list[str], remembered: Mapping[str, Remembered] | None = None
) -> Property:
    """`remembered` has, by the name of a hotel, what its earlier exports left behind."""
    return _read(files, {}, None, name, skipped, remembered)


def gather(path: str | Path) -> tuple[dict[str, bytes], str, list[str]]:
    """All that `load` takes from the disk: the files, the default name, and the names of the files passed over."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return {path.name: read_bytes(path)}, stem(path.name), []
    try:
        found = sorted(file for file in path.iterdir() if file.suffix.lower() in SUFFIXES and file.is_file())
    except OSError as error:
        raise refusal(str(path), f"It cannot be opened: {error.strerror}.", "Check its permissions.") from None
    found = [file for file in found if not file.name.startswith((".", "~$"))]  # editors' lock files
    if not found:
        raise refusal(str(path), "The folder has no tables.", "Add files such as forecast.csv and capacity.csv.")

    # Once the required tables are there by name, other files are none of ours: results, notes, old copies.
    named = [file for file in found if near_miss(stem(file.name), TABLE_NAMES)]
    keys = {header_key(stem(file.name)) for file in named}
    chosen = named if any(is_complete(kind, keys) for kind in KINDS.values()) else found
    skipped = [file.name for file in found if file not in chosen]
    if chosen is found:  # of several exports, the one that came last may matter
        chosen.sort(key=lambda file: 0 if file in named else file.stat().st_mtime_ns)
    return {file.name: read_bytes(file) for file in chosen}, path.name, skipped


def read_files(
    files: Mapping[str, bytes], settings: Mapping[str, object] | None = None, base: Property | None = None
) -> Property:
    """The property in uploaded files. `settings` are answers and mappings, which it then remembers.

    With `base`, the files replace only the tables that they hold, and an export is entered in its books.
    """
    return _read(files, settings or {}, base)


def open_files(
    files: Mapping[str, bytes], answers: Mapping[str, object], base: Property | None, name: str = ""
) -> Opened:
    report = Report()
    given = given_directly(answers, report)
    known = updated(base.settings if base else Settings(), given, report)
    read = {file: _sheets(file, data, known) for file, data in files.items()}

    def openable() -> list[Sheet]:
        return [sheet for sheets in read.values() if isinstance(sheets, list) for sheet in sheets]

    # The settings may say how to read the other files, and their own file too.
    own = [file for file in files if header_key(stem(file)) == "settings" and isinstance(read[file], InputError)]
    unsure = [
        sheets
        for file in own
        if isinstance(sheets := _sheets(file, files[file], replace(known, encoding="latin-1")), list)
    ]
    if sheet := _settings_sheet([*openable(), *(sheet for sheets in unsure for sheet in sheets)], known):
        first_look = updated(known, {**given_in_sheet(sheet, known, Report()), **given}, Report())
        if (first_look.encoding, first_look.columns) != (known.encoding, known.columns):
            read |= {
                file: _sheets(file, files[file], first_look)
                for file, sheets in read.items()
                if isinstance(sheets, InputError) or any(sheet.widths is not None for sheet in sheets)
            }

    settings = base.settings if base else Settings(name=tidy(name or _workbook_name(openable()))[:200] or Settings.name)
    sheet = _settings_sheet(openable(), known)
    if sheet:
        kept = {field: getattr(settings, field) for field in ("name", *READING, *PAIRS.values())}
        settings, given = Settings(**kept), {**given_in_sheet(sheet, known, report), **given}
    settings = completed(updated(settings, given, report, not sheet or sheet.plain_numbers), given, report)

    kind, claims = recognise(openable(), settings)
    if base and kind != base.kind and claims.get(kind.demand_table, [(0,)])[0][0] < Evidence.FILE_NAME:
        kind, claims = recognise(openable(), settings, base.kind)
    for error in read.values():
        if isinstance(error, InputError):
            report.faults += error.faults
            report.partial |= {table.name for table in EVERY_TABLE} - set(claims)
    return Opened(kind, openable(), claims, settings, report)


def _read(
    files: Mapping[str, bytes],
    answers: Mapping[str, object],
    base: Property | None,
    name: str = "",
    skipped: list[str] | None = None,
    remembered: Mapping[str, Remembered] | None = None,
) -> Property:
    opened = open_files(files, answers, base, name)
    kind, report = opened.kind, opened.report
    if base and kind != base.kind:
        message = f"These are {kind.name} tables, and the property has {base.kind.name} tables."
        raise refusal(kind.demand_table, message, "Load them as a new property.")
    exports = [sheet for _, sheet in opened.claims.get(BOOKS.name, [])]
    for table, ((evidence, sheet), *others) in opened.claims.items():
        if others and table != BOOKS.name:
            sources = [sheet.source, *(other.source for _, other in others)]
            cure = f"Remove or rename all but one, or set source.{table} to the right one."
            report.fault(table, f"It could be any of {listed(sources)}.", cure, question=_which(table, sources))
        elif evidence < Evidence.FILE_NAME:
            report.note(table, f"Read from {sheet.source}.")

    sheets = {table: claims[0][1] for table, claims in opened.claims.items()}
    claimed = {sheet for claims in opened.claims.values() for _, sheet in claims}
    spare = [sheet for sheet in opened.sheets if sheet not in claimed and not sheet.cells.empty]
    own_names = [*(sheet.name or stem(sheet.file) for sheet in spare if has_rows(sheet)), *map(stem, skipped or [])]
    if BOOKS.name in map(header_key, own_names):
        report.note(
            FILES, "The reservations are not used, because there is a forecast table. Take that away to use them."
        )
    unused = [sheet.source for sheet in spare if has_rows(sheet) or header_key(sheet.name) != BOOKS.name]
    if base and files and not sheets and not report.faults:
        cure = f"Name the file or sheet after its table: {', '.join(tables_of(kind))}."
        raise refusal(", ".join(files), "No table was recognised.", cure)
    required = [table for table, described in TABLES[kind.name].items() if described.required]
    required = [BOOKS.name, "capacity"] if exports else required
    candidates = unused + [sheet.source for table, sheet in sheets.items() if table not in (*required, "settings")]
    for table in required:
        if candidates and not (base or table in sheets or table in report.partial):
            cure = (
                f"Add a file or a sheet named {table}. If it is among {listed(candidates)}, set source.{table} to that."
            )
            report.fault(table, "This table is missing.", cure, question=_which(table, candidates))
            report.partial.add(table)
    if unread := unused + (skipped or []):
        report.note(FILES, f"Not read, because they are not named after a table: {listed(unread)}.")
    if not exports:
        return assemble(kind, sheets, opened.settings, report, base)

    earlier = Remembered(base.settings) if base else (remembered or {}).get(opened.settings.name, Remembered())
    digests = {sheet: hashlib.sha256(files[sheet.file] + sheet.name.encode()).hexdigest() for sheet in exports}
    try:
        export = read_new_exports(digests, opened.settings, {k: str(v) for k, v in answers.items() if v}, earlier)
    except InputError as error:
        report.faults += error.faults
        report.raise_faults()
    settings = export.settings
    if base is None:
        return assemble(kind, sheets, settings, report, None, export)
    # The date of the last export does not hold for this one, and a demo's made-up books are not continued.
    day = settings.as_of if "as_of" in answers or settings.as_of != base.settings.as_of else None
    prop = assemble(kind, sheets, replace(settings, as_of=day, roll_dates=False), report, base, export)
    return entered(prop, base.tables[BOOKS.name].head(0) if base.settings.roll_dates else base.tables[BOOKS.name])


def _which(table: str, sources: list[str]) -> Question:
    return Question(f"source.{table}", tuple((source, source) for source in sources))


def _sheets(file: str, data: bytes, settings: Settings) -> list[Sheet] | InputError:
    try:
        return read_sheets(file, data, [*EVERY_TABLE, ALL_HEADERS], settings)
    except InputError as error:
        return InputError(error.faults)  # without its traceback, which would hold the file's contents


def _settings_sheet(sheets: list[Sheet], settings: Settings) -> Sheet | None:
    claims = recognise(sheets, settings)[1].get(SETTINGS.name)
    return claims[0][1] if claims else None


def _workbook_name(sheets: list[Sheet]) -> str:
    files = {sheet.file for sheet in sheets}
    return stem(files.pop()) if len(files) == 1 else ""
