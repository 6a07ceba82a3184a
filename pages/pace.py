"""What is on the books, against yesterday, last week and last year."""

import streamlit as st

from engine.forecasting import with_forecast
from engine.kinds import HOTEL
from engine.wording import day_name
from pages.ui.inputs import daily_upload, editors
from pages.ui.pace import accuracy, curve, reports
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters

VIEWS = {
    "dates": "By date",
    "months": "By month",
    "segments": "By segment",
    "curve": "Booking curve",
    "accuracy": "Past forecasts",
}

ws = workspace.current()
st.title("Pace", anchor=False)
if ws.kind != HOTEL:
    st.info("Pace counts a hotel's reservations, and this property is not a hotel.", icon=":material/info:")
    navigation.link("calendar", "See what it is expected to sell")
    st.stop()
if not ws.inputs.needs_forecast:
    st.info(
        "Pace shows what is on the books against yesterday, last week and last year. It is counted from reservations, "
        "and this hotel has only a forecast. Drop an export from your hotel system below, with a row for each "
        "reservation: a year or more of past arrivals, all future ones, and the cancelled ones too.",
        icon=":material/info:",
    )
    daily_upload.show(ws, label="A reservations export")
    st.stop()

with st.spinner("Counting the books…"):
    hotel = with_forecast(editors.effective(ws))
today = hotel.settings.as_of
assert today is not None
bar = st.container(horizontal=True, vertical_alignment="center")
with bar:
    view = filters.switch("View", VIEWS, "pace")

if view == "curve":
    curve.show(hotel, today, bar)
elif view == "accuracy":
    accuracy.show(hotel, today)
else:
    reports.show(hotel, today, view, bar)
st.caption(f"As of the morning of {day_name(today)}, for the whole house.")
