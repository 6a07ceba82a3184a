"""What marks a date besides its figure: an event or holiday, an override, a pending change."""

from datetime import date

import pandas as pd
import streamlit as st

from engine import Plan, history
from engine.analysis import occasions
from engine.editing import events_on
from engine.history import Review
from engine.kinds import HOTEL
from engine.wording import counted

from ..inputs import events
from ..shell import navigation
from ..shell.workspace import Workspace, derived
from ..widgets import text

EVENT, OVERRIDE, PENDING = "★", "✎", "▢"


def by_date(plan: Plan, review: Review | None) -> pd.DataFrame:
    """As `measures.flagged` takes them."""
    named, overridden = derived(plan, occasions), derived(plan, history.overridden_dates)
    pending = pd.DatetimeIndex(review.pending[review.proposal.day].unique() if review else [])
    outlined = pending[: 0 if review and review.card.cells.empty else None]  # all of a first card is pending
    dates = named.index.union(overridden).union(pending)
    rows = [
        (
            EVENT * (day in named) + OVERRIDE * (day in overridden),
            day in outlined,
            f"<br>{EVENT} {text.html(named.get(day))}" * (day in named)
            + "<br>An override is in force" * (day in overridden)
            + "<br>A change is pending" * (day in pending),
        )
        for day in dates
    ]
    return pd.DataFrame(rows, dates, ["signs", "outlined", "words"], object)


def legend(flags: pd.DataFrame) -> str:
    used = "".join(flags["signs"])
    keys = {
        f"{EVENT} event or holiday.": EVENT in used,
        f"{OVERRIDE} override.": OVERRIDE in used,
        f":orange[**{PENDING}**] pending change.": flags["outlined"].any(),
    }
    return " ".join(key for key, shown in keys.items() if shown)


def event_button(ws: Workspace, plan: Plan, day: date, label: str | None = None) -> bool:
    if not ws.kind == ws.info.kind == HOTEL:
        return False
    listed = len(events_on(plan.inputs, day))
    return st.button(
        label or ("Edit the event" if listed else "Add an event"), icon=":material/star:", key=f"event-{label}"
    )


def on_day(ws: Workspace, plan: Plan, review: Review | None, day: pd.Timestamp) -> None:
    """The same marks in words, with the way to the decision."""
    waiting = review.on_dates([day]) if review else pd.DataFrame()
    with st.container(horizontal=True, vertical_alignment="center"):
        if occasion := derived(plan, occasions).get(day):
            st.markdown(f"{EVENT} **{text.md(occasion)}**", width="content")
        if day in derived(plan, history.overridden_dates):
            st.markdown(f"{OVERRIDE} An override is in force.", width="content")
        if len(waiting):
            stake = text.md(text.money(waiting["at_stake"].sum(), ws.info.currency, 0))
            words = f"{counted(len(waiting), 'change')} pending, with {stake} at stake."
            st.markdown(words, width="content")
        if event_button(ws, plan, day):
            events.dialog(ws, day.date())
        page, filters = navigation.to_decision(ws.info.kind, day)
        if len(waiting) and st.button("Decide", type="primary"):
            navigation.go(page, **filters)
        elif not len(waiting) and page == "rates":
            navigation.link(page, ":primary[Override this date]", icon=False, **filters)
