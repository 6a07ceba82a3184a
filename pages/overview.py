"""/: what the plan earns, what needs attention, and how far it can be trusted."""

import re

import streamlit as st

from engine import Plan
from engine.analysis import Selection, horizon
from engine.exports import DRAFT, csv_bytes
from engine.kinds import APARTMENTS
from pages.ui.calendar import network
from pages.ui.charts import figures, measures
from pages.ui.overview import expirations, guardrails, headline, uplift, verdict
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import period, text


def download(plan: Plan, name: str) -> None:
    """These have not been through review, so the file says that it is a draft."""
    rates = f"{plan.inputs.kind.words.rate}s"
    stem = re.sub(r"[\W_]+", "-", name).strip("-")[:60]
    st.download_button(
        f"Download {rates}",
        lambda: csv_bytes(plan.rates.assign(approval=DRAFT), float_format="%.6f"),
        f"{DRAFT}-{stem}-{rates}.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
        help=f"Every recommended {plan.inputs.kind.words.rate}, as CSV. Approved {rates} go out from the Export page.",
    )


ws = workspace.current()
top = st.container(horizontal=True, vertical_alignment="center")
top.title(text.md(ws.name), anchor=False, width="stretch")
plan = ws.plan()
with top:
    dates = period.choose(*horizon(plan)) if ws.kind.dated else None
    download(plan, ws.name)
    if st.button("Upload your files", icon=":material/upload:"):
        navigation.go("data", data="upload")

first, last = dates or (None, None)
headline.key_figures(plan, first, last)

left, right = st.columns([5, 3], gap="medium")
with left:
    headline.attention(plan, first, last)
with right:
    verdict.show(plan)

if dates:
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
else:
    network.scarcest(plan)
if ws.kind == APARTMENTS:
    expirations.show(plan)

st.subheader("Ask more of the whole plan", anchor=False)
uplift.show(plan)
with st.expander("What do the floors, ceilings and overrides cost?"):
    guardrails.show(plan)
with st.expander("What is rationing worth?"):
    verdict.rationing(plan)
