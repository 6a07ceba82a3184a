"""/rates: the morning's grid, from pick-up to approved rates."""

from datetime import date

import pandas as pd
import streamlit as st

from engine.exports import FORMATS, days_release
from engine.history import Conflict, Review
from engine.kinds import HOTEL
from engine.roles import Role
from engine.wording import counted, day_name
from pages.ui.inputs import daily_upload
from pages.ui.rates import cells, decisions, grid, override, panel
from pages.ui.review import actions, cached, runs
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, text

CHANGED = "These rates changed while you were looking at them, so nothing was done. Look at them again."


def downloads(review: Review) -> None:
    run, changes = review.run, FORMATS["daily" if review.card.daily else "csv"]
    day = "Every night decided today, as it is on sale" if review.card.daily else "What has changed today"
    for chosen, label, only, about in (
        (changes, "Download changes", True, f"{day}. If you missed a day, use Export."),
        (FORMATS["xlsx"], "Download workbook", False, "All the approved rates, ready to print."),
    ):
        st.download_button(
            label,
            lambda chosen=chosen, only=only: chosen.export(days_release(run.run, only)).write(),  # type: ignore[misc]
            chosen.file_name(run, only),
            chosen.mime,
            type="primary" if only and review.pending.empty and len(review.card.cells) else "secondary",
            icon=":material/download:",
            on_click="ignore",
            disabled=review.card.cells.empty,
            help="Accept some dates first." if review.card.cells.empty else about,
        )


def status(review: Review, nights: pd.DataFrame, undecided: pd.DataFrame) -> None:
    run, public = review.run, f"{nights['segment'].iloc[0]}, {nights['room_type'].iloc[0]}"
    if undecided.empty:
        words = ":green[:material/check_circle:] **Nothing to decide.** " + cached.unasked_changes(ws, review)
    elif review.card.cells.empty:
        words = f"**Nothing is on sale yet:** {counted(len(undecided), 'date')} to decide."
    else:
        stake = text.md(text.money(undecided["at_stake"].sum(), run.currency, 0))
        words = f"**{counted(len(undecided), 'date')} to decide**, with {stake} of revenue at stake."
    as_of = f":{'orange' if run.as_of < date.today() else 'gray'}[As of {day_name(run.as_of)}.]"
    shown = "" if review.plan.nights is not None else ", for each arrival's shortest stay. Review has every stay"
    st.markdown(
        f"{words} {as_of} :gray[Rates are for {text.md(public)}{shown}.]",
        help=actions.AT_STAKE if "at stake" in words else None,
        width="stretch",
    )


def follow_new_run(review: Review) -> None:
    """When a run arrives, as after an upload, show what it changes: much of that lies beyond 90 nights."""
    seen = st.session_state.setdefault("rates-cycles", {})
    if seen.get(ws.name, review.run.cycle) != review.run.cycle:
        filters.put(nights="decide" if len(review.pending) and len(review.card.cells) else None)
    seen[ws.name] = review.run.cycle


def in_view(nights: pd.DataFrame, undecided: pd.DataFrame) -> pd.DataFrame:
    views = {
        "90": "90 nights",
        "decide": f"To decide ({len(undecided):,})",
        "30": "30",
        "all": "All",
        "dates": "Dates…",
    }
    view = filters.switch("Show", views, "nights")
    if view == "dates":
        first, last = (day.date() for day in nights["date"].agg(["min", "max"]))
        start = filters.day("From", "from", first, last, label_visibility="collapsed", width=125)
        end = filters.day("To", "to", start, last, last, label_visibility="collapsed", width=125)
        return nights[nights["date"].between(pd.Timestamp(start), pd.Timestamp(end))]
    return undecided if view == "decide" else nights if view == "all" else nights.head(int(view))


def answer(request: grid.Request, review: Review, shown: pd.DataFrame) -> None:
    """Act and run the page again, or open a dialog."""
    if request.action == "open":
        filters.put(day=request.days[0])
    elif request.action == "to decide":
        filters.put(nights="decide")
        st.rerun()
    elif request.revision != ws.info.revision:
        actions.report(Conflict(CHANGED))
        st.rerun()
    elif request.action == "accept":
        decisions.accept(review, request.days, len(set(request.days) - set(shown["date"].dt.date)))
    elif request.action == "reject":
        decisions.decide(review, review.on_dates(request.days), False)
    elif request.action == "undo":
        decisions.undo(ws.name)
    elif request.rate is None:
        override.dialog(review, request.days)
    else:
        override.typed(review, request.days[0], request.rate)


ws = workspace.current()
request = grid.take_request()
if ws.info.kind != HOTEL:
    st.title("Rates", anchor=False)
    st.info(f"This page is for hotels. Decide this property's {ws.info.kind.words.rate}s under Review.")
    navigation.link("review", "Go to Review")
    st.stop()

review = cached.review(ws)
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Rates", anchor=False, width="stretch")
    if review:
        downloads(review)
actions.show_outcome()
with st.container():
    if ws.actor.may(Role.ANALYST):
        daily_upload.show(ws, link=False)
    runs.prompt(ws, review)
if review is None:
    st.stop()

follow_new_run(review)
nights = cached.grid(ws, review)
undecided = nights[nights["state"].isin(cells.UNDECIDED)]
with st.container(horizontal=True, vertical_alignment="center"):
    shown = in_view(nights, undecided)
    status(review, nights, undecided)
if request:
    answer(request, review, shown)

allowed = ws.actor.may(Role.APPROVER)
bar = {
    "undecided": undecided["date"].dt.strftime("%Y-%m-%d").tolist(),
    "undo": decisions.undoable(review) if allowed else "",
    "allowed": allowed,
    "refusal": f"It takes the {Role.APPROVER} role.",
}
grid.show(cells.table(shown, review.run.currency, review.plan.nights is not None) | bar, ws.info.revision)
runs.warnings(review)
if (request is None or request.action == "open") and (day := filters.get_date("day")):
    panel.drawer(ws, day)
