"""Finding a table in a sheet: its header row, and which header is which column."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from statistics import median

import pandas as pd

from ...errors import Question
from ..formats.sheet import NUMBER_OR_DATE, Sheet
from ..report import Report, listed
from ..schema.columns import Table
from ..settings import Settings
from .names import closest, header_key, near_miss, tidy

NOT_IN_FILE = "(none)"  # as a mapping: the column is left empty, whatever the headers suggest
VAGUE = frozenset({"date", "day", "night", "type", "category", "room", "market", "start", "end", "count", "arrivals"})
WITH_UNIT = re.compile(r"(.+?) ?(?:[(\[](?:in )?(\S{1,10})[)\]]|\b(?:in )?(?:EUR|USD|GBP|CHF))")
QUALIFIED, MAPPED, NAMED, SYNONYM, HINTED = 5, 4, 3, 2, 1


@dataclass(frozen=True, eq=False)
class RawTable:
    """A sheet seen as one table. Columns are told apart by their position in the sheet."""

    table: Table
    sheet: Sheet
    header_row: int
    titles: Mapping[int, str]  # the header at each position that has one
    positions: Mapping[str, int]  # of the columns that were matched
    rivals: Mapping[str, list[int]]  # columns that several headers fit equally well
    mapping: Mapping[str, str]

    @property
    def cells(self) -> pd.DataFrame:
        """Everything below the header."""
        return self.sheet.cells if self.sheet.header is not None else self.sheet.cells.loc[self.header_row + 1 :]

    @property
    def headers(self) -> list[str]:
        return list(self.titles.values())

    @property
    def matched(self) -> dict[str, str]:
        return {column: self.titles[position] for column, position in self.positions.items()}

    @property
    def missing(self) -> list[str]:
        """Required columns that no header was matched to."""
        return [column.name for column in self.table.columns if column.required and column.name not in self.positions]

    @property
    def unused(self) -> list[str]:
        return [title for position, title in self.titles.items() if position not in self.positions.values()]

    def frame(self) -> pd.DataFrame:
        """The matched columns under their own names. `rows.data_rows` also leaves out totals and footers."""
        return self.cells[list(self.positions.values())].set_axis(list(self.positions), axis=1)


def known_headers(tables: Iterable[Table], settings: Settings) -> set[str]:
    return {key for table in tables for key in _spellings(table)} | {header_key(text) for _, text in settings.columns}


def find_table(sheet: Sheet, table: Table, mapping: Mapping[str, str]) -> RawTable:
    """`mapping` gives the user's header for some columns. One that this sheet lacks is passed over."""
    if sheet.header is not None:
        header_row, titles = 1, {at: tidy(text) for at, text in enumerate(sheet.header) if tidy(text)}
    else:
        header_row, titles = _header_row(sheet.top_rows, table, mapping)
    fits = header_matches(titles, table, mapping)
    positions: dict[str, int] = {}
    rivals: dict[str, list[int]] = {}
    for strength in sorted({fit[0] for fit in fits}, reverse=True):
        for column in table.names:
            taken = positions.values() if strength < MAPPED else ()
            best = [at for *fit, at in fits if fit == [strength, column] and at not in taken]
            if best and column not in positions and column not in rivals:
                copies = sheet.cells.loc[sheet.cells.index > header_row, best] if len(best) > 1 else None
                if copies is None or all(copies[at].equals(copies[best[0]]) for at in best):
                    positions[column] = best[0]
                else:
                    rivals[column] = best
    return RawTable(table, sheet, header_row, titles, positions, rivals, mapping)


def unmistakable_headers(table: Table, headers: list[str], mapping: Mapping[str, str]) -> list[str]:
    """Write `rate` as `forecast.rate` if the mapping would give some of the table's own names another meaning."""
    own = {header_key(name): name for name in table.names} | {header_key(NOT_IN_FILE): ""}
    if all(own.get(header_key(header), column) == column for column, header in mapping.items()):
        return headers
    return [f"{table.name}.{header}" if header in table.names else header for header in headers]


