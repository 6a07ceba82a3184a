"""What uploaded files hold, before they are typed: for a page that shows them and offers a mapping."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ..parsing.headers import find_table
from ..parsing.rate_shop import hotel_columns
from ..parsing.wide import wide_layout
from ..property import Property
from ..report import cell_text
from ..reservations.columns import match_columns
from ..schema.columns import Table
from ..schema.reservations import BOOKS
from ..schema.tables import tables_of
from .loading import open_files

ROWS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Preview:
    """One file or sheet. The setting `source.<table>` = `source` says which table it holds, and
    `column.<table>.<column>` = a header, or `NOT_IN_FILE`, maps a column."""

    source: str
    table: Table | None  # None if it was not recognised
    headers: list[str]
    matched: dict[str, str]  # column -> header
    missing: list[str]  # required columns that have no header
    unused: list[str]  # headers that no column takes
    rows: pd.DataFrame  # the first few, as text, by spreadsheet row number


def preview_files(
    files: Mapping[str, bytes], settings: Mapping[str, object] | None = None, base: Property | None = None
) -> list[Preview]:
    """A preview of each sheet that can be opened. It never raises: `read_files` reports the faults."""
    opened = open_files(files, settings or {}, base)
    tables = tables_of(opened.kind)
    held = {sheet: name for name, claims in opened.claims.items() for _, sheet in claims}
    room_types = base.tables["forecast"]["room_type"] if base and "forecast" in base.tables else pd.Series()
    previews = []
    for sheet in sorted(opened.sheets, key=lambda sheet: [*tables, None].index(held.get(sheet))):
        table = tables.get(held.get(sheet, ""))
        raw = find_table(sheet, table or Table("", "", "", ()), opened.settings.mapping(table.name) if table else {})
        raw = match_columns(sheet, opened.settings).raw if table is BOOKS else raw
        if not raw.titles:
            continue
        if raw.table.name == "forecast":
            room_types = raw.frame().get("room_type", pd.Series(["Room"]))
        wide = [raw.titles[at] for at in wide_layout(raw, map(cell_text, room_types.dropna().unique()))]
        wide += hotel_columns(raw).values()
        rows = raw.cells[list(raw.titles)].head(ROWS_SHOWN).astype(object).map(cell_text)
        titles = [f"{title} ({at + 1})" if raw.headers.count(title) > 1 else title for at, title in raw.titles.items()]
        missing, unused = [] if wide else raw.missing, [header for header in raw.unused if header not in wide]
        previews.append(
            Preview(
                sheet.source,
                table and raw.table,
                raw.headers,
                raw.matched,
                missing,
                unused,
                rows.set_axis(titles, axis=1),
            )
        )
    return previews
