"""Which table each file or sheet holds, and so which kind of property this is."""

import re
from dataclasses import replace
from enum import IntEnum

from ...kinds import HOTEL, KINDS, Kind
from ..formats.sheet import Sheet
from ..parsing.headers import find_table
from ..parsing.names import header_key, near_miss
from ..reservations.columns import is_reservations
from ..schema.columns import Table
from ..schema.reservations import BOOKS
from ..schema.tables import tables_of
from ..settings import Settings

SUFFIX = re.compile(r"(\.(csv|tsv|txt|xlsx|xlsm|xls|ods|parquet))?(\.gz)?$", re.IGNORECASE)
SET_ASIDE = re.compile(r"(?<![a-z])(old|backup|bak|draft|archive|previous)(?![a-z])", re.IGNORECASE)
BY_NAME_ONLY = ("overrides", "published", "published_nights", "channel_ids")  # with headers much like a forecast's


class Evidence(IntEnum):
    NONE = 0
    HEADERS = 1
    PART_OF_NAME = 2
    OTHER_NAME = 3
    FILE_NAME = 4
    SHEET_NAME = 5
    SETTING = 6


Claim = tuple[Evidence, Sheet]


def stem(file: str) -> str:
    return SUFFIX.sub("", re.split(r"[/\\]", file)[-1], count=1)


def is_complete(kind: Kind, names: set[str]) -> bool:
    """Whether these header keys name every table that the kind requires."""
    return all(header_key(name) in names for name, table in tables_of(kind).items() if table.required)


def recognise(sheets: list[Sheet], settings: Settings, kind: Kind | None = None) -> tuple[Kind, dict[str, list[Claim]]]:
    """Each table's sheet. A table has several only if they have the same right to it, or are exports."""
    exports = [sheet for sheet in sheets if _is_export(sheet, settings)] if kind in (None, HOTEL) else []
    found, claims = _recognise([sheet for sheet in sheets if sheet not in exports], settings, kind)
    # A forecast that is named as one comes first. Its headers alone may be those of a results file.
    given = [evidence for evidence, sheet in claims.get(found.demand_table, []) if has_rows(sheet)]
    if not exports or (given and given[0] > Evidence.HEADERS):
        return found, claims
    claims = _recognise([sheet for sheet in sheets if sheet not in exports], settings, HOTEL)[1]
    claims.pop(HOTEL.demand_table, None)
    return HOTEL, {**claims, BOOKS.name: [(Evidence.FILE_NAME, sheet) for sheet in exports]}


def has_rows(sheet: Sheet) -> bool:
    return len(sheet.cells) > (sheet.header is None)


def _is_export(sheet: Sheet, settings: Settings) -> bool:
    """By its name or by its contents, unless it is named as another table, or chosen for one."""
    keys = header_key(sheet.name or stem(sheet.file)), header_key(sheet.source)
    chosen = [table for table, source in settings.sources if header_key(stem(source)) in keys]
    if chosen:
        return BOOKS.name in chosen
    if sheet.name and not has_rows(sheet):
        return False  # a workbook may have an unused sheet for them. A file that is only a header has no changes.
    if keys[0] == BOOKS.name:
        return True
    taken = any(keys[0] == header_key(name) for kind in KINDS.values() for name in tables_of(kind))
    return not taken and not sheet.cells.empty and is_reservations(sheet, settings)


def _recognise(sheets: list[Sheet], settings: Settings, kind: Kind | None) -> tuple[Kind, dict[str, list[Claim]]]:
    kinds = [kind] if kind else list(KINDS.values())
    names = {header_key(sheet.name or stem(sheet.file)) for sheet in sheets}
    kinds = [each for each in kinds if is_complete(each, names)] or kinds
    claims = {
        each: _claims(sheets, [t for t in tables_of(each).values() if t is not BOOKS], settings) for each in kinds
    }

    def support(kind: Kind) -> tuple[int, int]:
        required = [found for name, found in claims[kind].items() if tables_of(kind)[name].required]
        return sum(found[0][0] for found in required), len(claims[kind])

    kind = max(claims, key=support)
    return kind, claims[kind]


