"""Demand and margin against price, as pure functions."""

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from engine.analysis import Curve, NightCurve
from engine.kinds import Kind

from ..widgets import text
from . import figures

DASHES = ("solid", "dash", "dot")  # for more curves than there are colours
GAIN = "Gain on the recommendation"


def _drawn(curve: Curve, points: pd.DataFrame) -> pd.DataFrame:
    """One night's rate is a small part of its stays' margin, so only the change in that shows where the peak is."""
    if not isinstance(curve, NightCurve):
        return points
    gain = points["surplus"] - curve.at(curve.rate)["surplus"].iloc[0]
    return points.assign(margin=gain, surplus=gain)


def _pair(kind: Kind, currency: str, margin: str, low: float, high: float, curve: Curve) -> go.Figure:
    """Demand on the left and margin on the right."""
    money = f" ({text.html(currency)})" if currency else ""
    price = text.sentence(kind.words.rate) + (f" per {kind.words.billing_period}" if kind.dated else "") + money
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    chart = make_subplots(
        1, 2, horizontal_spacing=0.08, figure=figures.figure(370, hovermode="x unified", legend=legend)
    )
    chart.update_xaxes(title=price, range=[low, high], hoverformat=",.2f", fixedrange=True)
    chart.update_yaxes(hoverformat=",.2f", fixedrange=True, rangemode="tozero")
    unit, margin = (kind.words.unit, GAIN) if isinstance(curve, NightCurve) else (kind.words.sale, margin)
    return chart.update_layout(yaxis_title=f"Demand ({unit}s)", yaxis2_title=margin + money)


def marks(curve: Curve) -> list[tuple[str, float, str, str]]:
    """Name, price, colour and dash."""
    found = [
        ("Recommended", curve.rate, figures.BLUE, "solid"),
        ("Reference", curve.reference, figures.GREY, "dash"),
        ("Floor", curve.floor, figures.GREEN, "dot"),
        ("Ceiling", curve.ceiling, figures.GREEN, "longdash"),
        ("Hurdle rate", curve.hurdle_rate, figures.RED, "dashdot"),
        ("Demand ends", curve.null_price, figures.PINK, "longdashdot"),
    ]
    return [mark for mark in found if 0 < mark[1] < float("inf")]


def one_product(curve: Curve, trial: float, kind: Kind, currency: str) -> go.Figure:
    low, high = curve.span()
    low, high = min(low, 0.97 * trial), max(high, 1.03 * trial)
    points, chart = _drawn(curve, curve.over(low, high)), _pair(kind, currency, "Margin", low, high, curve)
    scarce = bool((points["margin"] - points["surplus"] > 1e-6).any())
    lines = [("demand", "Demand", 1, figures.BLUE), ("margin", "Margin", 2, figures.SKY if scarce else figures.BLUE)]
    lines += [("surplus", "Margin after the hurdle", 2, figures.BLUE)] if scarce else []
    top = max(points["margin"].max(), 1e-6)
    ranges = {
        1: (0, 1.1 * max(points["demand"].max(), 1e-6)),
        2: (max(min(points["surplus"].min(), 0), -top), 1.15 * top),
    }
    if isinstance(curve, NightCurve):
        lines[1], least = ("margin", GAIN, 2, figures.BLUE), min(points["margin"].min(), -1e-6)
        ranges[2] = (1.05 * least, top + 0.15 * (top - least))
    chart.update_layout(yaxis_range=ranges[1], yaxis2_range=ranges[2])

    for column, ends in ranges.items():
        allowed = [max(curve.floor, low), min(curve.ceiling, high)]
        band = {"fill": "toself", "fillcolor": "rgba(0,158,115,0.07)", "mode": "none", "showlegend": False}
        corners = {"x": allowed + allowed[::-1], "y": [ends[0], ends[0], ends[1], ends[1]]}
        chart.add_scatter(**corners, **band, hoverinfo="skip", row=1, col=column)
        for name, price, colour, dash in marks(curve):
            label = f"{name} {text.number(price, 2)}"
            line = {"color": colour, "dash": dash, "width": 1.5}
            listed = {"name": label, "legendgroup": name, "showlegend": column == 1, "hoverinfo": "skip"}
            chart.add_scatter(
                x=[min(price, 2 * high)] * 2, y=ends, mode="lines", line=line, **listed, row=1, col=column
            )

    for field, name, column, colour in lines:
        place = {"row": 1, "col": column, "showlegend": False}
        line = {"color": colour, "width": 3}
        chart.add_scatter(x=points["price"], y=points[field], name=name, mode="lines", line=line, **place)
        if column == 2 and scarce:
            peak = points.loc[points[field].idxmax()]
            side = "right" if peak["price"] > (low + 3 * high) / 4 else "center"
            above = {"text": name, "showarrow": False, "yshift": 14, "xanchor": side}
            chart.add_annotation(x=peak["price"], y=peak[field], **above, row=1, col=2)
        dots = _drawn(curve, curve.at([curve.rate, trial]))[: 1 if trial == round(curve.rate, 2) else 2]
        marker = {"color": [colour, figures.ORANGE], "symbol": ["circle", "diamond"], "size": 12, "opacity": 1}
        chart.add_scatter(x=dots["price"], y=dots[field], mode="markers", marker=marker, hoverinfo="skip", **place)
    return chart


def compared(curves: dict[str, Curve], kind: Kind, currency: str) -> go.Figure:
    spans = [curve.span() for curve in curves.values()]
    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    chart = _pair(kind, currency, "Margin after the hurdle", low, high, next(iter(curves.values())))
    for number, (name, curve) in enumerate(curves.items()):
        lap, colour = number // len(figures.SERIES), figures.SERIES[number % len(figures.SERIES)]
        points = _drawn(curve, curve.over(*curve.span()) if curve.slope else curve.at(curve.rate))
        best, label = _drawn(curve, curve.at(curve.rate)), text.html(name)
        for column, field in ((1, "demand"), (2, "surplus")):
            place = {"row": 1, "col": column, "legendgroup": label, "name": label}
            line = {"color": colour, "dash": DASHES[lap % len(DASHES)]}
            shown = points[points[field] >= min(0, best[field].iloc[0])]
            shown = points if isinstance(curve, NightCurve) else shown
            chart.add_scatter(
                x=shown["price"], y=shown[field], mode="lines", line=line, showlegend=column == 1, **place
            )
            dot = {"mode": "markers", "marker": {"color": colour, "size": 11}, "showlegend": False, "hoverinfo": "skip"}
            chart.add_scatter(x=best["price"], y=best[field], **dot, **place)
    return chart
