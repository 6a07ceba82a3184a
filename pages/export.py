"""Export: the approved card as a workbook, a flat file or a channel's file."""

import pandas as pd
import streamlit as st

from engine import history
from engine.errors import UsageError
from engine.exports import FORMATS, ExportFile, NothingApproved
from engine.kinds import HOTEL
from engine.wording import counted, day_name
from pages.ui.export import parts
from pages.ui.shell import navigation, problems, workspace
from pages.ui.widgets import filters, tables, text

PREVIEW_ROWS = 200

ws = workspace.current()
st.title("Export", anchor=False)

runs = history.list_runs(ws.name).set_index("run").sort_index(ascending=False)
if runs.empty:
    st.info("Only approved rates go out, and this property has not been run yet. Run it and approve it under Review.")
    navigation.link("review", "Go to Review")
    st.stop()


def run_name(number: int) -> str:
    made = pd.Timestamp(runs.loc[number, "made_at"])
    return f"Run {number}, {day_name(made)} {made:%H:%M} UTC" + (" (latest)" if number == runs.index[0] else "")


offered = {name: one.label for name, one in FORMATS.items() if ws.info.kind == HOTEL or not one.channel}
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
    wanted = st.toggle(
        "Draft: include what is not approved yet",
        disabled=chosen.channel,
        help="Workbooks and flat files only. A channel would put a draft on sale, whatever it was marked.",
    )

try:
    release = parts.release(ws, run, wanted and not chosen.channel, changes_only, since)
except NothingApproved:
    st.info(f"Nothing is approved in run {run} yet. Approve it under Review, or take a workbook as a draft.")
    navigation.link("review", "Go to Review")
    st.stop()

file: ExportFile | None = None
try:
    file = chosen.export(release)
except UsageError as error:
    problems.show(error)

if file:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = "Download the draft" if release.draft else "Download"
        st.download_button(
            label, file.write, file.name, chosen.mime, type="primary", icon=":material/download:", on_click="ignore"
        )
        badge = ":red-badge[DRAFT: not for sale]" if release.draft else ":green-badge[Approved]"
        st.markdown(f"{badge} {text.md(file.name)}, {counted(len(file.rows), 'row')}")
    if file.warnings:
        warnings = [warning.replace("channel_ids", "channel IDs") for warning in file.warnings]
        st.warning("  \n".join(map(text.md, warnings)), icon=":material/warning:")

if chosen.name == "booking":
    parts.channel_ids_editor(ws, release, expanded=file is None)

if file and file.rows.empty:
    st.info("Nothing in this format has changed. Choose the whole card, or count changes from an earlier run.")
elif file:
    st.subheader(f"The first {PREVIEW_ROWS} rows" if len(file.rows) > PREVIEW_ROWS else "The rows", anchor=False)
    shown = file.rows.head(PREVIEW_ROWS).dropna(axis="columns", how="all")
    names = {"fplos": "FPLOS", "checkin": "Check-in", "room_id": "Room ID", "rate_id": "Rate ID"}
    names |= {name: counted(int(name), "night") for name in shown.columns if name.isdigit()}
    shown = shown.rename(columns={"occupancy": "guests"})
    if "approval" in shown:
        shown["approval"] = shown["approval"].map(text.sentence)
    tables.show(shown.drop(columns=[] if chosen.channel else ["currency"]), release.kind, release.run.currency, names)
