"""A hotel's sheets of dates by room type."""

from typing import Any

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from ..forecasting.calendars import names_by_date
from ..history.price_tests import rates_under_test
from ..history.review.dates import restriction_words
from ..matching import among
from ..plans.ladder import by_price, public_pair
from ..plans.stays import NIGHT_KEYS
from ..wording import day_name
from .grids import HEADER_ROW, MARKS, RULE, WEEKEND
from .release import Release
from .sheets import DATE, HEADER, Book, hold_header, serial_days, write_text

LOOKS: dict[str, dict[str, Any]] = {
    "Changed": {"bold": True, "bg_color": "#DFF0E0"},
    "Override": MARKS["override"],
    "Restricted": MARKS["limited"],
    "Closed": MARKS["closed"],
    "Price test": {"italic": True, "font_color": "#7A3E9D"},
}
SHADE = {"bg_color": "#E8EEF5"}
DATE_WIDTH, EVENT_WIDTH, RESTRICTION_WIDTH = 16, 20, 22


def public_segment(release: Release) -> str:
    """The plan's, unless the card on sale has none of its rates."""
    segment, segments = public_pair(release.planned_nights)[0], release.nights["segment"]
    return segment if segments.empty or (segments == segment).any() else segments.mode()[0]


def write_dates(book: Book, sheet: Worksheet, public: bool) -> None:
    """The public segment's rates, or else every segment's. With changes only, the rows that have a change."""
    release, nights, lead = book.release, book.release.nights, public_segment(book.release)
    rooms = by_price(nights, lead)
    nights = nights[nights["segment"] == lead] if public else nights
    if release.changes_only:
        nights = nights[nights.groupby(["date", "segment"])["changed"].transform("any")]
    note = "Per night." if release.daily else "Per night, for the shortest stay from each arrival."
    if len(nights):
        note += f" {day_name(nights['date'].min())} to {day_name(nights['date'].max())}."
    note += f" In {release.run.currency}." * bool(release.run.currency)
    book.heading(sheet, f"{release.run.property}: {lead if public else 'all'} rates", note)

    second = "Event" if public else "Segment"
    longest_rate = len(f"{nights['rate'].max():,.2f}")
    width = min(max([9, longest_rate + 2, *(len(word) + 2 for room in rooms for word in room.split())]), 24)
    widths = [DATE_WIDTH, EVENT_WIDTH, *[width] * len(rooms), RESTRICTION_WIDTH]
    nights = nights.assign(tested=False)
    if release.daily and release.saved.settings.price_tests and not release.draft:
        nights = nights.assign(tested=among(nights, rates_under_test(release.run.run), NIGHT_KEYS))
    key = {word: look for word, look in LOOKS.items() if word != "Price test" or nights["tested"].any()}
    for column, (word, look) in enumerate(key.items()):
        write_text(sheet, 2, column, word, book.style(**look, font_size=9, align="center"))
    sheet.set_row(HEADER_ROW, 32 if any(len(room) > width - 2 for room in rooms) else 18)
    for column, label in enumerate(["Date", second, *rooms, "Restrictions"]):
        sheet.set_column(column, column, widths[column])
        side = {"align": "right"} if 1 < column < len(widths) - 1 else {"align": "left", "indent": int(column > 0)}
        write_text(sheet, HEADER_ROW, column, label, book.style(**HEADER, **side))
    last = _write_rows(book, sheet, nights, rooms, lead, _events(release, nights) if public else None)
    if not public:
        sheet.autofilter(HEADER_ROW, 0, last, len(widths) - 1)
    hold_header(sheet, HEADER_ROW, sum(widths) * 0.8)  # a long list of dates is better shrunk than turned


def _events(release: Release, nights: pd.DataFrame) -> dict[int, str]:
    if nights.empty:
        return {}
    saved, days = release.saved, nights["date"]
    names = names_by_date(saved.tables["events"], saved.settings.country, days.min().date(), days.max().date())
    return dict(zip(serial_days(names["date"]), names["name"], strict=True))


def _write_rows(
    book: Book, sheet: Worksheet, nights: pd.DataFrame, rooms: list[str], lead: str, events: dict[int, str] | None
) -> int:
    """Returns the last row."""
    words = restriction_words(nights)
    changed = nights["changed"] & nights["previous_rate"].notna()
    flags = [changed, nights["override"], words != "", words == "Closed", nights["tested"]]
    cells = pd.DataFrame({
        "day": serial_days(nights["date"]), "other": nights["segment"] != lead, "segment": nights["segment"],
        "place": pd.Index(rooms).get_indexer(nights["room_type"]), "rate": nights["rate"], "words": words,
        "look": sum(flag * 2**bit for bit, flag in enumerate(flags)),
        "weekend": nights["date"].dt.day_of_week.isin(WEEKEND),
    }).sort_values(["day", "other", "segment", "place"])  # fmt: skip
    number = {**RULE, "valign": "top", "num_format": "#,##0.00" if (nights["rate"] % 1 > 0).any() else "#,##0"}
    styles = {
        look: book.style(
            **number | {k: v for bit, one in enumerate(LOOKS.values()) if look >> bit & 1 for k, v in one.items()}
        )
        for look in cells["look"].unique().tolist()
    }
    text = book.style(**RULE, align="left", valign="top", indent=1, text_wrap=True, font_size=9)
    days = [book.style(**DATE, **RULE, **shade, valign="top") for shade in ({}, SHADE)]

    lines: dict[tuple[int, str, bool], list[tuple]] = {}
    for day, _, segment, *cell, weekend in cells.itertuples(index=False, name=None):
        lines.setdefault((day, segment, weekend), []).append(tuple(cell))
    for row, ((day, segment, weekend), line) in enumerate(lines.items(), HEADER_ROW + 1):
        sheet.write_number(row, 0, day, days[weekend])
        write_text(sheet, row, 1, segment if events is None else events[day], text)
        restricted: dict[str, list[str]] = {}
        for place, rate, restriction, look in line:
            sheet.write_number(row, 2 + place, rate, styles[look])
            restricted.setdefault(restriction, []).append(rooms[place])
        named = [
            what + f": {', '.join(names)}" * (len(names) < len(rooms)) for what, names in restricted.items() if what
        ]
        write_text(sheet, row, 2 + len(rooms), "; ".join(named), text)
    return HEADER_ROW + len(lines)
