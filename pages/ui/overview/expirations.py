"""Apartments: when leases end before and after the plan, and which terms to encourage."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan
from engine.analysis import expiration_profile, terms_to_offer

from ..charts import figures
from ..shell import workspace
from ..widgets import filters, tables


def show(plan: Plan) -> None:
    settings = plan.inputs.settings
    st.subheader("Lease expirations", anchor=False)
    chart = profile_chart(workspace.derived(plan, expiration_profile), settings.max_expirations_per_month)
    figures.show(chart, "expirations", "Leases that end in each month, before and after the plan")
    st.caption(
        "Before is the reference rents, first come, first served. Both are estimates under your elasticities. "
        "The last months are low because leases that start after the forecast are not counted."
    )

    st.subheader("Terms to encourage", anchor=False)
    offers = workspace.derived(plan, terms_to_offer)
    with st.container(horizontal=True):
        segment = filters.select("Segment", sorted(offers["segment"].unique()), "offer_segment", width=260)
        offers = offers[offers["segment"] == segment]
        unit_type = filters.select("Unit type", sorted(offers["unit_type"].unique()), "offer_unit", width=260)
    tables.show(
        offers[offers["unit_type"] == unit_type].drop(columns=["segment", "unit_type"]),
        plan.inputs.kind,
        settings.currency,
        {name: f"{name.capitalize()} (months)" for name in ("encourage", "discourage", "closed")},
        height=320,
    )
    st.caption("An encouraged term costs less for each month than the others: it frees the unit when demand is high.")


def profile_chart(profile: pd.DataFrame, cap: float | None) -> go.Figure:
    chart = figures.figure(
        barmode="overlay",
        hovermode="x unified",
        xaxis={"tickformat": "%b<br>%Y", "hoverformat": "%B %Y", "dtick": "M2" if len(profile) <= 36 else "M6"},
        yaxis={"title": "Leases", "hoverformat": ",.1f", "rangemode": "tozero"},
    )
    month = profile["month"]
    chart.add_bar(x=month, y=profile["after"], name="Ending, after the plan", marker_color=figures.BLUE)
    chart.add_bar(x=month, y=profile["existing"], name="Of which existing leases", marker_color="#B8C4CE")
    chart.add_scatter(
        x=month, y=profile["before"], name="Ending, before", mode="lines+markers", line_color=figures.ORANGE
    )
    demand = {"color": figures.GREEN, "dash": "dot"}
    chart.add_scatter(x=month, y=profile["demand"], name="Demand for move-ins", mode="lines", line=demand)
    if cap is not None:
        chart.add_hline(y=cap, line={"color": figures.RED, "dash": "dash", "width": 1}, annotation_text=f"Cap: {cap:g}")
    return chart
