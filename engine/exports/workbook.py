"""The workbook: a hotel's dates by room type, a summary, the grids, the lists, and a flat sheet."""

import io
import tempfile

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ..errors import RackrateError, UsageError
from ..kinds import HOTEL
from ..tables.writing import MOST_SHEET_ROWS
from .dates import write_dates
from .flat import daily_rates, flat_rates
from .grids import grids, write_grid
from .listings import labels, listings
from .release import Release
from .sheets import HEADER_ROW, Book, label_text, write_text
from .summary import write_summary

FLAT_SHEET = "Flat"
MOST_STREAMED_GRIDS = 100  # each sheet that is streamed holds a file open


def flat_sheet(release: Release) -> pd.DataFrame:
    return daily_rates(release).assign(approval=release.approval) if release.daily else flat_rates(release)


def check_size(release: Release) -> None:
    """XlsxWriter would drop the rows that do not fit, without a word."""
    cells = release.nights if release.daily else release.rates
    if (rows := max(len(release.selected(cells)), len(release.plan.resources))) > MOST_SHEET_ROWS - HEADER_ROW:
        raise UsageError(f"This card has {rows:,} rows, more than a sheet holds. Export it as a flat file (csv).")


def workbook_bytes(release: Release) -> bytes:
    stream, cards = io.BytesIO(), grids(release)
    try:
        with tempfile.TemporaryDirectory(prefix="rackrate-", ignore_cleanup_errors=True) as scratch:
            options = {"tmpdir": scratch, "constant_memory": len(cards) <= MOST_STREAMED_GRIDS}
            workbook = xlsxwriter.Workbook(stream, options)
            _fill(Book(workbook, release), cards)
            workbook.close()
    except (OSError, FileCreateError) as error:
        raise RackrateError(f"Could not make the workbook: {error}. Free some room in the temporary folder.") from error
    return stream.getvalue()


def _fill(book: Book, cards: list[tuple[str, pd.DataFrame]]) -> None:
    release, contents = book.release, []
    title = f"{release.run.property}, run {release.run.run}, {release.approval}"
    book.workbook.set_properties({"title": label_text(title), "author": "Rackrate"})
    if release.kind == HOTEL:
        write_dates(book, book.add("Rates"), public=True)
        contents.append(("Rates", "Rates: the public rate by date and room type"))
    if release.daily and release.nights["segment"].nunique() > 1:
        write_dates(book, book.add("All rates"), public=False)
        contents.append(("All rates", "All rates: every segment, with its restrictions"))
    summary = book.add("Summary")
    for title, rates in cards:
        sheet = book.add(title)
        write_grid(book, sheet, title, rates)
        contents.append((sheet.name, title))
    for listing in listings(release):
        sheet = book.add(listing.title)
        book.heading(sheet, listing.title, listing.note)
        rooms = {f"room {number}": name for number, name in enumerate(listing.rooms)}
        book.listing(sheet, listing.rows, labels(release.kind, listing.rows.columns) | rooms)
        if listing.rows.empty:
            write_text(sheet, HEADER_ROW + 1, 0, "None", book.style(italic=True))
        contents.append((sheet.name, listing.title))
    flat = book.add(FLAT_SHEET)
    book.listing(flat, flat_sheet(release), {}, top=0)
    write_summary(book, summary, [*contents, (flat.name, f"Flat: one row for each {release.kind.words.rate}")])
