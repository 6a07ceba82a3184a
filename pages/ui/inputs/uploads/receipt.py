"""What the last upload held, and what came of it."""

from dataclasses import dataclass, replace
from datetime import date

import streamlit as st

from engine import history
from engine.forecasting import Reservations
from engine.history import RunInfo
from engine.kinds import HOTEL
from engine.wording import counted, day_name

from ...shell import navigation
from ...shell.workspace import Workspace
from ...widgets import messages, text
from ..saving import queued
from .box import Upload


@dataclass(frozen=True)
class Receipt:
    run: RunInfo
    read: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    again: Upload | None = None  # that would take off the reservations which the export lacks


def what_was_read(export: Reservations, currency: str) -> str:
    if export.rows.empty:
        deleted = len(export.left_out_ids)
        return f"Read {counted(deleted, 'deleted reservation')}." if deleted else "The export has no changes."
    found = export.summary
    adr = "" if found.adr is None else f" at an ADR of {text.money(found.adr, currency)}"
    return (
        f"Read {counted(found.stays, 'stay')} and {counted(found.room_nights, 'room night')}{adr}, besides "
        f"{found.cancelled:,} cancelled. Arrivals run from {day_name(found.first_arrival)} to "
        f"{day_name(found.last_arrival)}."
    )


def of_export(run: RunInfo, export: Reservations, upload: Upload) -> Receipt:
    found = [note for note in history.open_run(run.run).notes if note.kind in ("input", "incomplete", "missing")]
    warnings = [note for note in found if note.kind != "input" and note.subject == "reservations"]
    again = None
    if any(note.kind == "missing" for note in warnings):
        again = replace(upload, key=Upload().key, ids=(), carried=upload.files, choice="remove", done={})
    rest = (note.text for note in found if note.subject in ("reservations", "forecast") and note not in warnings)
    notes = tuple(dict.fromkeys((*export.notes, *rest)))
    return Receipt(run, what_was_read(export, run.currency), tuple(note.text for note in warnings), notes, again)


def put(receipt: Receipt) -> None:
    st.session_state["receipt"] = receipt


def show(ws: Workspace, link: bool = True, slot: str = "upload") -> None:
    """Until it is dismissed, or a later run takes its place. An override's run does not."""
    receipt: Receipt | None = st.session_state.get("receipt")
    if receipt is None or receipt.run.property != ws.name or ws.info.run is None:
        return
    if ws.info.run != receipt.run.run and history.run_info(ws.info.run).cycle != receipt.run.cycle:
        return
    with st.container(border=True, key="receipt", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            said = f":green[:material/check_circle:] **{queued(receipt.run)}** {text.md(receipt.read)}"
            if receipt.run.as_of < date.today():
                said += f" :orange[The rates are as of {day_name(receipt.run.as_of)}. Today's need a newer export.]"
            st.container().markdown(said)
            if receipt.notes:
                st.popover(counted(len(receipt.notes), "note")).markdown(messages.bullets(receipt.notes, HOTEL))
            if link and st.button("See the rates", type="primary"):
                navigation.go("rates")
            if st.button("Dismiss", type="tertiary"):
                del st.session_state["receipt"]
                st.rerun()
        for warning in receipt.warnings:
            st.warning(text.md(messages.note(warning, HOTEL)), icon=":material/warning:")
        if receipt.again and st.button("They are really gone: take them off the books"):
            st.session_state[slot] = receipt.again
            del st.session_state["receipt"]
            st.rerun()
