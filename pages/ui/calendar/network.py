"""A network's products and resources, which stand where a dated property has its calendar."""

from typing import Any

import pandas as pd
import streamlit as st

from engine import Plan
from engine.analysis import with_occupancy
from engine.wording import counted

from ..charts import figures
from ..shell import navigation
from ..widgets import filters, tables, text

MOST_BARS = 12


def matching(rows: pd.DataFrame, column: str, words: str) -> pd.DataFrame:
    return rows[rows[column].str.contains(words, case=False, regex=False)] if words else rows


def _height(rows: pd.DataFrame) -> int | str:
    return 520 if len(rows) > 14 else "content"


def products(plan: Plan) -> None:
    kind = plan.inputs.kind
    with st.container(horizontal=True):
        words = filters.search("Name contains", "find", width=260)
        statuses = ["open", "limited", "closed"]
        status = filters.select("Status", statuses, "status", everything="All", show=str.capitalize, width=160)
    rows = matching(plan.products, "product", words).sort_values("margin", ascending=False, kind="stable")
    rows = rows if status is None else rows[rows["status"] == status]
    if rows.empty:
        st.info("No product matches. Clear the name or the status.")
        return
    rows = rows.assign(change=rows["rate"] / rows["reference_rate"] - 1)
    columns = ["product", "status", "rate", "reference_rate", "change", "demand", "sales", "hurdle", "margin"]
    st.caption(f"{counted(len(rows), 'product')}, by margin. Tick one to open its curve.")
    choosing: dict[str, Any] = {"on_select": "rerun", "selection_mode": "single-row", "height": _height(rows)}
    event = tables.show(rows[columns], kind, plan.inputs.settings.currency, key=f"rows {words} {status}", **choosing)
    if event.selection.rows:
        navigation.go("curves", **navigation.to_curve(kind, rows.iloc[event.selection.rows[0]]))


def resources(plan: Plan) -> None:
    rows = matching(with_occupancy(plan.resources), "resource", filters.search("Name contains", "find", width=260))
    if rows.empty:
        st.info("No resource matches. Clear the name.")
        return
    st.caption(f"{counted(len(rows), 'resource')}, by bid price: the margin that one more unit would earn.")
    rows = rows.sort_values(["bid_price", "occupancy"], ascending=False)
    shown = rows[["resource", "available", "sold", "occupancy", "bid_price"]]
    labels = {"available": "Capacity", "occupancy": "Used"}
    tables.show(shown, plan.inputs.kind, plan.inputs.settings.currency, labels, height=_height(rows))


def scarcest(plan: Plan) -> None:
    currency = plan.inputs.settings.currency
    st.subheader("The scarcest resources", anchor=False)
    rows = plan.resources[plan.resources["bid_price"] > 0].nlargest(MOST_BARS, "bid_price")
    if rows.empty:
        st.write("None is scarce: more capacity would earn nothing.")
    else:
        st.caption("By bid price: the margin that one more unit would earn.")
        places = list(range(len(rows)))
        names = {"tickvals": places, "ticktext": rows["resource"].map(text.html).tolist(), "autorange": "reversed"}
        chart = figures.figure(28 * len(rows) + 20, yaxis=names, xaxis={"visible": False}, margin={"t": 0, "b": 0})
        amounts = [text.html(text.money(amount, currency)) for amount in rows["bid_price"]]
        look = {"orientation": "h", "textangle": 0, "marker_color": figures.BLUE, "hoverinfo": "skip"}
        chart.add_bar(x=rows["bid_price"], y=places, text=amounts, **look)
        figures.show(chart, "scarcest", "The resources with the highest bid prices")
    navigation.link("calendar", "See every product and resource")
