"""From files to a checked property: what was found, what is in doubt, and what is wrong."""

import secrets
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

import streamlit as st

from engine import Fault, InputError, Property
from engine.editing import is_whole_property, remembered_answers, settings_named
from engine.kinds import KINDS, Kind
from engine.tables import MEGABYTE, MOST_BYTES, SUFFIXES, Preview, preview_files, read_files, tables_of, template
from engine.wording import counted

from ..shell.workspace import Workspace
from ..widgets import tables, text
from . import current, destination, previews, wording

BUSINESSES = {"hotel": "A hotel", "apartments": "Apartments", "network": "Another business"}


@dataclass(frozen=True)
class _Reading:
    of: Hashable
    previews: list[Preview]
    prop: Property | None = None
    faults: tuple[Fault, ...] = ()
    named: frozenset[str] = frozenset()  # the settings that the files set


@dataclass
class _Upload:
    """One session's upload. A new one, with a new `key`, empties the uploader."""

    key: str = field(default_factory=lambda: secrets.token_hex(4))
    answers: dict[str, str] = field(default_factory=dict)
    questions: dict[str, Fault] = field(default_factory=dict)  # kept once answered, so that answers can be changed
    readings: dict[bool, _Reading] = field(default_factory=dict)  # as a new property, and as a replacement


def show(ws: Workspace) -> None:
    upload: _Upload = st.session_state.setdefault("upload", _Upload())
    sent = st.file_uploader(
        "One workbook with a sheet for each table, or a file for each",
        [suffix.lstrip(".") for suffix in SUFFIXES],
        accept_multiple_files=True,
        key=f"files-{upload.key}",
        max_upload_size=MOST_BYTES // MEGABYTE,
    )
    if not sent:
        st.session_state["upload"] = _Upload(upload.key)
        _guide(ws)
        return
    files = {file.name: file.getvalue() for file in sent}  # a corrected file takes the place of its namesake
    ids = tuple(file.file_id for file in sent)

    alone = _read(upload, files, ids, None)
    own = alone.prop is not None and alone.prop.settings.name == ws.name and not ws.inputs.settings.roll_dates
    if alone.prop is None and remembered_answers(ws.inputs):  # files that only this property knows how to read
        own = _read(upload, files, ids, ws.inputs).prop is not None and not upload.answers
    new = destination.choose(ws, is_whole_property(alone.previews, ws.inputs) and not own, upload.key)
    reading = alone if new else _read(upload, files, ids, ws.inputs)

    asked = {fault.question.setting: fault for fault in reading.faults if fault.question}
    _questions(upload, asked)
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


def _read(upload: _Upload, files: Mapping[str, bytes], ids: Hashable, base: Property | None) -> _Reading:
    answers = upload.answers
    of = (ids, tuple(answers.items()), base and base.digest)
    reading = upload.readings.get(base is None)
    if reading is None or reading.of != of:
        with st.spinner("Reading the files…", show_time=True):
            found = preview_files(files, answers, base)
            try:
                prop = read_files(files, answers, base)
                named = set() if base else settings_named(files, found, answers)
                reading = _Reading(of, found, prop, named=frozenset(named))
            except InputError as error:
                reading = _Reading(of, found, faults=error.faults)
        upload.readings[base is None] = reading
    return reading


def _questions(upload: _Upload, asked: Mapping[str, Fault]) -> None:
    """Columns are matched beside their sheet's preview, and everything else is asked here."""
    columns = [setting for setting in asked if setting.startswith("column.")]
    answered = {setting: fault for setting, fault in upload.questions.items() if setting in upload.answers}
    upload.questions = answered | {setting: fault for setting, fault in asked.items() if setting not in columns}
    for setting, fault in upload.questions.items():
        _ask(setting, fault, upload)
    if columns:
        names = (
            wording.listed(wording.answer_name(setting) for setting in columns)
            .replace("the ", "")
            .replace(" column", "")
        )
        st.warning(
            f"Some headers are not known. Choose a column below for {text.md(names)}. The property will remember it.",
            icon=":material/help:",
        )


def _ask(setting: str, fault: Fault, upload: _Upload) -> None:
    choices = dict(fault.question.choices if fault.question else ())
    place = text.sentence(str(Fault(fault.table, fault.message, "", fault.row, fault.column, fault.value)))
    widget, answer = f"answer-{upload.key}-{setting}", upload.answers.get(setting)
    st.session_state[widget] = answer if answer in choices else None
    question = f"**{text.md(wording.answer_name(setting))}.** {text.md(place)} Which is right?"
    if setting.startswith("source."):
        question = f"**Which file or sheet holds the {text.md(fault.table.replace('_', ' '))} table?**"
    with st.container(border=True):
        st.radio(
            question,
            list(choices),
            None,
            lambda value: text.md(choices[value]),
            widget,
            on_change=lambda: upload.answers.update({setting: st.session_state[widget]}),
            horizontal=True,
        )


def _guide(ws: Workspace) -> None:
    st.subheader("What to upload", anchor=False)
    name = st.segmented_control(
        "Kind of business", list(BUSINESSES), default=ws.kind.name, required=True, format_func=BUSINESSES.__getitem__,
        label_visibility="collapsed",
    )  # fmt: skip
    kind = KINDS[name or ws.kind.name]
    st.table(_needs(kind), hide_index=True, border="horizontal")
    st.caption(
        "Columns in bold are required. Your own headers, date formats and separators are fine: anything unclear is "
        "asked, and nothing changes until you say so."
        + (" No forecast? Make one on the From reservations tab." if kind.name == "hotel" else "")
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
