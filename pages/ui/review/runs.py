"""Making a run from a page, and saying when one is needed."""

from datetime import date
from typing import NoReturn

import streamlit as st

from engine import RackrateError, history
from engine.history import Review, RunInfo
from engine.roles import Role
from engine.wording import counted

from ..shell.workspace import Workspace
from ..widgets import filters, messages, text
from . import actions


def queued(run: RunInfo) -> str:
    what = counted(run.dates or 0, "date") if run.kind.dated else counted(run.pending, "change")
    return f"Run {run.run} queued {what} for review." if run.pending else f"Run {run.run} found nothing to decide."


def run_now(ws: Workspace, review: Review | None) -> NoReturn:
    try:
        with st.spinner("Working out the best rates…", show_time=True):
            run = history.run_now(ws.actor, ws.name, review.plan.summary.rationing if review else True)
        actions.report(queued(run))
    except RackrateError as error:
        actions.report(error)
    filters.put(view=None)
    st.rerun()


def prompt(ws: Workspace, review: Review | None, button: bool = True) -> None:
    """Whatever makes the latest run the wrong one to decide on, with the button that makes another."""
    if ws.draft:
        st.caption("This page follows the saved inputs. Keep the what-if if you want to decide on it.")
    if review is None:
        words = "This property has not been run yet. Run it to queue its recommendations for review."
    elif review.outdated:
        words = "Inputs were saved, or an override ended, after this run. Run again before you approve."
    elif ws.saved.settings.roll_dates and review.run.kind.dated and (date.today() - review.run.as_of).days >= 7:
        words = "This demo's dates have moved on since its last run."
    else:
        words = ""
    if ws.info.failure:
        words = f"{words} The last run failed{', so this is the one before' if review else ''}. {ws.info.failure[:300]}"
    if not words:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        (st.warning if review or ws.info.failure else st.info)(text.md(messages.plain(words, ws.info.kind)))
        label = "Run again" if review else "Run now"
        asked = button and st.button(label, **actions.allowed(Role.ANALYST, type="primary"))
    if asked:
        run_now(ws, review)


def warnings(review: Review) -> None:
    if notes := review.plan.summary.warnings:
        with st.expander(f"{counted(len(notes), 'note')} from this run"):
            st.markdown(messages.bullets(notes, review.run.kind))
