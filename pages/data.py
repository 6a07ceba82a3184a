"""The property's inputs: bring them in, look at them, and edit them."""

import streamlit as st

from engine.kinds import HOTEL
from pages.ui.inputs import capacity, comparison, competitors, current, details, events, forecast
from pages.ui.inputs.uploads import tab as upload
from pages.ui.shell import problems, workspace
from pages.ui.widgets import filters

ws = workspace.current()
st.title("Data", anchor=False)
supply = {"hotel": "Capacity", "apartments": "Units and leases"}.get(ws.kind.name, "Resources")
tab = filters.switch(
    "Part of the data",
    {
        "upload": "Upload",
        "forecast": "Forecast",
        "capacity": supply,
        **({"events": "Events", "competitors": "Competitors"} if ws.kind == ws.info.kind == HOTEL else {}),
        "tables": "Current tables",
        "property": "Property",
    },
    "data",
)

with problems.explained():
    if tab == "upload":
        upload.show(ws)
    elif tab == "forecast":
        forecast.show(ws)
    elif tab == "capacity" and ws.kind == HOTEL:
        capacity.rooms(ws)
    elif tab == "capacity" and ws.kind.dated:
        capacity.units(ws)
    elif tab == "capacity":
        capacity.resources(ws)
    elif tab == "events":
        events.show(ws)
    elif tab == "competitors":
        competitors.show(ws)
    elif tab == "tables":
        current.show(ws)
    else:
        details.show(ws)

if tab != "tables":
    comparison.show(ws)
