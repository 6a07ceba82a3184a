"""Which column of an export is which: by the user's mapping, then by its header, checked against its contents."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from ...errors import Question
from ..formats.sheet import Sheet
from ..parsing.headers import MAPPED, NOT_IN_FILE, WITH_UNIT, RawTable, find_table, header_matches
from ..parsing.names import closest, did_you_mean, header_key
from ..parsing.split_lines import join_split_lines
from ..report import Report, listed
from ..schema.reservations import FALLBACK_HEADERS, RESERVATIONS
from ..settings import Settings
from .contents import EXPECTED, PERSONAL_HEADER, holds, sample

NAME = RESERVATIONS.name
COLUMN_PREFIX = f"column.{NAME}."
# What a forecast needs, and each set of columns that can give it.
NEEDS = {
    "the arrival date": (("arrival",), ("arrival_year", "arrival_month", "arrival_day"), ("stay_date", "id")),
    "the length of stay": (("departure",), ("nights",), ("week_nights", "weekend_nights"), ("stay_date", "id")),
    "when it was booked": (("booked_on",), ("lead_time",)),
    "the price": (("rate",), ("total",)),
}
# With every header that an export may have, for finding the separator and the header row.
ALL_HEADERS = replace(
    RESERVATIONS,
    columns=tuple(
        replace(column, synonyms=(*column.synonyms, *FALLBACK_HEADERS.get(column.name, ())))
        for column in RESERVATIONS.columns
    ),
)
PLAIN_DATES = ("date", "datum", "fecha", "data")  # may be the night, or the day of a payment
FORECAST_HEADERS = {"demand", "forecast", "unconstraineddemand", "elasticity"}


@dataclass(frozen=True, eq=False)
class Columns:
    raw: RawTable
    rejected: Mapping[str, str]  # column -> a header that fits it, over cells that do not
    inferred: Mapping[str, str]  # column -> header, where it took the contents to tell


def match_columns(sheet: Sheet, settings: Settings) -> Columns:
    mapping = settings.mapping(NAME)
    raw = join_split_lines(find_table(sheet, ALL_HEADERS, mapping))
    cells, titles = raw.cells, raw.titles
    positions: dict[str, int] = {}
    rivals: dict[str, list[int]] = {}
    rejected: dict[str, str] = {}
    doubted: set[str | int] = set()  # columns and positions of matches that the contents overruled

    @cache
    def sampled(at: int) -> pd.Series:
        return sample(cells[at]) if at in cells else sample(cells.index[:0].to_series())

    def filled() -> set[str]:
        return {column for column, at in positions.items() if len(sampled(at))} | set(rivals)

    for rank, column, places in _candidates(titles, mapping):
        mapped, fallback = rank >= MAPPED, rank <= 0
        if column in rivals or (column in positions and (column in filled() or column in mapping)):
            continue
        if fallback and column in ("rate", "total") and filled() & {"rate", "total"}:
            continue
        free = [at for at in places if mapped or at not in positions.values() or not len(sampled(at))]
        fitting = [at for at in free if _fits(column, titles[at], sampled(at), mapped)]
        if free and not fitting and (mapped or not fallback):
            rejected.setdefault(column, titles[free[0]])
            doubted |= {column, *free}
        fitting = [at for at in fitting if len(sampled(at))] or ([] if column in positions else fitting[:1])
        if not fitting:
            continue
        if column in positions:
            doubted.add(column)
        if all(cells[at].equals(cells[fitting[0]]) for at in fitting[1:]):
            positions[column] = fitting[0]
        else:
            positions.pop(column, None)
            rivals[column] = fitting

    # A column that is not mapped is not asked about: "Room" is no misspelling of "rooms".
    absent = dict.fromkeys(set(RESERVATIONS.names) - set(positions), NOT_IN_FILE)
    ordered = {column: positions[column] for column in RESERVATIONS.names if column in positions}
    raw = replace(raw, table=RESERVATIONS, positions=ordered, rivals=rivals, mapping={**absent, **mapping})
    inferred = {column: titles[at] for column, at in ordered.items() if {column, at} & doubted and len(sampled(at))}
    return Columns(raw, rejected, inferred)


def _candidates(titles: Mapping[int, str], mapping: Mapping[str, str]) -> Iterator[tuple[int, str, list[int]]]:
    """(strength, column, positions of the headers that fit it), the strongest first. Fallbacks have strength 0."""
    matches = header_matches(titles, RESERVATIONS, mapping)
    for strength, column in sorted({match[:2] for match in matches}, reverse=True):
        yield strength, column, [at for *match, at in matches if match == [strength, column]]
    by_key: dict[str, int] = {}
    for at, title in titles.items():
        unit = WITH_UNIT.fullmatch(title)
        by_key.setdefault(header_key(title), at)
        if unit and unit[2] not in ("%", "LY", "STLY"):
            by_key.setdefault(header_key(unit[1]), at)
    dated = any(column in ("arrival", "arrival_year") for _, column, _ in matches) or any(
        header_key(header) in by_key for header in FALLBACK_HEADERS["arrival"]
    )
    for column, headers in FALLBACK_HEADERS.items():
        for header in headers if mapping.get(column) != NOT_IN_FILE else ():
            if header_key(header) in by_key and (dated or header not in PLAIN_DATES):
                yield 0, column, [by_key[header_key(header)]]


def _fits(name: str, header: str, text: pd.Series, mapped: bool) -> bool:
    column = RESERVATIONS.column(name)
    if column.type == "text" and PERSONAL_HEADER.search(header):
        return False
    return (mapped and name in ("rooms", "line_type")) or holds(column, text)


def unmet_needs(columns: Collection[str]) -> list[str]:
    return [need for need, ways in NEEDS.items() if not any(set(way) <= set(columns) for way in ways)]


def is_reservations(sheet: Sheet, settings: Settings | None = None) -> bool:
    """Whether a sheet is a reservations export, and no forecast or other table. Only its first rows are looked at."""
    head = replace(sheet, cells=sheet.cells.head(100), widths=None)
    raw = match_columns(head, settings or Settings()).raw
    found = {*raw.positions, *raw.rivals}
    unmet = unmet_needs(found)
    if FORECAST_HEADERS & set(map(header_key, raw.headers)) or "the arrival date" in unmet:
        return False
    return len(unmet) <= 1 and ("when it was booked" not in unmet or "id" in found)


def check_mapping(columns: Columns, answers: Mapping[str, str], report: Report) -> None:
    """Raises InputError unless the export has a header, and a column for all that a forecast needs."""
    raw = columns.raw
    figures = sum(header[0].isdigit() for header in raw.headers)
    if figures >= max(2, len(raw.headers) / 5) and len(unmet_needs(raw.positions)) > 1:
        message = f"The header is missing: the first row has {len(raw.headers)} cells, with dates or numbers in them."
        cure = "Export the column names too, or add a first row with names such as Booked, Arrival, Nights and Rate."
        report.fault(NAME, message, cure, raw.header_row)
        report.raise_faults()
    headers = {header_key(header) for header in (*raw.headers, NOT_IN_FILE)}
    for key, header in answers.items():
        if key.startswith(COLUMN_PREFIX) and header_key(header) not in headers:
            cure = f"{did_you_mean(closest(header, raw.headers))}The headers are {listed(raw.headers, 40)}."
            report.fault(NAME, "The file has no such header.", cure, None, key.removeprefix(COLUMN_PREFIX), header)
    reasons = {}
    for column, header in columns.rejected.items():
        kind = RESERVATIONS.column(column).type
        private = kind == "text" and (column == "id" or PERSONAL_HEADER.search(header))
        problem = "could identify a guest" if private else f"does not hold {EXPECTED[kind]}"
        reasons[column] = f"The column {listed([header])} {problem}, so it cannot be {column}."
        if header_key(raw.mapping.get(column, "")) == header_key(header):
            report.fault(NAME, reasons[column], "Map another column.", question=Question(COLUMN_PREFIX + column))
        elif column not in raw.positions and header in raw.unused:
            report.note(NAME, reasons[column])
    report.raise_faults()
    for need in unmet_needs({*raw.positions, *raw.rivals}):
        ways = NEEDS[need]
        why = "".join(f" {reasons[column]}" for way in ways for column in way if column in reasons)
        cure = f"Map {', or '.join(' + '.join(way) for way in ways)}. Not yet used: {listed(raw.unused, 40)}."
        report.fault(NAME, f"No column gives {need}.{why}", cure, question=Question(COLUMN_PREFIX + ways[0][0]))
    report.raise_faults()
