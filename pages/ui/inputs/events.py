"""A hotel's events: the Data page's editor, and a dialog for one date. Saving takes effect at once."""

from datetime import date, timedelta

import pandas as pd
import streamlit as st

from engine import Property
from engine.editing import events_on, with_event, with_events
from engine.forecasting import names_by_date
from engine.roles import Role
from engine.tables import as_of, with_settings
from engine.wording import day_name

from ..shell.workspace import Workspace
from ..widgets import text
from . import details, editors, saving, wording

UNSAVED = "Nothing has been saved."


def _meaning(ws: Workspace) -> str:
    if ws.saved.needs_forecast:
        return (
            "30 adds 30% to the demand still to come on those nights. Left empty, it is learnt from past events of "
            "the same name. List past events too, so that they are not taken for ordinary days."
        )
    return "30 adds 30% to the forecast on those nights. Left empty, the event only names its dates."


def dialog(ws: Workspace, day: date) -> None:
    """Open a dialog that adds, changes or removes an event on this night of a hotel.

    Call it under `if st.button(...)`. Saving queues the new rates and runs the page again. A viewer can only look.
    """
    st.dialog(f"Event on {day_name(day)}")(_one)(ws, day)


def _one(ws: Workspace, day: date) -> None:
    found, allowed = events_on(ws.saved, day), ws.actor.may(Role.ANALYST)
    names = {**found["name"].to_dict(), 0: "Add another event"}
    row = st.selectbox("Event", list(names), format_func=names.__getitem__) if len(found) else 0
    now = found.loc[row].dropna().to_dict() if row else {}
    segments = editors.names_in(ws.saved, "segment")
    with st.form(f"event-{day}-{row}-{ws.version}", border=False):
        event: dict[str, object] = {"name": st.text_input("Name", now.get("name", ""), 200).strip() or None}
        with st.container(horizontal=True):
            for name, label in (("date_from", "First night"), ("date_to", "Last night")):
                span = details.EARLIEST, details.LATEST
                event[name] = st.date_input(label, now.get(name, day), *span, format="YYYY-MM-DD")
        with st.container(horizontal=True):
            event["demand_pct"] = st.number_input("Demand %", -100.0, 10_000.0, now.get("demand_pct"), 5.0, "%g")
            at = segments.index(now["segment"]) if "segment" in now else None
            event["segment"] = st.selectbox("Segment", segments, at, placeholder="All")
        st.caption(f"Demand %: {_meaning(ws)}" if allowed else details.NOT_ALLOWED)
        with st.container(horizontal=True):
            save = st.form_submit_button("Save the event", type="primary", disabled=not allowed)
            remove = bool(row) and st.form_submit_button("Remove it", disabled=not allowed)
    if save and not event["name"]:
        st.info("Give the event a name.")
    elif save or remove:
        with wording.refusals(ws.saved.kind, UNSAVED):
            _save(ws, with_event(ws.saved, row or None, event if save else None))


def show(ws: Workspace) -> None:
    saved, allowed = ws.saved, ws.actor.may(Role.ANALYST)
    key = f"events-{ws.name}-{ws.version}"
    left, right = st.columns([2.6, 1], gap="medium")
    with left:
        with st.form(key, border=False):
            with st.container(key="events-grid"):
                typed = st.data_editor(
                    editors.numbered(saved.tables["events"]),
                    key=f"{key}-rows",
                    column_config=editors.columns(ws, "events", {"segment": editors.names_in(saved, "segment")}),
                    num_rows="dynamic",
                    hide_index=False,
                    placeholder="",
                    row_height=30,
                    alt="The events",
                )
            st.caption(f"Click the empty row to add an event. Demand %: {_meaning(ws)}")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                country = details.country(saved.settings.country, f"{key}-country", 240)
                why = "For everyone, and the rates follow at once." if allowed else details.NOT_ALLOWED
                pressed = st.form_submit_button("Save the events", why, type="primary", disabled=not allowed)
        if pressed:
            with wording.refusals(saved.kind, UNSAVED):
                _save(ws, with_settings(with_events(saved, typed), country=country))
    with right:
        _holidays(saved)


def _holidays(prop: Property) -> None:
    st.markdown("**Public holidays**")
    if prop.settings.country is None:
        st.caption("Choose a country and save, and its holidays are named on every calendar.")
        return
    first = as_of(prop).date()
    days = names_by_date(None, prop.settings.country, first, first + timedelta(364)).query("holidays != ''")
    rows = pd.DataFrame(
        {
            "date": days["date"].map(lambda day: day_name(day).replace(" ", "\u00a0")),
            "name": days["holidays"].map(text.md),
        }
    )
    st.table(rows, hide_index=True, hide_header=True, border="horizontal")


def _save(ws: Workspace, edited: Property) -> None:
    if edited.digest != ws.saved.digest:
        with st.spinner(saving.SOLVING, show_time=True):
            said = saving.save_now(ws, edited, "Edited the events")
        st.toast(f"Saved. {said}", icon=":material/check_circle:")
    st.rerun()
