"""What an elasticity means, in a sentence and as a curve."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from engine.editing import Typical
from engine.kinds import Kind

from ..charts import figures
from ..widgets import text


def meaning(elasticity: float, kind: Kind) -> str:
    rate, sales = kind.words.rate, f"{kind.words.sale}s"
    if elasticity == 0:
        return f"Elasticity 0 is a contract: the {rate} is never moved to win {sales}, only limited or closed."
    step = 10 if elasticity <= 10 else 1
    lost = min(step * elasticity, 100)
    return f"{step}% on the {rate} loses {lost:.3g}% of {sales}."


def show(curve: Typical, kind: Kind, currency: str) -> None:
    st.markdown(f"**{text.md(meaning(curve.elasticity, kind))}**")
    figures.show(figure(curve, kind, currency), "response", f"Demand and margin against the {kind.words.rate}")


def figure(curve: Typical, kind: Kind, currency: str) -> go.Figure:
    """Both lines are 100% at the reference, so they share an axis."""
    words = kind.words
    ceiling = curve.ceiling if np.isfinite(curve.ceiling) else curve.rate * (1 + 1 / max(curve.elasticity, 0.5))
    low, high = min(curve.floor, curve.rate), max(ceiling, curve.rate)
    room = 0.35 * (high - low) or 0.2 * curve.rate
    rates = np.linspace(max(low - room, 0), high + room, 61)
    chart = figures.figure(
        235,
        xaxis={"title": text.html(f"{text.sentence(words.rate)}{f' ({currency})' if currency else ''}")},
        yaxis={"tickformat": ".0%", "rangemode": "tozero"},
        hovermode="x unified",
    )
    lines = {f"{text.sentence(words.sale)}s": curve.demand(rates)}
    if (at_reference := curve.margin(np.array(curve.rate))) > 0:
        lines["Margin"] = np.maximum(curve.margin(rates) / at_reference, 0)
    for (name, shares), colour in zip(lines.items(), figures.SERIES, strict=False):
        chart.add_scatter(x=rates, y=shares, name=name, line_color=colour, xhoverformat=",.2f", showlegend=True)
    marks = [(curve.rate, "Reference", "center", 0.12)]
    if curve.floor < curve.ceiling:
        steep = curve.demand(np.array(ceiling)) < 0.6  # the lines then end where the label would be
        marks += [(curve.floor, "Floor", "right", 0), (curve.ceiling, "Ceiling", "left", 1 if steep else 0)]
    for rate, label, anchor, height in marks:
        if 0 < rate < np.inf:
            line = {"color": figures.GREY, "width": 1, "dash": "dot"}
            chart.add_shape(type="line", x0=rate, x1=rate, y0=0, y1=1, yref="paper", line=line)
            chart.add_annotation(x=rate, y=height, yref="paper", text=label, showarrow=False, xanchor=anchor)
    return chart