def check_headers(raw: RawTable, report: Report, note_unused: bool = True) -> bool:
    """Report the columns and headers that are unmatched. True if the rows can be read all the same."""
    name, unused = raw.table.name, raw.unused
    report.headers.update({(name, column): header.removeprefix(f"{name}.") for column, header in raw.matched.items()})

    def ask(column: str, message: str, cure: str, headers: list[str], value: str | None = None) -> None:
        choices = [(header, header) for header in dict.fromkeys(headers)]
        if not raw.table.column(column).required:
            choices.append((NOT_IN_FILE, "None of these"))
        setting = f"column.{name}.{column}"
        report.fault(name, message, cure.replace("SETTING", setting), raw.header_row, column, value,
                     Question(setting, tuple(choices)))  # fmt: skip

    for column, places in raw.rivals.items():
        headers = [raw.titles[place] for place in places]
        if len(set(map(header_key, headers))) == 1:
            report.fault(name, "Two columns have this header.", "Rename or delete one.", raw.header_row, headers[0])
        else:
            ask(column, f"It could be any of {listed(headers)}.", "Set SETTING to the right header.", headers)
    for column in raw.table.names:
        if column in raw.positions or column in raw.rivals:
            continue
        if column in raw.missing:
            likely = closest(column, unused)
            hint = f'Is it "{likely}"? ' if likely else ""
            message = f"This required column is missing. The headers are {listed(raw.headers, 12) or 'missing too'}."
            ask(column, message, f"{hint}Add or rename the column, or set SETTING to its header.", unused)
        elif raw.mapping.get(column) != NOT_IN_FILE and (slip := _misspelt_header(column, unused)):
            cure = f'Did you mean "{column}"? Rename it, or set SETTING to this header or to {NOT_IN_FILE}.'
            ask(column, "This header is not known.", cure, [slip], slip)
    if unused and note_unused:
        report.note(name, f"Columns that were not used: {listed(unused)}.")
    return not (raw.missing or raw.rivals)


def _misspelt_header(column: str, unused: list[str]) -> str | None:
    without_unit = (header for header in unused if header_key(header) + "pct" == header_key(column))
    return near_miss(column, unused) or next(without_unit, None)


@lru_cache(maxsize=64)
def _spellings(table: Table) -> dict[str, tuple[int, str]]:
    spellings = {}
    for column in table.columns:
        for text in (column.label, *column.synonyms):
            spellings[header_key(text)] = (HINTED if header_key(text) in VAGUE else SYNONYM, column.name)
    for column in table.columns:
        spellings[header_key(column.name)] = (NAMED, column.name)
    return spellings


def header_matches(titles: Mapping[int, str], table: Table, mapping: Mapping[str, str]) -> list[tuple[int, str, int]]:
    """(strength, column, position) for each column that a header could stand for."""
    spellings, fits = _spellings(table), []
    mapped = [(column, header_key(header)) for column, header in mapping.items() if header != NOT_IN_FILE]
    for position, title in titles.items():
        key = header_key(title)
        if title.startswith(f"{table.name}.") and title.partition(".")[2] in table.names:
            fits.append((QUALIFIED, title.partition(".")[2], position))
            continue
        fits += [(MAPPED, column, position) for column, header in mapped if header == key]
        fit = spellings.get(key)
        # "Rate (EUR)" is the rate, but "Rate (last year)" may not be.
        unit = WITH_UNIT.fullmatch(title)
        if not fit and unit and (bare := spellings.get(header_key(unit[1]))) and unit[2] not in ("%", "LY", "STLY"):
            fit = (min(bare[0], SYNONYM), bare[1])
        if fit and mapping.get(fit[1]) != NOT_IN_FILE:
            fits.append((*fit, position))
    return fits


def _header_row(
    rows: dict[int, dict[int, str]], table: Table, mapping: Mapping[str, str]
) -> tuple[int, dict[int, str]]:
    """The row that fits the table best; failing that, the first that is as wide as the data and has no numbers."""
    usual_width = median([len(row) for row in rows.values()] or [0])

    def score(number: int) -> tuple[int, int, float]:
        titles = rows[number]
        fit = sum({column: strength for strength, column, _ in sorted(header_matches(titles, table, mapping))}.values())
        words = sum(not NUMBER_OR_DATE.fullmatch(title) for title in titles.values())
        narrow = len(titles) <= usual_width / 2
        return max(fit - SYNONYM * (narrow or words < len(titles)), 0), not narrow, min(words, usual_width)

    best = max(rows, key=score, default=0)
    return best, rows.get(best, {})
