"""Each segment's elasticity, where it comes from, and what the price tests show."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine.analysis import findings

from ..charts import figures
from ..shell.workspace import Workspace
from ..widgets import filters, text

SOURCES = {"starting": "A starting guess", "measured": "Price tests", "entered": "You entered it"}
Z_90 = 1.645


def show(ws: Workspace) -> None:
    if (found := findings(ws.plan())) is None:
        return
    rows = found.segments.set_index("segment")
    st.subheader("What is known", anchor=False)
    st.caption("An elasticity of 1.5 means that 10% on the rate loses 15% of bookings.")
    sources = rows["source"].map(SOURCES).mask(rows["used"] == 0, "A fixed rate")
    sources = sources.mask((rows["source"] == "measured") & rows["too_early"], "A guess, and early tests")
    table = {"Elasticity used": rows["used"].map("{:.2f}".format), "From": sources, "Tests say": rows["verdict"]}
    st.table(pd.DataFrame(table).rename(text.md).rename_axis("Segment"), border="horizontal")
    if found.progress is None or found.sides is None or found.sides.empty:
        if ws.saved.settings.price_tests:
            st.info("**Too early to tell.** Evidence appears here on a Monday, once guests have booked at test rates.")
        return
    tested = rows[rows.index.isin(found.sides["segment"])].sort_values("bookings", ascending=False)
    segment = filters.select("Evidence for", tested.index.tolist(), "tested", width=260)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.markdown("**Did the lower rate sell more?**")
        chart = sides(found.sides[found.sides["segment"] == segment])
        figures.show(chart, "sides", "Bookings at the lower and the higher test rates")
        st.caption("100% is what would sell if price made no difference. Luck alone could move a dot along its line.")
    with right:
        st.markdown("**The estimate, week by week**")
        row = rows.loc[segment]
        chart = progress(found.progress[found.progress["segment"] == segment], row)
        figures.show(chart, "progress", "The measured elasticity and its 90% interval over time")
        st.caption("The truth is in the band 9 times in 10. It narrows as bookings come in.")


def sides(rows: pd.DataFrame) -> go.Figure:
    chart = figures.figure(250, yaxis={"tickformat": ".0%", "title": "Bookings"}, xaxis={"range": [-0.6, 1.6]})
    chart.add_hline(1, line={"color": figures.GREY, "width": 1, "dash": "dot"})
    return chart.add_scatter(
        x=[
            f"Rate {abs(row['step']):.1%} {row['side']}<br>{row['bookings']:,.0f} bookings"
            for row in rows.to_dict("records")
        ],
        y=rows["bookings"] / rows["expected"],
        error_y={"array": Z_90 * rows["error"], "color": figures.GREY},
        mode="markers",
        marker={"size": 14, "color": rows["side"].map({"lower": figures.ORANGE, "higher": figures.BLUE})},
        hovertemplate="%{y:.1%}<extra></extra>",
    )


def progress(rows: pd.DataFrame, now: pd.Series) -> go.Figure:
    chart = figures.figure(
        250, yaxis={"title": "Elasticity", "rangemode": "tozero"}, xaxis={"tickformat": "%-d %b %Y"}, hovermode="x"
    )
    days, mode = rows["before"], "lines" if len(rows) > 1 else "markers"
    edge = {"mode": mode, "line": {"width": 0, "color": figures.SKY}, "hovertemplate": "%{y:.1f}<extra></extra>"}
    chart.add_scatter(x=days, y=rows["high"], showlegend=False, **edge)
    chart.add_scatter(x=days, y=rows["low"], name="Likely range", fill="tonexty", **edge)
    chart.add_scatter(x=days, y=rows["measured"], name="Estimate", mode=mode, line_color=figures.BLUE)
    if now["source"] == "entered":
        line = {"color": figures.ORANGE, "dash": "dash"}
        chart.add_scatter(x=days, y=[now["used"]] * len(rows), name="Yours, in use", mode=mode, line=line)
    return chart
