"""/: the morning's brief. What happened, what needs a decision, and what the plan earns."""

import re
from datetime import date

import streamlit as st

from engine import Plan
from engine.analysis import Selection, horizon, morning
from engine.demos import SEASIDE
from engine.exports import DRAFT, csv_bytes
from engine.kinds import APARTMENTS
from engine.wording import day_name
from pages.ui.calendar import network
from pages.ui.charts import figures, measures
from pages.ui.inputs import daily_upload
from pages.ui.overview import alerts, books, decisions, expirations, guardrails, headline, uplift, verdict
from pages.ui.review import actions
from pages.ui.shell import demos, latest, navigation, problems, workspace
from pages.ui.widgets import period, text

COLUMN_PIXELS = 440  # narrower than this, the two columns stack


def download(plan: Plan, name: str) -> None:
    """These have not been through review, so the file says that it is a draft."""
    rates = f"{plan.inputs.kind.words.rate}s"
    stem = re.sub(r"[\W_]+", "-", name).strip("-")[:60]
    st.download_button(
        f"Download {rates}",
        lambda: csv_bytes(
            (plan.rates if plan.daily_rates is None else plan.daily_rates).assign(approval=DRAFT), float_format="%.6f"
        ),
        f"{DRAFT}-{stem}-{rates}.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
        help=f"Every recommended {plan.inputs.kind.words.rate}, as CSV. Approved {rates} go out from the Export page.",
    )


def forecast_brief(plan: Plan, dates: tuple[date, date] | None) -> None:
    """With no reservations there is no last night to report, so the plan's own figures lead."""
    first, last = dates or (None, None)
    headline.key_figures(plan, first, last)
    if not waiting:
        decisions.settled(ws, review)
    with st.grid(2 if waiting else 1, min_column_width=COLUMN_PIXELS, gap="medium"):
        if waiting:
            with st.container():
                decisions.show(ws, waiting)
        with st.container():
            headline.gains(plan, first, last)
    if dates is None:
        network.scarcest(plan)
        return
    st.subheader(f"{text.sentence(ws.kind.words.rate)}s by {ws.kind.words.start} date", anchor=False)
    if chart := workspace.derived(plan, measures.calendar_chart, "rate", Selection(), *dates):
        meaning = measures.measures(plan)["rate"].meaning
        st.caption(f"{meaning} Click a date to open it.")
        figures.show(chart, "calendar", meaning, lambda day: navigation.go("calendar", **navigation.to_day(day)))
    # Two more charts would slow every visit to this page, so they wait to be asked for.
    title = f"Occupancy and {headline.average_rate(ws.kind)} through the period"
    with st.expander(title, on_change="rerun", key="trend") as trend:
        if trend.open:
            headline.trend(plan, *dates)
    if ws.kind == APARTMENTS:
        expirations.show(plan)


def reservations_brief(plan: Plan) -> None:
    brief = workspace.derived(plan, morning)
    books.last_night(brief, ws.currency)
    with st.grid(2, min_column_width=COLUMN_PIXELS, gap="medium"):
        with st.container(gap="xsmall"):
            if waiting:
                decisions.show(ws, waiting)
            else:
                st.subheader("Dates that need a decision", anchor=False)
                decisions.settled(ws, review)
        with st.container(gap="xsmall"):
            books.months(brief, ws.currency)


def still_to_come(plan: Plan) -> None:
    with st.container(horizontal=True):
        dates = period.choose(*horizon(plan))
        download(plan, ws.name)
    headline.key_figures(plan, *dates)
    headline.trend(plan, *dates)
    headline.gains(plan, *dates)


ws = workspace.current()
top = st.container(horizontal=True, vertical_alignment="center", key="top")
top.title(text.md(ws.name), anchor=False, width="stretch")
actions.show_outcome()
warnings = st.container()
# Before the plan, so that a new export can mend a hotel that has none.
if ws.has_books:
    daily_upload.show(ws, link=False)
review, plan = latest.review(ws), latest.plan(ws)
waiting = review if review and len(review.pending) else None
with warnings:
    alerts.show(ws, plan, review)

if plan.outlook is not None and (today := plan.inputs.settings.as_of):
    with top:
        st.markdown(f":gray[{day_name(today)}]", width="content")
        verdict.badge(plan)
    reservations_brief(plan)
else:
    with top:
        verdict.badge(plan)
        chosen = period.choose(*horizon(plan)) if ws.kind.dated else None
        download(plan, ws.name)
        if st.button("Upload your files", icon=":material/upload:"):
            navigation.go("data", data="upload")
    forecast_brief(plan, chosen)

st.subheader("Ask more of the whole plan", anchor=False)
uplift.show(plan)
if plan.outlook is not None:
    with st.expander("What does the plan expect from the rooms still to sell?", on_change="rerun", key="rest") as rest:
        if rest.open:
            still_to_come(plan)
with st.expander("What do the floors, ceilings and overrides cost?"):
    guardrails.show(plan)
with st.expander("What is rationing worth?"):
    verdict.rationing(plan)

with problems.explained():
    if demos.offer_seaside(ws.info, ws.properties, ws.actor):
        workspace.switch_to(SEASIDE)
        st.rerun()
