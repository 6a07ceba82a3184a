"""Export: the approved card as a workbook, a flat file or a channel's file."""

from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.errors import UsageError
from engine.exports import FORMATS, ExportFile, NothingApproved
from engine.kinds import HOTEL
from engine.wording import counted, day_name
from pages.ui.export import parts
from pages.ui.review import actions, cached
from pages.ui.shell import workspace
from pages.ui.widgets import filters, tables, text

PREVIEW_ROWS = 200
DATES = "Leave it empty for the whole card."
EVERY_DATE: dict[str, Any] = {"min_value": date(2000, 1, 1), "max_value": date(2199, 12, 31)}

ws = workspace.current()
st.title("Export", anchor=False)

runs = history.list_runs(ws.name).set_index("run").sort_index(ascending=False)
if runs.empty:
    st.info("Only approved rates go out, and this property has not been run yet. Run it, and approve its rates.")
    actions.link_to_decisions(ws.info.kind)
    st.stop()


def run_name(number: int) -> str:
    made = pd.Timestamp(runs.loc[number, "made_at"])
    return f"Run {number}, {day_name(made)} {made:%H:%M} UTC" + (" (latest)" if number == runs.index[0] else "")


offered = {name: one.label for name, one in FORMATS.items() if ws.info.kind == HOTEL or not one.channel}
if (review := cached.review(ws)) and review.plan.nights is None and not review.card.daily:
    offered.pop("daily", None)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    # The choice of run stays out of the address: after a new run, this page must offer the new one.
    run = st.selectbox("Run", runs.index.tolist(), format_func=run_name, width=320, key=f"run-{runs.index[0]}")
    chosen = FORMATS[filters.switch("Format", offered, "format", label_visibility="visible")]
    changes_only = (
        filters.switch(
            "Contents", {"whole": "Whole card", "changes": "Changes only"}, "contents", label_visibility="visible"
        )
        == "changes"
    )
st.caption(chosen.description)

with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    since = None
    if changes_only:
        earlier = [number for number in runs.index.tolist() if number <= run]
        cycle = runs.loc[run, "cycle"]
        since = st.selectbox(
            "Changes approved from this run on",
            earlier,
            earlier.index(cycle) if cycle in earlier else 0,
            format_func=run_name,
            width=320,
            help="If you missed an export, go back to the first run whose changes have not been sent.",
        )
    # These stay out of the address too: another page's dates must never cut a file short unnoticed.
    first, last = (
        st.date_input(label, None, format="YYYY-MM-DD", width=130, key=f"{label}-{ws.name}", help=DATES, **EVERY_DATE)
        if ws.info.kind.dated
        else None
        for label in ("First date", "Last date")
    )
    wanted = st.toggle(
        "Draft: include what is not approved yet",
        disabled=chosen.channel,
        help="Workbooks and flat files only. A channel would put a draft on sale, whatever it was marked.",
    )

draft = wanted and not chosen.channel
try:
    release = parts.release(ws, run, draft=draft, changes_only=changes_only, since=since, first=first, last=last)
except NothingApproved:
    st.info(f"Nothing is approved in run {run} yet. Approve it, or take a workbook as a draft.")
    actions.link_to_decisions(ws.info.kind)
    st.stop()
except UsageError as error:
    st.info(text.md(error))
    st.stop()

file: ExportFile | None = None
try:
    file = chosen.export(release)
except UsageError as error:
    st.error(parts.plain(str(error), ws), icon=":material/error:")

if file:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = "Download the draft" if release.draft else "Download"
        st.download_button(
            label, file.write, file.name, chosen.mime, type="primary", icon=":material/download:", on_click="ignore"
        )
        badge = ":red-badge[DRAFT: not for sale]" if release.draft else ":green-badge[Approved]"
        st.markdown(f"{badge} {text.md(file.name)}, {counted(len(file.rows), 'row')}")
    if file.warnings:
        st.warning("  \n".join(parts.plain(warning, ws) for warning in file.warnings), icon=":material/warning:")

if chosen.name == "booking":
    parts.channel_ids_editor(ws, release, expanded=file is None)

if file and file.rows.empty:
    st.info("Nothing in this format has changed. Choose the whole card, or count changes from an earlier run.")
elif file:
    st.subheader(f"The first {PREVIEW_ROWS} rows" if len(file.rows) > PREVIEW_ROWS else "The rows", anchor=False)
    shown = file.rows.head(PREVIEW_ROWS).dropna(axis="columns", how="all")
    names = {"fplos": "FPLOS", "checkin": "Check-in", "room_id": "Room ID", "rate_id": "Rate ID"}
    names |= {"min_nights": "Minimum stay"}
    names |= {name: counted(int(name), "night") for name in shown.columns if name.isdigit()}
    shown = shown.rename(columns={"occupancy": "guests"})
    if "approval" in shown:
        shown["approval"] = shown["approval"].map(text.sentence)
    tables.show(
        shown.drop(columns=[] if chosen.channel else ["currency"], errors="ignore"),
        release.kind,
        release.run.currency,
        names,
    )
