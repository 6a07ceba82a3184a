"""The Export page's parts: the card to export, remembered, and the editor of channel IDs."""

import streamlit as st

from engine import history, tables
from engine.exports import IDS, PAIR, Release, id_rows, open_release
from engine.roles import Role

from ..shell import problems
from ..shell.cache import LRUCache
from ..shell.workspace import Workspace

_releases: LRUCache[Release] = LRUCache(400_000, lambda found: max(len(found.plan.products), 50_000))


def release(ws: Workspace, run: int, draft: bool, changes_only: bool, since: int | None) -> Release:
    decided = len(history.list_decisions(ws.name))  # a rejection changes a draft, though it publishes nothing
    key = (history.home(), ws.info.revision, ws.info.run, decided, run, draft, changes_only, since)
    with st.spinner("Reading the card…"):
        return _releases.get(key, lambda: open_release(run, draft=draft, changes_only=changes_only, since=since))


def channel_ids_editor(ws: Workspace, found: Release, expanded: bool) -> None:
    allowed = ws.actor.may(Role.ANALYST)
    with st.expander("Room IDs, rate IDs and occupancy", expanded=expanded):
        st.caption("Enter Booking.com's IDs. Once you give any, the rows that have none are left out of the file.")
        edited = st.container(key="channel-ids-grid").data_editor(
            id_rows(found),
            key=f"channel-ids-{ws.name}-{ws.version}-{found.run.run}",
            hide_index=True,
            row_height=30,
            placeholder="",
            disabled=PAIR if allowed else True,
            column_config={
                "segment": "Segment",
                "room_type": "Room type",
                "room_id": "Room ID",
                "rate_id": "Rate ID",
                "occupancy": st.column_config.NumberColumn("Occupancy", min_value=1, max_value=99, step=1),
            },
        )
        if st.button("Save the IDs", disabled=not allowed, help=None if allowed else "It takes the analyst role."):
            with problems.explained():
                inputs = tables.with_tables(ws.saved, channel_ids=edited.dropna(subset=IDS, how="all"))
                history.save_property(ws.actor, ws.name, inputs, ws.version, "Channel IDs")
                st.rerun()
