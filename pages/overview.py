"""The plan at a glance."""

import streamlit as st

from pages.ui import charts, filters, heatmaps, text, workspace

ws = workspace.current()
st.title(text.md(ws.name), anchor=False)
plan = ws.plan()
if ws.kind.dated:
    rates = plan.products.groupby(ws.kind.start)["rate"].mean()
    charts.show(heatmaps.calendar(rates, "Rate"), "calendar", "Rates by day", lambda day: filters.put(day=day))
