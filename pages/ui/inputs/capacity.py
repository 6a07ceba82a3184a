"""Editing the supply: a hotel's rooms, a building's units and leases, or a network's resources."""

import streamlit as st

from engine.editing import (
    FIGURES,
    Scope,
    capacity_grid,
    in_order_of_price,
    nights_in,
    set_capacity,
    with_capacity_grid,
    with_room_counts,
)
from engine.tables import tables_of
from engine.wording import counted

from ..shell.workspace import Workspace
from ..widgets import filters, tables
from . import editors, ranges, wording


def rooms(ws: Workspace) -> None:
    prop = editors.effective(ws)
    if prop.needs_forecast:
        _counts(ws)
    described, nights = tables_of(ws.kind)["capacity"], nights_in(prop, Scope())
    types = in_order_of_price(prop, nights["room_type"].unique())
    # Reservations give the rooms on the books, so they are not typed.
    figures = [name for name in FIGURES if name != "booked" or not prop.needs_forecast]
    scope = ranges.choose(nights["date"], {"room_type": ("Room types", "categories", types)})
    chosen = nights_in(prop, scope)
    if chosen.empty:
        st.info("No night matches. Widen the choice.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        figure = filters.select("Figure", figures, "figure", show=lambda name: described.column(name).label, width=296)
        value = st.number_input("Set each night to", 0, None, None, width=180, placeholder="Rooms")
        pressed, counts = st.button("Set for the range", type="primary"), chosen.nunique()
        st.markdown(f"{counted(counts['date'], 'night')}, in {counted(counts['room_type'], 'room type')}.")
    if pressed and value is None:
        st.info("Type a number of rooms first.")
    elif pressed and value is not None:
        with wording.refusals(ws.kind):
            ws.try_what_if(set_capacity(ws.inputs, scope, figure, value))
            st.rerun()

    # A room type may be called anything, even what Streamlit calls the index, so columns go by position.
    cells = capacity_grid(prop, scope, figure).head(editors.MOST_ROWS).filter(types)
    names = {f"type {at}": name for at, name in enumerate(cells.columns)}
    config = {key: st.column_config.NumberColumn(name, format=editors.NUMBER_FORMAT) for key, name in names.items()}
    editors.grid(
        ws,
        "capacity",
        cells.set_axis(list(names), axis=1),
        lambda typed: with_capacity_grid(ws.inputs, figure, typed.rename(columns=names)),
        view=(repr(scope), figure),
        column_config={"_index": st.column_config.DateColumn("Night", format=tables.DAY_FORMAT), **config},
        disabled=["_index"],
        height=min(len(cells), 9) * 30 + 37,
        alt=f"{described.column(figure).label} by night and room type",
    )
    st.caption(
        f"{described.column(figure).help} Type in a cell to change one night. "
        "Rooms left to sell = rooms − out of order + overbooking − on the books."
    )


def _counts(ws: Workspace) -> None:
    """A change to a range of nights would end with the forecast, and one made here lasts."""
    rows = ws.inputs.tables["capacity"]
    panel = st.expander("Rooms of each type, on every night", key="room-counts", on_change="rerun")
    if panel.open:
        with panel:
            editors.grid(
                ws,
                "room-counts",
                rows.loc[rows["date"].isna(), ["room_type", "rooms", "overbook"]].reset_index(drop=True),
                lambda typed: with_room_counts(ws.inputs, typed),
                column_config=editors.columns(ws, "capacity") | {"_index": None},
                num_rows="dynamic",
                hide_index=True,
                alt="The rooms of each type",
            )


def units(ws: Workspace) -> None:
    st.markdown("**Units**, and what turning one over costs. Type in a cell to try it as a what-if.")
    editors.whole_table(ws, "units")
    st.markdown("**Existing leases**, by the date on which they end.")
    editors.whole_table(ws, "expirations", choices={"unit_type": editors.names_in(ws.inputs, "unit_type")}, height=245)


def resources(ws: Workspace) -> None:
    editors.some_cells(
        ws, "resources", editors.search(ws.inputs.tables["resources"], ["resource"], "resources"), ["resource"]
    )
    st.caption("Type in a cell to try it as a what-if.")