def _claims(sheets: list[Sheet], tables: list[Table], settings: Settings) -> dict[str, list[Claim]]:
    # A remembered "the sheet Rooms is the capacity" must not outlive the arrival of a real capacity sheet.
    present = {header_key(sheet.name or stem(sheet.file)) for sheet in sheets}
    names = {header_key(table.name) for table in tables}
    sources = tuple(
        (table, source)
        for table, source in settings.sources
        if not (header_key(table) in present and _own_key(source) in names - {header_key(table)})
    )
    settings, ranked = replace(settings, sources=sources), []
    for sheet in sheets:
        named = [table for table in tables if header_key(table.name) == header_key(sheet.name or stem(sheet.file))]
        candidates = named if named and not settings.sources else tables
        ranked += [(*_evidence(sheet, table, settings), table.name, sheet) for table in candidates]
    claims: dict[str, list[Claim]] = {}
    best_fit: dict[str, int] = {}
    taken: set[Sheet] = set()
    for evidence, fit, name, sheet in sorted(ranked, key=lambda claim: claim[:2], reverse=True):
        if not evidence or sheet in taken:
            continue
        if name in claims:
            first_evidence, first = claims[name][0]
            same_name = min(evidence, first_evidence) >= Evidence.FILE_NAME and first_evidence < Evidence.SETTING
            if not (same_name and sheet.file != first.file) and (evidence, fit) != (first_evidence, best_fit[name]):
                continue
        claims.setdefault(name, []).append((evidence, sheet))
        best_fit.setdefault(name, fit)
        taken.add(sheet)
    return claims


def _own_key(source: str) -> str:
    return header_key(stem(source.rpartition(", sheet ")[2]))


def _evidence(sheet: Sheet, table: Table, settings: Settings) -> tuple[Evidence, int]:
    """Why the sheet may hold the table, and how many of its headers fit."""
    own_name = sheet.name or stem(sheet.file)
    keys = header_key(sheet.name), header_key(stem(sheet.file))
    chosen = dict(settings.sources).get(table.name)
    if chosen and header_key(stem(chosen)) in (header_key(own_name), header_key(sheet.source)):
        return Evidence.SETTING, 0
    if keys[0] == header_key(table.name):
        return Evidence.SHEET_NAME, 0
    if keys[1] == header_key(table.name) and not sheet.name:
        return Evidence.FILE_NAME, 0
    if sheet.cells.empty and sheet.name:
        return Evidence.NONE, 0

    raw = find_table(sheet, table, settings.mapping(table.name))
    fit = len(raw.positions) + len(raw.rivals)
    spellings = (table.name, table.label, *table.synonyms)
    if keys[1] == header_key(table.name):
        return Evidence.FILE_NAME, fit
    if set(keys) & set(map(header_key, spellings)) or near_miss(own_name, [table.name]):
        return (Evidence.OTHER_NAME if fit else Evidence.NONE), fit
    if SET_ASIDE.search(own_name) and not table.required:
        return Evidence.NONE, 0
    if any(header_key(spelling) in key for spelling in spellings for key in keys[: 1 if keys[0] and fit < 2 else 2]):
        complete = fit and (not raw.missing or table.required)
        if complete and (header_key(table.name) in header_key(own_name) or fit > 1 or table.required):
            return Evidence.PART_OF_NAME, fit
    needed = 1 if len(raw.titles) == 1 else 2 if table.required else max(2, 0.6 * len(raw.titles))
    convincing = fit >= needed and set(raw.missing) <= set(raw.rivals) and table.name not in BY_NAME_ONLY
    return (Evidence.HEADERS if convincing else Evidence.NONE), fit
