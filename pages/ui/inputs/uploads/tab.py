"""From files to a checked property: what was found, what is in doubt, and what is wrong."""

from collections.abc import Collection
from dataclasses import dataclass

import streamlit as st

from engine import Fault, InputError, Property
from engine.editing import is_whole_property, remembered_answers, settings_named
from engine.kinds import KINDS, Kind
from engine.tables import Preview, preview_files, read_files, tables_of, template
from engine.wording import counted

from ...shell.workspace import Workspace
from ...widgets import tables, text
from .. import current, daily_upload, wording
from . import box, destination, previews, questions, receipt
from .box import Upload

BUSINESSES = {"hotel": "A hotel", "apartments": "Apartments", "network": "Another business"}


@dataclass(frozen=True)
class _Reading:
    previews: list[Preview]
    prop: Property | None = None
    faults: tuple[Fault, ...] = ()
    named: frozenset[str] = frozenset()  # the settings that the files set


def show(ws: Workspace) -> None:
    upload = box.show(ws, "Today's reservations export, a rate shop, or a property's tables")
    if not upload.files:
        receipt.show(ws)
        _guide(ws)
    elif not daily_upload.take(ws, upload):
        _tables(ws, upload)


def _tables(ws: Workspace, upload: Upload) -> None:
    alone = _read(upload, None)
    own = alone.prop is not None and alone.prop.settings.name == ws.name and not ws.inputs.settings.roll_dates
    if alone.prop is None and remembered_answers(ws.inputs):  # files that only this property knows how to read
        own = _read(upload, ws.inputs).prop is not None and not upload.answers
    new = destination.choose(ws, is_whole_property(alone.previews, ws.inputs) and not own, upload.key)
    reading = alone if new else _read(upload, ws.inputs)

    asked = questions.show(upload, reading.faults)
    _unknown_headers(asked)
    if faults := [fault for fault in reading.faults if not fault.question]:
        st.error(
            f"{counted(len(faults), 'problem')} to put right. Nothing has been changed. Correct the file and add "
            "it again" + (", or match its columns below." if any(p.unused for p in reading.previews) else "."),
            icon=":material/error:",
        )
        tables.faults(faults)
    if reading.prop:
        held = list(dict.fromkeys(preview.table.name for preview in reading.previews if preview.table))
        current.notes(reading.prop.notes)
        with st.container(border=True):
            if new:
                destination.create(ws, reading.prop, reading.named, upload.key)
            else:
                destination.update(ws, reading.prop, held, upload.key)
    previews.show(reading.previews, upload.answers, asked, None if new else ws.kind, upload.key)


def _read(upload: Upload, base: Property | None) -> _Reading:
    files, answers = upload.files, upload.answers

    def read() -> _Reading:
        found = preview_files(files, answers, base)
        try:
            prop = read_files(files, answers, base)
        except InputError as error:
            return _Reading(found, faults=error.faults)
        return _Reading(found, prop, named=frozenset(() if base else settings_named(files, found, answers)))

    return upload.once("replacement" if base else "property", base and base.digest, "Reading the files…", read)


def _unknown_headers(asked: Collection[str]) -> None:
    """Columns are matched beside their sheet's preview."""
    if columns := [wording.answer_name(setting) for setting in asked if setting.startswith("column.")]:
        names = wording.listed(columns).replace("the ", "").replace(" column", "")
        st.warning(
            f"Some headers are not known. Choose a column below for {text.md(names)}. The property will remember it.",
            icon=":material/help:",
        )


def _guide(ws: Workspace) -> None:
    st.subheader("What to upload", anchor=False)
    name = st.segmented_control(
        "Kind of business", list(BUSINESSES), default=ws.kind.name, required=True, format_func=BUSINESSES.__getitem__,
        label_visibility="collapsed",
    )  # fmt: skip
    kind = KINDS[name or ws.kind.name]
    if kind.name == "hotel":
        st.markdown(
            "**A reservations export is all that a hotel needs.** Export one row per reservation: a year or more of "
            "past arrivals, all future ones, and the cancelled ones too. It needs the booking date or lead time, the "
            "arrival, the departure or nights, and the rate or total. Segment, room type and status make it better. "
            "Guests' names and other unused columns are never kept.\n\nIf you have your own forecast, upload these:"
        )
    st.table(_needs(kind), hide_index=True, border="horizontal")
    st.caption(
        "Columns in bold are required. Your own headers, date formats and separators are fine: anything unclear is "
        "asked."
    )
    with st.container(horizontal=True):
        st.download_button(
            "Download a template",
            lambda: template(kind),
            f"{kind.name}-template.xlsx",
            current.XLSX,
            help="A workbook with every table and a few example rows.",
            on_click="ignore",
            icon=":material/download:",
        )
        current.download(ws)


def _needs(kind: Kind) -> list[dict[str, str]]:
    rows = []
    for table in tables_of(kind).values():
        if table.required or table.name in ("segments", "expirations"):
            columns = [f"**{column.label}**" if column.required else column.label for column in table.columns[:7]]
            name = f"**{table.label}**" if table.required else f"{table.label} (optional)"
            rows.append({"Table": name, "What it holds": table.help, "Main columns": ", ".join(columns)})
    return rows
