"""The Export page's parts: the card to export, remembered, and the editor of channel IDs."""

from typing import Any

import streamlit as st

from engine import history, tables
from engine.analysis import categories_by_price
from engine.cache import LRUCache
from engine.errors import UsageError
from engine.exports import PAIR, Release, id_rows, open_release
from engine.roles import Role

from ..shell import problems
from ..shell.workspace import Workspace
from ..widgets import messages, text

_releases: LRUCache[Release] = LRUCache(400_000, lambda found: max(len(found.plan.products), 50_000))


def release(ws: Workspace, run: int, **options: Any) -> Release:
    """`options` are those of `open_release`."""
    with st.spinner("Reading the card…"):
        return _releases.get((ws.info.revision, run, *options.items()), lambda: open_release(run, **options))


def plain(message: str, ws: Workspace) -> str:
    """As Markdown."""
    return text.md(messages.note(message.replace("`", ""), ws.info.kind))


def channel_ids_editor(ws: Workspace, found: Release, expanded: bool) -> None:
    allowed = ws.actor.may(Role.ANALYST)
    with st.expander("Room IDs, rate IDs and occupancy", expanded=expanded):
        st.caption(
            "Enter Booking.com's IDs. Once you give any, the rows that have none are left out of the file. For another "
            "occupancy, add a row at the foot with the same segment and room type."
        )
        rows, config = id_rows(found), st.column_config
        rooms = list(dict.fromkeys([*categories_by_price(found.plan), *rows["room_type"]]))
        rows = rows.assign(place=rows["room_type"].map(rooms.index)).sort_values(
            ["segment", "place"], ignore_index=True
        )
        edited = st.container(key="channel-ids-grid").data_editor(
            rows.drop(columns="place"),
            key=f"channel-ids-{ws.name}-{ws.version}-{found.run.run}",
            hide_index=True,
            row_height=30,
            placeholder="",
            disabled=not allowed,
            num_rows="dynamic",
            column_config={
                "segment": config.SelectboxColumn("Segment", options=rows["segment"].unique()),
                "room_type": config.SelectboxColumn("Room type", options=rooms),
                "room_id": "Room ID",
                "rate_id": "Rate ID",
                "occupancy": config.NumberColumn("Occupancy", min_value=1, max_value=99, step=1),
            },
        )
        if st.button("Save the IDs", disabled=not allowed, help=None if allowed else "It takes the analyst role."):
            with problems.explained():
                edited = edited.dropna(how="all")
                if edited[[*PAIR, "occupancy"]].isna().any(axis=None):
                    raise UsageError("Nothing was saved. Give every row a segment, a room type and an occupancy.")
                inputs = tables.with_tables(ws.saved, channel_ids=edited)
                history.save_property(ws.actor, ws.name, inputs, ws.version, "Channel IDs")
                st.rerun()
