"""Adjusting the forecast for a range, as for an event, or typing over single rows."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Property
from engine.editing import Scope, adjust_demand, covered_rows, in_order_of_price
from engine.forecasting import with_forecast
from engine.kinds import HOTEL
from engine.wording import counted

from ..charts import figures
from ..shell.workspace import Workspace
from ..widgets import text
from . import editors, ranges, wording

ARRIVING, IN_HOUSE = "Stays that arrive on these dates", "Stays that include any of these nights"


def show(ws: Workspace) -> None:
    kind, words = ws.kind, ws.kind.words
    prop = editors.effective(ws)
    rows = with_forecast(prop).tables[kind.demand_table]
    scope = _scope(ws, rows)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        in_house = prop.needs_forecast or (
            kind == HOTEL and st.selectbox("Apply to", [ARRIVING, IN_HOUSE], width=296) == IN_HOUSE
        )
        percent = st.number_input(
            "Change demand by (%)", -100.0, 10_000.0, 10.0, 5.0, "%g", help="An event might add 30.", width=180
        )
        covered = covered_rows(prop, scope, in_house)
        pressed = st.button("Adjust the forecast", type="primary", disabled=not covered.any())
        demand = rows["demand"][covered].sum()
        st.markdown(
            f"{counted(covered.sum(), 'row')}: {text.number(demand, 1)} {words.sale}s would become "
            f"{text.number(demand * (1 + percent / 100), 1)}."
            if covered.any()
            else "No forecast row matches. Widen the choice."
        )
    if pressed:
        with wording.refusals(kind):
            ws.try_what_if(adjust_demand(ws.inputs, scope, percent, in_house))
            st.rerun()

    shown = rows.loc[covered, [*kind.product_keys, "demand", kind.rate_column]]
    if not kind.dated:
        editors.some_cells(ws, kind.demand_table, shown, kind.product_keys, height=305)
        return
    figures.show(_demand_chart(ws, scope), "demand", f"Forecast {words.sale}s by {words.start}")
    if ws.inputs.needs_forecast:
        st.caption("This forecast is made from the reservations. An adjustment is kept as an event on its nights.")
        return
    panel = st.expander("Type over single rows", key="forecast-rows", on_change="rerun")
    if panel.open:
        with panel:
            editors.some_cells(ws, kind.demand_table, shown, kind.product_keys)


def _scope(ws: Workspace, rows: pd.DataFrame) -> Scope:
    kind = ws.kind
    if not kind.dated:
        found = editors.search(rows, ["product"], "products")["product"].tolist()
        return Scope(names={"product": found or [""]})  # no product has an empty name
    types = in_order_of_price(editors.effective(ws), rows[kind.category].unique())
    names = {
        "segment": ("Segments", "segments", rows["segment"].unique().tolist()),
        kind.category: (f"{text.sentence(kind.words.category)}s", "categories", types),
    }
    if ws.inputs.needs_forecast:  # an event is for every room type
        del names[kind.category]
    return ranges.choose(rows[kind.start], names, weekdays=kind == HOTEL)


def _by_date(prop: Property, scope: Scope) -> pd.Series:
    rows = with_forecast(prop).tables[prop.kind.demand_table]
    return rows[scope.named(rows)].groupby(prop.kind.start)["demand"].sum()


def _demand_chart(ws: Workspace, scope: Scope) -> go.Figure:
    words, demand = ws.kind.words, _by_date(editors.effective(ws), scope)
    chart = figures.figure(
        220,
        xaxis={"hoverformat": "%a %-d %b %Y"},
        yaxis={"title": f"{text.sentence(words.sale)}s by {words.start}", "rangemode": "tozero", "hoverformat": ",.1f"},
        hovermode="x unified",
    )
    lines = [("What-if" if ws.draft else "Forecast", demand, figures.BLUE)]
    if ws.draft and ws.saved.kind == ws.kind:
        lines.append(("Saved", _by_date(ws.saved, scope), figures.GREY))
    for name, line, colour in lines:
        chart.add_scatter(x=line.index, y=line, name=name, mode="lines", line={"color": colour, "width": 1.5})
    half = pd.Timedelta(hours=12)
    first, last = pd.Timestamp(scope.first) - half, pd.Timestamp(scope.last) + half
    return chart.add_vrect(first, last, fillcolor=figures.SKY, opacity=0.15, line_width=0, exclude_empty_subplots=False)
