"""One step a day: a box on which today's export becomes the hotel's next run."""

import streamlit as st

from engine import Property
from engine.editing import (
    Contents,
    contents_of,
    is_another_hotel,
    ready_for_reservations,
    with_export,
    without_books,
)
from engine.forecasting import Reservations
from engine.kinds import HOTEL
from engine.roles import Role

from ..shell import problems
from ..shell.workspace import Workspace
from ..widgets import messages, tables, text
from . import competitors, saving, wording
from .uploads import box, first_setup, questions, receipt
from .uploads.box import Choice, Upload

SLOT = "daily-upload"
NOT_ALLOWED = "It takes the analyst role to upload reservations."
UNCHANGED = "Nothing has been changed."
NEW = "Set up a new hotel from it"


def show(ws: Workspace, link: bool = True, label: str = "Drop today's reservations export here") -> None:
    """The box, with any question about the file, and then what was read and queued. It never raises.

    Call it near the top of a page, outside forms and fragments, and at the page's full width. An export or a rate shop
    is stored, solved and queued, and the page then runs again with a new `ws`. A first export, or any other file,
    moves on to the Data page. `link=False` leaves out the button to the Rates page, and an empty `label` hides it.
    """
    allowed = ws.actor.may(Role.ANALYST)
    with st.container(key="daily-upload"), problems.explained():
        upload = box.show(
            ws,
            label or "Today's reservations export",
            SLOT,
            disabled=not allowed,
            help=None if allowed else NOT_ALLOWED,
            label_visibility="visible" if label else "collapsed",
        )
        if not upload.files:
            receipt.show(ws, link, SLOT)
        elif not take(ws, upload, SLOT):
            box.carry_to_data_page(upload, SLOT)


def take(ws: Workspace, upload: Upload, slot: str = "upload") -> bool:
    """Deal with the files in a box. False if they are neither an export nor a rate shop."""
    own = ws.saved.kind == HOTEL and not ws.saved.settings.roll_dates and upload.choice != "new"
    hotel = ws.saved if own else None
    of = hotel and hotel.settings
    found = upload.once("contents", of, "Reading…", lambda: contents_of(upload.files, upload.answers, hotel))
    allowed, here = ws.actor.may(Role.ANALYST), upload.dropped_on == ws.name
    # A property that has never been run is not given a queue unasked.
    if hotel and allowed and here and ws.info.run and found.tables == ("competitors",) and not found.faults:
        return competitors.take(ws, upload, slot)
    if not (found.is_export or (slot == SLOT and found.faults and not found.tables)):
        return False
    if not allowed:
        st.info(f"This is a reservations export. {NOT_ALLOWED}", icon=":material/lock:")
    elif found.export is None:
        _unread(upload, found, hotel)
    elif hotel is None and slot == SLOT:
        box.carry_to_data_page(upload, slot)
    elif hotel is None:
        first_setup.show(ws, upload, found, found.export)
    elif not hotel.needs_forecast:
        _first_export(ws, upload, found.export, slot)
    else:
        _next_export(ws, upload, found, found.export, slot)
    return True


def _unread(upload: Upload, found: Contents, hotel: Property | None) -> None:
    questions.show(upload, found.faults)
    if faults := [messages.plain_fault(fault, HOTEL) for fault in found.faults if not fault.question]:
        st.error(f"This cannot be read. {UNCHANGED} Correct the file, and drop it again.", icon=":material/error:")
        tables.faults(faults)
    if found.headers:
        questions.export_columns(upload, found)
    if hotel and found.is_export:
        _choices(upload, {"new": "It is for another hotel: set that up"})


def _next_export(ws: Workspace, upload: Upload, found: Contents, export: Reservations, slot: str) -> None:
    name, here = text.md(ws.name), upload.dropped_on == ws.name
    choice = upload.choice if here else None
    foreign = choice is None and is_another_hotel(export, ws.saved)
    if foreign or not here:
        doubt = f"**This export does not look like {name}'s:** few of its reservations are on the books."
        st.warning(
            f"{doubt if foreign else f'**Is this export for {name}?**'} "
            f"{text.md(receipt.what_was_read(export, ''))} {UNCHANGED} If it is for another of your hotels, choose "
            "that one in the sidebar.",
            icon=":material/help:",
        )
        options: dict[Choice, str] = {"new": NEW, "add": f"Add it to {name}'s books"}
        _choices(upload, options | ({"afresh": f"Replace {name}'s books with it"} if foreign else {}), ws.name)
        return
    hotel = without_books(ws.saved) if choice == "afresh" else ws.saved
    _run(ws, upload, hotel, export, slot)
    questions.export_columns(upload, found)
    _choices(upload, {"new": NEW})


def _first_export(ws: Workspace, upload: Upload, export: Reservations, slot: str) -> None:
    """For a hotel that has had a forecast table until now."""
    name, panel = text.md(ws.name), st.container(border=True)
    panel.markdown(
        f"{text.md(receipt.what_was_read(export, ws.currency))}\n\n**{name} has a forecast table. Forecast it from its "
        "reservations instead?** Each day's export then renews it in one step. Its segments, room counts, rules, "
        "events, overrides and published rates stay, and History keeps the forecast table. Changes that you made to "
        "that table do not carry over: enter them as events, which last."
    )
    daily = ws.saved.rate_card == "daily" or panel.checkbox(
        "Also change to one rate a night", True, help="Other segments then follow the public rate, as Rate rules shows."
    )
    with panel.container(horizontal=True):
        pressed = st.button(f"Use it for {name}", type="primary")
        _choices(upload, {"new": NEW})
    if pressed:
        with wording.refusals(HOTEL, UNCHANGED):
            _run(ws, upload, ready_for_reservations(ws.saved, daily), export, slot)


def _choices(upload: Upload, options: dict[Choice, str], dropped_on: str | None = None) -> None:
    with st.container(horizontal=True):
        for choice, label in options.items():
            if st.button(label):
                upload.choice, upload.dropped_on = choice, dropped_on or upload.dropped_on
                st.rerun()


def _run(ws: Workspace, upload: Upload, hotel: Property, export: Reservations, slot: str) -> None:
    """Returns only after a refusal."""

    def run() -> receipt.Receipt:
        edited = with_export(hotel, upload.files, upload.answers, upload.choice == "remove")
        return receipt.of_export(saving.save_and_run(ws, edited, "Uploaded reservations"), export, upload)

    # A click elsewhere can start the page again after the run is stored. That must not store it twice.
    done = upload.done.get("run", (None, None))[1]
    with wording.refusals(HOTEL, UNCHANGED):
        if not isinstance(done, receipt.Receipt):
            done = upload.once("run", (upload.choice, hotel.digest), saving.SOLVING, run)
        receipt.put(done)
        box.clear(slot)
        st.rerun()
