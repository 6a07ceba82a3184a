"""The Pace page's figures, as pure functions."""

import pandas as pd
import plotly.graph_objects as go

from ..charts import figures
from ..widgets import text

DAY = "%a %-d %b %Y"
BAND = "rgba(230,159,0,0.18)"


def _figure(height: int, unit: str, **xaxis: object) -> go.Figure:
    yaxis = {"title": text.html(unit), "hoverformat": ",.0f", "rangemode": "tozero"}
    chart = figures.figure(height, hovermode="x unified", xaxis={"hoverformat": DAY, **xaxis}, yaxis=yaxis)
    return chart.update_layout(legend_traceorder="normal", showlegend=True)


def _line(chart: go.Figure, x: pd.Series, y: pd.Series, name: str, colour: str, dash: str = "solid") -> None:
    if y.notna().any():
        chart.add_scatter(x=x, y=y, name=name, mode="lines", line={"color": colour, "dash": dash, "width": 1.8})


def _forecast(chart: go.Figure, x: pd.Series, table: pd.DataFrame) -> None:
    if "low" in table and table["low"].notna().any():
        edge = {"x": x, "mode": "lines", "line": {"width": 0, "color": BAND}, "showlegend": False}
        chart.add_scatter(y=table["high"], name="High", **edge)
        chart.add_scatter(y=table["low"], name="Low", fill="tonexty", fillcolor=BAND, **edge)
        _line(chart, x, table["forecast"], "Forecast, with its 80% range", figures.ORANGE)


def by_date(table: pd.DataFrame, unit: str) -> go.Figure:
    """`table` is a report in one measure."""
    chart, x = _figure(250, unit), table["date"]
    chart.add_bar(x=x, y=table["on_the_books"], name="On the books", marker_color=figures.BLUE)
    _line(chart, x, table["last_year"], "Same time last year", figures.GREEN)
    _line(chart, x, table["last_year_final"], "Last year's final", figures.GREY, "dot")
    _forecast(chart, x, table)
    return chart.update_layout(bargap=0.15).update_traces(marker_line_width=0, selector={"type": "bar"})


def side_by_side(table: pd.DataFrame, unit: str) -> go.Figure:
    chart, x = _figure(250, unit, type="category"), table.iloc[:, 0].map(text.html)
    for column, name, colour in (
        ("on_the_books", "On the books", figures.BLUE),
        ("last_year", "Same time last year", figures.GREEN),
        ("forecast", "Forecast", figures.ORANGE),
        ("last_year_final", "Last year's final", figures.GREY),
    ):
        if column in table and table[column].notna().any():
            chart.add_bar(x=x, y=table[column], name=name, marker_color=colour)
    return chart


def booking_curve(curve: pd.DataFrame, rooms: float) -> go.Figure:
    chart, x = _figure(360, "Rooms", title="Days before the night", autorange="reversed"), curve["days_out"]
    chart.update_xaxes(hoverformat="d", unifiedhovertitle_text="%{x} days before", zeroline=False)
    _line(chart, x, curve["on_the_books"], "On the books", figures.BLUE)
    _line(chart, x, curve["last_year"], "Last year", figures.GREEN)
    _forecast(chart, x, curve)
    line = {"color": figures.GREY, "dash": "dot", "width": 1}
    return chart.add_hline(rooms, line=line, annotation_text=f"{rooms:,.0f} rooms", annotation_position="top left")


def past_forecast(nights: pd.DataFrame) -> go.Figure:
    chart = _figure(260, "Rooms")
    _line(chart, nights["date"], nights["actual"], "What happened", figures.BLUE)
    _forecast(chart, nights["date"], nights)
    return chart
