"""Which rows below a header are data. Every row that is skipped is reported."""

import re

import numpy as np
import pandas as pd

from ..formats.limits import column_letters
from ..formats.sheet import NUMBER_OR_DATE
from ..report import MOST_ROWS_NAMED, Report, cell_text, rows_text, shown
from .ambiguity import distinct, matching, texts_of
from .headers import RawTable, check_headers
from .names import header_key
from .numbers import parse_numbers

TOTAL_WORD = r"(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|sum|summe|gesamt|gesamtsumme|average)"
TOTAL = rf"(?i){TOTAL_WORD}(?:[ :(].*)?|.* {TOTAL_WORD}:?"
FOOTER = re.compile(
    r"(generated|printed|exported|created|prepared|report|run|source|notes?|filters?)\b"
    r"( (by|on|at|date|from)\b| \d|.*:)"
    r"|page \d|end of|confidential|copyright|©|\*|# |```|-{3}|={3}|\(?[\d,.]+ (rows?|records?)|(rows|records|count):?$",
    re.IGNORECASE,
)
MOST_FOOTER_ROWS = 30


def data_rows(raw: RawTable, report: Report, private: bool = False) -> pd.DataFrame | None:
    """The matched columns of the data rows, still as the file has them. None if the headers do not allow it.

    With `private`, notes do not quote the rows that are skipped, and unused columns, which are the rule, go unnamed.
    """
    name = raw.table.name
    report.notes += [(name, note) for note in raw.sheet.notes]
    if not check_headers(raw, report, note_unused=not private):
        return None
    frame, cells = raw.frame(), raw.cells
    if raw.sheet.header is not None:
        return frame

    def skip(rows: pd.Index, what: str, quote: bool = True) -> None:
        nonlocal frame, cells
        if len(rows):
            first = f' ("{shown(raw.sheet.cells.loc[rows[0]].dropna().iloc[0])}")' if quote and not private else ""
            report.note(name, f"Skipped {rows_text(rows)}: {what}{first}.")
            frame, cells = frame.drop(rows, errors="ignore"), cells.drop(rows, errors="ignore")

    skip(raw.sheet.cells.loc[: raw.header_row - 1].index, "above the header")
    if cells.empty:
        return frame
    present = np.zeros(cells.index[-1] + 1, bool)
    present[: raw.header_row + 1] = present[cells.index] = True
    if raw.sheet.widths is not None:  # lines that were joined to others are not empty
        present[raw.sheet.widths.loc[: cells.index[-1]].index] = True
    skip(pd.Index(np.flatnonzero(~present)), "empty", quote=False)
    if not all(header.startswith(f"{name}.") for header in raw.headers):  # with such headers, every row is data
        skip(_repeated_headers(raw, frame), "the header again", quote=False)
        skip(_units_row(raw, frame), "units below the header")
        skip(_footers(raw, frame, cells), "below the table")
        skip(_totals(raw, frame, cells, report), "totals")
        skip(_footers(raw, frame, cells), "below the table")
    overflowing = _overflowing(raw, cells, report)
    frame, cells = frame.drop(overflowing), cells.drop(overflowing)
    skip(frame.index[frame.isna().all(axis=1)], "nothing in the columns that are used")
    for position in cells.columns.difference(list(raw.titles)):
        if cells[position].notna().any():
            report.note(name, f"Column {column_letters(position)} has no header, and was not used.")
    return frame


def could_be_skipped(name: str) -> bool:
    """Whether a row with this name in it might be taken for a total or a remark."""
    return bool(re.fullmatch(TOTAL, name) or FOOTER.match(name)) or _is_sentence(name)


def _is_sentence(text: str) -> bool:
    return len(text.split()) > 3 and text.endswith(".")


def _repeated_headers(raw: RawTable, frame: pd.DataFrame) -> pd.Index:
    for column, header in raw.matched.items():
        frame = frame[frame[column] == header]
    return frame.index if len(raw.matched) > 1 else frame.index[:0]


def _units_row(raw: RawTable, frame: pd.DataFrame) -> pd.Index:
    """A first row such as "(date), , rooms, EUR": no digits, and no name that could be a key."""
    for row in frame.index[:1]:
        texts = {column: cell_text(cell) for column, cell in frame.loc[row].dropna().items()}
        names = [text for column, text in texts.items() if raw.table.column(column).type in ("text", "flag")]
        if (
            len(names) < len(texts)
            and len(frame) > 1
            and not re.search(r"[\d#]", "".join(texts.values()))
            and all(text[0] in "([-" or header_key(text) in ("text", "name", "code") for text in names)
        ):
            return frame.index[:1]
    return frame.index[:0]


