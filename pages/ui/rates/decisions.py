"""Accepting, rejecting and undoing dates. Each function that acts reports what it did and runs the page again."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NoReturn

import pandas as pd
import streamlit as st

from engine import RackrateError, history
from engine.history import Review
from engine.roles import Actor
from engine.wording import counted, short_day_name

from ..review import actions
from ..shell import signin
from ..widgets import text

UNDO = {"approve": "Undo accept", "reject": "Undo reject", "override": "Undo override"}


def act(action: Callable[[Actor], str]) -> NoReturn:
    try:
        actions.report(action(signin.actor()))
    except RackrateError as error:
        actions.report(error)
    st.rerun()


def named(days: Sequence[date]) -> str:
    return short_day_name(days[0]) if len(days) == 1 else counted(len(days), "date")


def decide(review: Review, rows: pd.DataFrame, accepted: bool, note: str = "") -> NoReturn:
    def action(actor: Actor) -> str:
        (history.approve if accepted else history.reject)(actor, review.run.run, rows, note)
        return f"{'Accepted' if accepted else 'Rejected'} {named(rows[review.proposal.day].unique())}."

    act(action)


def to_accept(review: Review, days: Sequence[date]) -> pd.DataFrame:
    """What is pending on these dates. On a date that has nothing pending, what was rejected."""
    rows, day = review.on_dates(days, rejected_too=True), review.proposal.day
    return rows[~(rows["rejected"] & rows[day].isin(review.pending[day]))]


def accept(review: Review, days: Sequence[date], unseen: int) -> None:
    """It asks first about a large move, a great many, or `unseen` dates, which are not on screen."""
    rows = to_accept(review, days)
    reasons = history.reasons_to_confirm(review, rows)
    reasons += [f"It includes {counted(unseen, 'date')} outside this view."] * (unseen > 0)
    if reasons:
        _confirm(review, rows, reasons)
    else:
        decide(review, rows, True)


@st.dialog("Before you accept")
def _confirm(review: Review, rows: pd.DataFrame, reasons: list[str]) -> None:
    st.markdown("\n".join(f"- {text.md(reason)}" for reason in reasons))
    note = st.text_input("Note", placeholder="A note for the audit trail", label_visibility="collapsed")
    with st.container(horizontal=True):
        confirmed = st.button(f"Accept {named(rows[review.proposal.day].unique())}", type="primary")
        if st.button("Cancel"):
            st.rerun()
    if confirmed:
        decide(review, rows, True, note)


def undoable(review: Review) -> str:
    """The label of the button, or "". Earlier runs' decisions have gone out, and are rolled back under Review."""
    last = history.last_decision(signin.actor(), review.run.property)
    return UNDO.get(last["action"], "") if last and last["run"] >= review.run.cycle else ""


def undo(name: str) -> NoReturn:
    def action(actor: Actor) -> str:
        history.undo(actor, name)
        return "Undone. If you have already sent the changes, send them again."

    with st.spinner("Undoing…"):
        act(action)
