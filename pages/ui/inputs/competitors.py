"""A rate shopper's export: what was read, and how far the hotel follows the market."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import InputError, Property
from engine.editing import market_by_night
from engine.tables import read_files, with_settings
from engine.wording import counted, day_name

from ..charts import figures
from ..shell.workspace import Workspace
from ..widgets import text
from . import saving, wording
from .uploads import box, receipt
from .uploads.box import Upload


def what_was_read(prop: Property) -> str:
    rows = prop.tables["competitors"]
    names = rows["competitor"].unique()
    return (
        f"Read {counted(rows['rate'].count(), 'rate')} of {counted(len(names), 'hotel')} ({wording.listed(names, 5)}), "
        f"for the nights from {day_name(rows['date'].min())} to {day_name(rows['date'].max())}."
    )


def take(ws: Workspace, upload: Upload, slot: str) -> bool:
    """Save a rate shop at once. False if it raises a question, which the Data page then asks."""
    try:
        edited = upload.once("shop", ws.version, "Reading…", lambda: read_files(upload.files, upload.answers, ws.saved))
    except InputError:
        return False
    if edited.tables["competitors"].empty:
        return False
    with wording.refusals(ws.kind, "Nothing has been changed."):
        with st.spinner(saving.SOLVING, show_time=True):
            run = saving.save_and_run(ws, edited, "Uploaded competitors")
            notes = tuple(note.text for note in edited.typed_notes if note.subject == "competitors")
            receipt.put(receipt.Receipt(run, what_was_read(edited), notes=notes))
            box.clear(slot)
        st.rerun()
    return True


def show(ws: Workspace) -> None:
    inputs = ws.inputs
    if inputs.tables["competitors"].empty:
        st.info(
            "No competitors yet. Drop your rate shopper's export on any upload box: a row for each night and hotel, "
            "or a row for each night with a column for each hotel.",
            icon=":material/storefront:",
        )
        return
    st.markdown(f"{text.md(what_was_read(inputs))} A new shop, dropped on any upload box, takes its place.")
    figures.show(_chart(market_by_night(inputs), ws.currency), "market", "The competitors' median and range, by night")
    now, names = inputs.settings, inputs.tables["competitors"]["competitor"].unique().tolist()
    with st.form(f"competitors-{ws.name}-{hash(now)}", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            weight = st.number_input(
                "Follow the market by (%)", 0.0, 100.0, float(now.competitor_weight_pct), 10.0, "%g", width=200
            )
            at = names.index(now.own_hotel) if now.own_hotel in names else None
            own = st.selectbox(
                "Your own hotel in the shop", names, at, placeholder="Not in it, or found by name", width=260
            )
            pressed = st.form_submit_button("Try as a what-if", type="primary")
        st.caption(
            "At 0, competitors are only shown beside your rates. At 50, on a night when the market is 10% dearer than "
            "usual against you, Rackrate expects the same demand at a 5% higher rate."
        )
    if pressed:
        with wording.refusals(ws.kind):
            ws.try_what_if(with_settings(inputs, competitor_weight_pct=weight, own_hotel=own))
            st.rerun()


def _chart(market: pd.DataFrame, currency: str) -> go.Figure:
    chart = figures.figure(
        260,
        hovermode="x unified",
        xaxis={"hoverformat": "%a %-d %b %Y"},
        yaxis={"title": text.html(f"Rate ({currency})" if currency else "Rate"), "hoverformat": ",.0f"},
    )
    edge = {"x": market["date"], "mode": "lines", "line": {"width": 0, "color": figures.SKY}, "showlegend": False}
    chart.add_scatter(y=market["highest"], name="Highest", **edge)
    chart.add_scatter(y=market["lowest"], name="Lowest", fill="tonexty", fillcolor="rgba(86,180,233,0.25)", **edge)
    for column, name, colour in (
        ("median", "Median, within the range", figures.BLUE),
        ("own", "Yours", figures.ORANGE),
    ):
        if market[column].notna().any():
            chart.add_scatter(x=market["date"], y=market[column], name=name, line_color=colour, showlegend=True)
    return chart
