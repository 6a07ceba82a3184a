"""The published card: the occupancy that it implies, the decisions behind it, and the rules for queuing changes."""

from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine import tables as inputs
from engine.history import Implied, Review
from engine.kinds import HOTEL
from engine.roles import Actor, Role
from engine.wording import counted

from ..charts import figures
from ..shell.workspace import Workspace
from ..widgets import tables, text
from . import actions


def occupancy(review: Review, implied: Implied | None) -> None:
    if implied is None:
        st.info("Nothing is published yet. Approve some changes to see the occupancy that they imply.")
        return
    kind = review.run.kind
    missing = f" {counted(implied.unpublished, kind.words.rate)} not yet approved sell nothing here."
    st.caption(
        f"This run's forecast at the published {kind.words.rate}s and statuses, with what is on the books, before any "
        f"booking limit.{missing if implied.unpublished else ''}"
    )
    shares = implied.occupancy(review.plan)
    x = shares.index if kind.dated else [text.html(name) for name in shares.index]
    chart = figures.figure(300, yaxis={"tickformat": ".0%", "rangemode": "tozero"}, hovermode="x unified")
    chart.update_xaxes(hoverformat="%a %-d %b %Y")
    for column, name, colour in (
        ("planned", "The plan", figures.GREY),
        ("implied", "The published card", figures.BLUE),
    ):
        if kind.dated:
            chart.add_scatter(
                x=x, y=shares[column], name=name, line={"color": colour, "width": 1.5}, yhoverformat=".1%"
            )
        else:
            chart.add_bar(x=x, y=shares[column], name=name, marker_color=colour, yhoverformat=".1%")
    if (over := shares["oversold"].to_numpy()).any():
        marker = {"color": figures.RED, "symbol": "x", "size": 8}
        chart.add_scatter(
            x=pd.Index(x)[over],
            y=shares["implied"][over],
            name="Oversold",
            mode="markers",
            marker=marker,
            hoverinfo="skip",
        )
    figures.show(chart, "implied", "Occupancy under the plan and under the published card")
    if implied.oversold.empty:
        st.success("The published card oversells nothing.", icon=":material/check_circle:")
    else:
        if kind == HOTEL:
            st.caption("Guests are upgraded where they can be, so any excess shows in the last room type of the path.")
        shown = implied.oversold.sort_values("over", ascending=False).drop(columns=["stock", "booked"])
        tables.show(
            shown, kind, labels={"planned": "The plan sells", "implied": "The card sells", "over": "Oversold by"}
        )


def decisions(review: Review, revision: str) -> None:
    run, key = review.run, f"decisions-{revision}"
    listed = history.list_decisions(run.property)
    if listed.empty:
        st.info("Nothing has been decided yet. What is approved, rejected or overridden is listed here.")
        return
    state = ("Rolled back by " + listed["undone_by"].astype("str")).where(listed["undone_by"].notna(), "Stands")
    state = state.mask(listed["undoes"].notna(), "Undoes " + listed["undoes"].astype("str"))
    shown = listed.drop(columns=["undoes", "undone_by"]).assign(state=state)
    row = actions.choose_row(shown, run.kind, "", key, most=6, rates=text.sentence(f"{run.kind.words.rate}s"))
    number, note = int(listed["decision"].iloc[row]), f"why-{key}"

    def roll_back(actor: Actor) -> str:
        history.roll_back(actor, run.property, number, st.session_state.get(note, ""))
        return f"Rolled back decision {number}. Export again to send the restored {run.kind.words.rate}s."

    with st.container(horizontal=True):
        st.text_input("Note", key=note, placeholder="A note for the audit trail", label_visibility="collapsed")
        label = f"Roll back decision {number}"
        actions.button(label, Role.APPROVER, roll_back, f"undo-{key}-{number}", disabled=state.iloc[row] != "Stands")
    cells = history.decided_cells(run.property, number)
    if "date" in cells:
        shown = actions.night_rows(cells)
    else:
        shown = cells[[*run.kind.product_keys, "previous_rate", "rate", "previous_status", "status", "limit"]]
    actions.listing(shown.dropna(axis="columns", how="all"), run.kind, run.currency, most=7)


def thresholds(ws: Workspace, daily: bool) -> bool:
    """Whether new ones were saved. A daily card has none for queuing: its plan holds what is not worth moving."""
    saved, words = ws.saved.settings, ws.info.kind.words
    money = f" ({text.md(ws.info.currency)})" if ws.info.currency else ""
    approver = actions.allowed(Role.APPROVER)

    values: dict[str, Any] = {}

    def number(label: str, name: str, **widget: Any) -> None:
        # Only a field that starts empty can be left empty, so the saved value arrives through its state.
        st.session_state.setdefault(key := f"{name}-{ws.name}-{ws.version}", getattr(saved, name))
        values[name] = st.number_input(label, 0.0, value=None, step=1.0, key=key, **widget)

    with st.form(f"thresholds-{ws.name}-{ws.version}", border=False, width=760):
        if not daily:
            st.subheader("Queue a change", anchor=False)
            st.caption(f"A {words.rate} must move by both amounts from what is on sale. A new status is always queued.")
            with st.container(horizontal=True):
                number(f"Least move{money}", "change_threshold")
                number("Least move (%)", "change_threshold_pct")
                number(f"Least move of a limit ({words.unit}s)", "limit_threshold")
        st.subheader("Approve automatically", anchor=False)
        waiting = "New dates and changed restrictions" if daily else f"New {words.rate}s, openings and closures"
        st.caption(f"{waiting} always wait for a person.")
        values["auto_approve"] = st.toggle(
            "Approve small moves as each run is recorded", saved.auto_approve, **approver
        )
        with st.container(horizontal=True):
            number("Largest move (%)", "auto_approve_pct", **approver)
            number(f"Largest move{money}", "auto_approve_amount", placeholder="No limit", **approver)
        if not st.form_submit_button("Save and run", **actions.allowed(Role.ANALYST, type="primary")):
            return False
    edited = inputs.with_settings(ws.saved, **values)
    history.save_property(ws.actor, ws.name, edited, ws.version, "Review settings")
    return True
