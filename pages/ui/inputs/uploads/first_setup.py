"""A hotel's first export: what was read, what it suggests, and one button that makes the hotel and its first run."""

from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.editing import (
    ROLES,
    Contents,
    Setup,
    free_name,
    hotel_from_setup,
    propose_setup,
    setup_grids,
    with_export,
    with_setup_grids,
    without_books,
)
from engine.forecasting import Reservations
from engine.kinds import HOTEL
from engine.wording import day_name

from ...shell import navigation, workspace
from ...shell.workspace import Workspace
from ...widgets import messages, text
from .. import details, saving, wording
from . import box, questions, receipt
from .box import Upload

UNMADE = "No hotel has been made."
MOST_ROOM_TYPES = 40  # more than this are room numbers or rate codes
ROW = 28  # pixels


def show(ws: Workspace, upload: Upload, found: Contents, export: Reservations) -> None:
    st.subheader("Set up a new hotel", anchor=False)
    if export.rows.empty:
        st.info("This export has no stays. Begin with a whole one.")
        return
    _read(export)
    questions.show(upload, ())
    with wording.refusals(HOTEL, UNMADE):
        setup = upload.once("setup", None, "Looking at the history…", lambda: propose_setup(export))
        if export.summary.last_arrival < setup.as_of:
            st.warning(
                "No reservation in the export is still to arrive, so the hotel will look empty and its rates will be "
                "too low. Export the future ones too, or choose an earlier planning date to try Rackrate on the past.",
                icon=":material/warning:",
            )
        _form(ws, upload, found, export, setup)
    questions.export_columns(upload, found)
    if export.notes:
        st.expander("What reading skipped or assumed").markdown(messages.bullets(export.notes, HOTEL))


def _read(export: Reservations) -> None:
    found = export.summary
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        st.metric("Stays", text.number(found.stays), width="content")
        st.metric("Room nights", text.number(found.room_nights), width="content")
        st.metric("ADR", text.NOTHING if found.adr is None else text.number(found.adr, 2), width="content")
        st.metric("Cancelled", text.number(found.cancelled), width="content")
        st.container().caption(
            f"Arrivals from {day_name(found.first_arrival)} to {day_name(found.last_arrival)}. If your own system "
            "shows other figures, check the columns at the foot of the page."
        )


def _form(ws: Workspace, upload: Upload, found: Contents, export: Reservations, setup: Setup) -> None:
    key = f"setup-{upload.key}-{hash(repr(setup))}"
    wanted = export.settings.export_hotel if export.settings.export_hotel != "(all)" else None
    name = free_name(wanted or text.sentence(export.settings.name), [info.name for info in ws.properties])
    with st.form(key, enter_to_submit=False):
        with st.container(horizontal=True):
            chosen: dict[str, Any] = {
                "name": st.text_input("Name", name, 200, width=190).strip(),
                "currency": st.text_input("Currency", "", 20, placeholder="Such as EUR", width=115).strip(),
                "country": details.country(None, f"{key}-country", 170),
            }
            why = "What one more occupied night costs: cleaning, laundry, breakfast. This is a guess from your ADR."
            cost = st.number_input("Cost of a room", 0.0, None, setup.cost, 1.0, "%g", help=why, width=125)
            lowest, highest = (
                st.number_input(label, 0.0, None, value, 5.0, "%g", help=details.BOUND, placeholder="None", width=115)
                for label, value in (("Lowest rate", setup.lowest_rate), ("Highest rate", setup.highest_rate))
            )
            as_of = setup.as_of
            if as_of != date.today():
                why = "The export is not recent, so this is the morning after it ends."
                span = export.summary.first_arrival, max(as_of, date.today())
                as_of = st.date_input(
                    "Planning date", as_of, min(span[0], as_of), span[1], None, why, format="YYYY-MM-DD", width=125
                )
        rooms, segments = _grids(setup)
        with st.container(horizontal=True, vertical_alignment="center"):
            pressed = st.form_submit_button("Create the hotel and see its rates", type="primary")
            whole = len(rooms) > 1 and st.checkbox("Price the house as one room type", len(rooms) > MOST_ROOM_TYPES)
            st.caption("All of this can be changed later. Nothing goes on sale until you approve it.", width="content")
    if not pressed:
        return
    details.check_name(ws, chosen["name"])
    setup = replace(with_setup_grids(setup, rooms, segments, whole), lowest_rate=lowest, highest_rate=highest)
    with st.spinner(saving.SOLVING, show_time=True):
        hotel = hotel_from_setup(export, replace(setup, as_of=as_of), cost, **chosen)
        if len(found.tables) > 1:
            hotel = with_export(without_books(hotel), upload.files, {"as_of": as_of})
        run = history.run_new(ws.actor, hotel, "Set up from its reservations")
        receipt.put(receipt.of_export(run, export, upload))
        box.clear()
    navigation.go("rates", property=run.property, **dict.fromkeys(workspace.OWN_FILTERS))


def _grids(setup: Setup) -> tuple[pd.DataFrame, pd.DataFrame]:
    rooms, segments = setup_grids(setup)
    config, (left, right) = st.column_config, st.columns([1, 2.05])
    adr = config.NumberColumn("ADR", width=52, format="%,.0f", disabled=True)
    look: dict[str, Any] = {"hide_index": True, "placeholder": "", "row_height": ROW, "height": "content"}
    with left, st.container(key="setup-rooms-grid", gap="xsmall"):
        st.markdown(
            "**Room types**, from the cheapest",
            help="By their rates in the same weeks. ADR also depends on the season.",
        )
        rooms = st.data_editor(
            rooms,
            column_config={
                "name": config.Column("Type", width=80, disabled=True),
                "adr": adr,
                "rooms": config.NumberColumn("Rooms", width=75, min_value=0, step=1, format="%d"),
                "upgrade_to": config.SelectboxColumn("Upgrade to", width=105, options=rooms["name"].tolist()),
            },
            alt="The rooms of each type, and where its guests may be upgraded to",
            **look,
        )
        st.caption(
            f"**Check the counts:** they add up to your fullest night, {sum(each.rooms for each in setup.room_types):,}"
            " rooms. An upgrade never sells for less."
        )
    with right, st.container(key="setup-segments-grid", gap="xsmall"):
        st.markdown("**Segments**")
        segments = st.data_editor(
            segments.assign(share=100 * segments["share"]),
            column_config={
                "name": config.Column("Segment", width=110, disabled=True),
                "share": config.NumberColumn("Share", width=55, format="%.0f%%", disabled=True),
                "adr": adr,
                "role": config.SelectboxColumn("Role", width=150, options=ROLES, required=True),
                "discount_pct": config.NumberColumn("Discount %", width=103, min_value=-100, max_value=99),
                "contract_rate": config.NumberColumn("Contract rate", width=112, min_value=0),
                "commission_pct": config.NumberColumn("Comm. %", width=92, min_value=0, max_value=99),
            },
            alt="How each segment is priced",
            **look,
        )
        usual = [f"{each.name} {_span(list(each.usual_rates.values()))}" for each in setup.segments if each.usual_rates]
        st.caption(
            "Public segments share one rate. **Check the commissions:** they are a guess. A contract with no rate "
            f"keeps its usual one for each room type{f' ({text.md(wording.listed(usual, 3))})' if usual else ''}."
        )
    return rooms, segments


def _span(rates: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{rate:,.0f}" for rate in (min(rates), max(rates))))
