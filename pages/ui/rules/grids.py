"""The rules that belong to a segment or to a room type."""

import streamlit as st

from engine.editing import how_priced, rooms_grid, segments_grid
from engine.kinds import HOTEL

from ..inputs import editors
from ..shell.workspace import Workspace
from ..widgets import text


def segments(ws: Workspace) -> None:
    kind, prop = ws.kind, editors.effective(ws)
    st.markdown(f"**Segments.** A {kind.words.rate} can follow another segment's, less a discount.")
    rows = segments_grid(prop)
    narrowing = {
        kind.category: text.sentence(kind.words.category),
        "days_left_from": "Days from",
        "days_left_to": "Days to",
    }
    fixed = {"segment": "Segment"} | {name: label for name, label in narrowing.items() if rows[name].notna().any()}
    labels = fixed | {"based_on": "Based on", "discount_pct": "Discount %"}
    if prop.rate_card == "daily":
        labels |= {"contract_rate": "Contract rate", "never_close": "Never close"}
    if kind == HOTEL:
        labels |= {"lowest_rate": "Lowest rate", "highest_rate": "Highest rate"}
    editors.segments(
        ws,
        {"based_on": editors.names_in(ws.inputs, "segment")},
        {name: (label, None) for name, label in labels.items()},
        ("How it is priced", how_priced(prop)) if prop.needs_forecast else None,
        disabled=list(fixed),
        num_rows="fixed",
    )
    if prop.needs_forecast:
        st.caption(
            "A default comes from your reservations, and holds while the cell is empty. To price a segment on its own, "
            "base it on itself."
        )


def rooms(ws: Workspace) -> None:
    prop = editors.effective(ws)
    daily, rows = prop.rate_card == "daily", rooms_grid(prop)
    st.markdown(
        "**Room types.** Guests may be upgraded to a better room, and a gap keeps that room dearer per night."
        + (" A supplement fixes a type's rate at so much over the type that has none." if daily else "")
    )
    editors.whole_table(
        ws,
        "rooms",
        rows,
        {"upgrade_to": editors.names_in(ws.inputs, "room_type")},
        disabled=["room_type"],
        num_rows="fixed",
        column_order=[name for name in rows if daily or name != "supplement"],
    )
    if prop.needs_forecast and rows["upgrade_to"].count() > prop.tables["rooms"]["upgrade_to"].count():
        st.caption("The upgrades that you have not entered are defaults, in order of what each type earns.")
