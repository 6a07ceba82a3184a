"""The tables in use, a page at a time, and as a download."""

import re

import streamlit as st

from engine.editing import with_fixed_dates
from engine.forecasting import with_forecast
from engine.tables import MOST_SHEET_ROWS, TABLES, write_workbook
from engine.wording import counted

from ..shell.workspace import Workspace
from ..widgets import filters, text
from . import editors

PAGE_ROWS = 500
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(ws: Workspace) -> None:
    inputs = with_fixed_dates(ws.inputs)
    too_long = max(map(len, inputs.tables.values())) > MOST_SHEET_ROWS
    name = re.sub(r"[^\w-]+", " ", inputs.settings.name).strip()[:80] or "Property"
    st.download_button(
        f"Download the {'what-if' if ws.draft else 'current'} inputs",
        lambda: write_workbook(inputs),
        f"{name}.xlsx",
        XLSX,
        help=f"A sheet holds at most {MOST_SHEET_ROWS:,} rows." if too_long else "A workbook to edit and upload again.",
        on_click="ignore",
        icon=":material/download:",
        disabled=too_long,
    )


def show(ws: Workspace) -> None:
    described, held = TABLES[ws.kind.name], ws.inputs.tables
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = filters.select(
            "Table",
            list(described),
            "table",
            show=lambda name: f"{described[name].label} ({counted(len(held[name]), 'row')})",
            width=320,
        )
        download(ws)
    rows, table = held[name], described[name]
    st.caption(table.help)
    if name == "forecast" and ws.inputs.needs_forecast:
        rows = with_forecast(editors.effective(ws)).tables[name]
        st.caption("This one is made from the reservations.")
    if rows.empty:
        st.info("This table is optional, and has no rows. The template on the Upload tab shows its columns.")
    else:
        slot, pages = st.empty(), -(-len(rows) // PAGE_ROWS)
        page = st.pagination(pages, key=f"page-{ws.name}-{name}-{pages}") if pages > 1 else 1
        shown = rows.loc[:, rows.notna().any()].iloc[(page - 1) * PAGE_ROWS : page * PAGE_ROWS]
        config = editors.columns(ws, name) | {"_index": st.column_config.Column("Row")}
        slot.dataframe(shown, column_config=config, placeholder="", row_height=30, alt=table.help)
    notes(ws.inputs.notes)


def notes(found: tuple[str, ...]) -> None:
    if found:
        st.info(
            "**What reading skipped or assumed**\n" + "".join(f"\n- {text.md(text.sentence(note))}" for note in found),
            icon=":material/info:",
        )