def _footers(raw: RawTable, frame: pd.DataFrame, cells: pd.DataFrame) -> pd.Index:
    """The last rows, as long as they are remarks. A row that could be damaged data is kept, to be faulted."""
    types = {position: raw.table.column(column).type for column, position in raw.positions.items()}
    required = [column.name for column in raw.table.columns if column.required]
    count = 0
    for row in cells.index[: -MOST_FOOTER_ROWS - 1 : -1]:
        filled = cells.loc[row].dropna()
        first, *others = map(cell_text, filled)
        is_name = types.get(filled.index[0]) == "text"
        has_figures = any(NUMBER_OR_DATE.fullmatch(text) for text in others)
        after_gap = row - 1 not in raw.sheet.cells.index
        if FOOTER.match(first):
            complete = len(required) > 1 and frame.loc[row, required].notna().all()
            remark = len(others) <= 2 and not (is_name and (has_figures or complete) and not first.endswith(":"))
        elif is_name:
            remark = not others and _is_sentence(first + "." * after_gap)
        else:
            words = re.findall(r"[^\W\d]{2,}", first)
            remark = not has_figures and len(others) <= 2 and len(words) > (len(re.findall(r"\d+", first)) > 1)
            remark &= not first.startswith("#")
        if not remark:
            break
        count += 1
    return frame.index[len(frame) - count :] if count < len(frame) else frame.index[:0]


def _totals(raw: RawTable, frame: pd.DataFrame, cells: pd.DataFrame, report: Report) -> pd.Index:
    """Rows labelled as totals. "Total" may also be a name, so in a column of names the row must bear it out."""
    required = [column.name for column in raw.table.columns if column.required]
    incomplete = frame[required].isna().any(axis=1).to_numpy()
    totals, doubtful, plainly = np.zeros((3, len(frame)), bool)
    types = {position: raw.table.column(column).type for column, position in raw.positions.items()}
    for position in {*cells.columns[:1], *(at for at in types if types[at] in ("text", "date"))}:
        codes, values = distinct(cells[position])
        labelled = matching(texts_of(values), TOTAL)[codes]
        if types.get(position, "text") != "text":
            totals |= labelled
        elif raw.table.name != "settings" and labelled.any() and not labelled.all():
            totals |= labelled & incomplete
            doubtful |= labelled
            plainly |= matching(texts_of(values), f"(?i){TOTAL_WORD}:?")[codes]
    if len(frame) > 2 and incomplete[-1]:
        doubtful[-1] |= all(raw.table.column(column).numeric for column in frame.iloc[-1].dropna().index)
    doubtful &= ~totals
    if doubtful.any():
        quantities = [column for column in raw.table.columns if column.numeric and column.name in frame]
        main = [column for column in quantities if column.required][:1]
        for column in main or quantities:
            summed = _rows_summed(frame[column.name], doubtful | totals)
            totals |= (plainly & (summed > 0)) | (bool(main) & (summed > 1))
        if len(kept := frame.index[plainly & ~totals]):
            report.note(raw.table.name, f"Read {rows_text(kept)} as data: named like a total, but not a sum.")
    return frame.index[totals]


def _rows_summed(cells: pd.Series, marked: np.ndarray) -> np.ndarray:
    """For each marked row, how many rows above add up to it: all, those since the last marked one, or 0."""
    summed, parsed = np.zeros(len(cells), int), parse_numbers(cells)
    counts = np.cumsum(~marked)[marked]
    for option in parsed.by_format.values():
        values = option[parsed.codes]
        running = np.cumsum(np.where(marked, 0, np.nan_to_num(values)))[marked]
        for sums, count in ((running, counts), (np.diff(running, prepend=0), np.diff(counts, prepend=0))):
            summed[marked] = np.maximum(summed[marked], count * np.isclose(values[marked], sums, 1e-3, 0.011))
    return summed


def _overflowing(raw: RawTable, cells: pd.DataFrame, report: Report) -> pd.Index:
    """Rows of a text file whose cells have slipped to the right, as an unquoted 1,200 makes them do."""
    if raw.sheet.widths is None or cells.empty:
        return cells.index[:0]
    width, widths = raw.sheet.widths[raw.header_row], raw.sheet.widths.loc[cells.index]
    slipped = cells.loc[:, width:].notna().any(axis=1)
    usual = widths <= max(width, widths.min())
    if cells.loc[usual, max(raw.titles)].isna().any():  # then what slipped past the header may be an empty cell
        slipped |= ~usual
    rows = cells.index[slipped]
    cure = "Put quotation marks around a value that contains the separator, or give the column a header."
    for row in rows[:MOST_ROWS_NAMED]:
        report.fault(raw.table.name, f"The row has {widths[row]} cells, and the header has {width}.", cure, row)
    if len(rows) > MOST_ROWS_NAMED:
        report.fault(raw.table.name, f"The same goes for {rows_text(rows[MOST_ROWS_NAMED:])}.", cure)
    if len(rows):
        report.partial.add(raw.table.name)
    return rows
