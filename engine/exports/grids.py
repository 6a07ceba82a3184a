"""The rate card's grids: start dates down the side and lengths across, for each segment and category."""

from typing import Any

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from ..kinds import Kind
from ..wording import plural
from .release import Release
from .sheets import DATE, HEADER, Book, hold_header, serial_days, write_text

MARKS: dict[str, dict[str, Any]] = {
    "closed": {"bg_color": "#F4C7C3", "font_strikeout": True},
    "limited": {"bg_color": "#FFE9A8"},
    "filled": {"italic": True, "font_color": "#6B6B6B"},
    "override": {"underline": 1, "font_color": "#0B5CAD"},
    "changed": {"bold": True},
}
LEGEND = {
    "closed": "Closed",
    "limited": "Limited",
    "filled": "No forecast",
    "override": "Override",
    "changed": "Changed",
}
HEADER_ROW = 4  # under the title, the note, the key and a gap
RULE = {"bottom": 1, "bottom_color": "#DDDDDD"}
WEEKEND = (4, 5)  # the nights of Friday and Saturday


def grids(release: Release) -> list[tuple[str, pd.DataFrame]]:
    """Each grid's title and rates. With changes only, a grid has the whole of each date that has a change."""
    if not release.kind.dated or release.daily:
        return []
    kind, rates = release.kind, release.rates
    pair = ["segment", kind.category]
    if release.changes_only:
        rates = rates[rates.groupby([kind.start, *pair])["changed"].transform("any")]
    return [(f"{segment}, {category}", group) for (segment, category), group in rates.groupby(pair)]


def write_grid(book: Book, sheet: Worksheet, title: str, rates: pd.DataFrame) -> None:
    kind = book.release.kind
    words, lengths = kind.words, pd.Index(rates[kind.length].unique()).sort_values()
    note = (
        f"{words.rate.capitalize()} per {words.billing_period}. An empty cell has no {words.rate}, and is not on sale."
    )
    book.heading(sheet, title, note)
    write_text(sheet, 2, 0, "Key", book.style(font_size=9))
    for column, (mark, word) in enumerate(LEGEND.items(), 1):
        write_text(sheet, 2, column, word, book.style(**MARKS[mark], font_size=9, align="center"))

    money = book.money(2 if (rates["rate"] % 1 > 0).any() else 0)
    width = max(len(f"{rates['rate'].max():,.2f} {book.release.run.currency}") + 2, 11)
    sheet.set_column(0, 0, 18)
    sheet.set_column(1, max(len(lengths), len(LEGEND)), width)
    write_text(sheet, HEADER_ROW, 0, words.start.capitalize(), book.style(**HEADER))
    for column, length in enumerate(lengths, 1):
        unit = f'0 "{plural(length, words.billing_period)}"'
        sheet.write_number(HEADER_ROW, column, length, book.style(**HEADER, align="right", num_format=unit))
    _write_rates(book, sheet, kind, rates.sort_values([kind.start, kind.length]), lengths, money)
    hold_header(sheet, HEADER_ROW, 18 + width * len(lengths))


def _write_rates(book: Book, sheet: Worksheet, kind: Kind, rates: pd.DataFrame, lengths: pd.Index, money: str) -> None:
    marks = rates.assign(
        closed=rates["status"] == "closed",
        limited=rates["status"] == "limited",
        changed=rates["changed"] & rates["previous_rate"].notna(),
    )[list(MARKS)]
    look, looks = pd.factorize(pd.MultiIndex.from_frame(marks))
    styles = [
        book.style(
            **RULE,
            num_format=money,
            **{key: value for mark, on in zip(MARKS, flags, strict=True) if on for key, value in MARKS[mark].items()},
        )
        for flags in looks
    ]
    plain, shaded = book.style(**DATE, **RULE), book.style(**DATE, **RULE, bg_color="#E8EEF5")
    weekend = rates[kind.start].dt.day_of_week.isin(WEEKEND) & (kind.words.period == "night")
    columns = lengths.get_indexer(rates[kind.length]) + 1
    cells = (serial_days(rates[kind.start]), weekend, columns, rates["rate"], look)
    row, last = HEADER_ROW, None
    for day, shade, column, rate, style in zip(*(part.tolist() for part in cells), strict=True):
        if day != last:
            row, last = row + 1, day
            sheet.write_number(row, 0, day, shaded if shade else plain)
        sheet.write_number(row, column, rate, styles[style])
