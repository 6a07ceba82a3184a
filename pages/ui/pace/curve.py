"""How one night is filling, against last year's and the forecast."""

from datetime import date, timedelta

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Property
from engine.forecasting import booking_curve, by_date, names_by_date
from engine.wording import day_name

from ..charts import figures
from ..shell import navigation
from ..widgets import filters, text
from . import charts


def show(hotel: Property, today: date, bar: DeltaGenerator) -> None:
    rows, outlook = hotel.tables["reservations"], hotel.derived["nights"]
    first, last = min(rows["arrival"].min().date(), today), outlook["date"].max().date()
    with bar:
        soon = min(today + timedelta(14), last)
        night = filters.day("Night", "day", first, last, soon, label_visibility="collapsed", width=130)
        if night >= today:
            navigation.link("calendar", "Open the day", **navigation.to_day(night))
    name = names_by_date(hotel.tables["events"], hotel.settings.country, night, night)["name"].iloc[0]
    st.subheader(text.md(day_name(night) + (f": {name}" if name else "")), anchor=False)
    now = by_date(rows, today, night, night, outlook).iloc[0]
    cells = st.columns(6)
    cells[0].metric("On the books" if night >= today else "Occupied", text.number(now["on_the_books"]))
    cells[1].metric("Same time last year", text.number(now["last_year"]))
    cells[2].metric("Last year's final", text.number(now["last_year_final"]))
    if night >= today:
        cells[3].metric("May cancel", text.number(now["expected_cancellations"]))
        cells[4].metric("Forecast", text.number(now["forecast"]))
        cells[5].metric("80% range", f"{text.number(now['low'])} to {text.number(now['high'])}")
    chart = charts.booking_curve(booking_curve(rows, today, night, outlook), outlook["rooms"].iloc[0])
    figures.show(chart, "booking-curve", "Rooms on the books by days before the night")
    st.caption(f"Last year is {day_name(night - timedelta(364))}. Each line ends with the rooms occupied.")
