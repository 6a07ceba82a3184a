"""Heatmaps, as pure functions. Show one with `figures.show`; a click on a calendar gives the date as ISO text."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.wording import day_name

from ..widgets import text
from . import figures
from .figures import Scale

MONTHS_ACROSS = 4
BLOCK = 8  # a month takes 7 columns and 6 rows, and the rest is its heading and the gap
ROW_PIXELS, GRID_PIXELS = 32, 26


def calendar(
    values: pd.Series,
    title: str,
    scale: Scale = figures.LEVEL,
    write: Callable[[float], str] = text.number,
    hover: pd.Series | None = None,
    weekly: bool = False,
    marks: pd.Series | None = None,
    flags: pd.DataFrame | None = None,
) -> go.Figure:
    """Months by weekday, from `values` indexed by date. With `weekly`, each month is a column of its weeks.

    `write` words a cell's value in a few characters. `hover` is Plotly HTML to go under the date, and `marks` are
    signs to follow the value. `flags` has `signs`, Plotly HTML for a cell's corner, and whether it is `outlined`.
    All are indexed by date.
    """
    if values.empty:
        return figures.figure(60, xaxis={"visible": False}, yaxis={"visible": False})
    days = pd.DatetimeIndex(values.index)
    months, month = np.unique(days.to_numpy().astype("datetime64[M]"), return_inverse=True)
    names = pd.DatetimeIndex(months).strftime("<b>%b %Y</b>" if weekly else "<b>%B %Y</b>")
    order, date = np.arange(len(months)), days.day.to_numpy()
    if weekly:
        across = 14
        x, y = month % across, month // across * 6 + 1 + (date - 1) // 7
        headings = [_words(order % across, order // across * 6 + 0.1, names, 12)]
        columns, pixels = min(max(len(months), 6), across), 46
    else:
        weekday = days.day_of_week.to_numpy()
        x = month % MONTHS_ACROSS * BLOCK + weekday
        y = month // MONTHS_ACROSS * BLOCK + 2 + (date - 1 + (weekday - date + 1) % 7) // 7
        left, top = order % MONTHS_ACROSS * BLOCK, order // MONTHS_ACROSS * BLOCK
        initials = list("MTWTFSS") * len(months)
        headings = [
            _words(left + 3, top + 0.45, names, 13),
            _words((left[:, None] + np.arange(7)).ravel(), np.repeat(top + 1.15, 7), initials, 10, 0.65),
        ]
        columns, pixels = min(max(len(months), 2), MONTHS_ACROSS) * BLOCK - 1, ROW_PIXELS

    cells = np.full((y.max() + 1, columns), np.nan)
    cells[y, x] = values.to_numpy(dtype=float)
    written = [write(value) if np.isfinite(value) else "" for value in cells[y, x]]
    details = [f"{text.html(title)}: {text.html(words or 'none')}" for words in written]
    if hover is not None:
        details = hover.reindex(values.index).fillna("Nothing on this date").tolist()
    if marks is not None:
        written = [words + mark for words, mark in zip(written, marks.reindex(values.index).fillna(""), strict=True)]
    tips = [f"<b>{day_name(day)}</b><br>{detail}" for day, detail in zip(days, details, strict=True)]

    chart = _frame(cells, x, y, title, scale, write, pixels)
    chart.add_traces(headings)
    chart.add_trace(_words(x - 0.28, y - 0.27, [str(number) for number in date], 10 if weekly else 8, 0.7))
    if flags is not None:
        chart.add_trace(_words(x + 0.19, y - 0.27, flags["signs"].reindex(values.index).fillna(""), 9))
        on = values.index.isin(flags.index[flags["outlined"].astype(bool)])
        chart.add_trace(_outlines(x[on], y[on]))
    chart.add_trace(_words(x, y + 0.13, [text.html(words) for words in written], 13 if weekly else 11))
    chart.add_trace(_targets(x, y, days.strftime("%Y-%m-%d"), tips))
    return chart


def grid(cells: pd.DataFrame, columns_title: str, title: str, scale: Scale, write: Callable[[float], str]) -> go.Figure:
    """A table of coloured cells, from a row for each: row, column, value, words, hover, and the target of a click.

    Rows keep their order and columns are sorted. Row names, `words` and `hover` are Plotly HTML. An empty `title`
    leaves out the legend.
    """
    y, rows = pd.factorize(cells["row"])
    x, columns = pd.factorize(cells["column"], sort=True)
    values = np.full((len(rows), len(columns)), np.nan)
    values[y, x] = cells["value"]
    every_y, every_x = np.indices(values.shape)
    chart = _frame(values, every_x, every_y, title, scale, write, GRID_PIXELS)
    chart.add_trace(_words(x, y, cells["words"], 13 if len(columns) <= 18 else 10))
    chart.add_trace(_targets(x, y, cells["target"], cells["hover"].tolist()))
    ticks = {"visible": True, "showgrid": False, "zeroline": False, "automargin": True, "ticks": ""}
    across = {"tickvals": list(range(len(columns))), "ticktext": [str(name) for name in columns], "tickangle": 0}
    height = max(GRID_PIXELS * len(rows), 200 if title else 0)
    return chart.update_layout(
        xaxis=ticks | across | {"side": "top", "title": {"text": columns_title, "standoff": 4, "font": {"size": 12}}},
        yaxis=ticks | {"tickvals": list(range(len(rows))), "ticktext": list(rows)},
        yaxis_range=[height / GRID_PIXELS - 0.5, -0.5],
        height=height + 52,
        margin={"t": 48},
        minreducedheight=GRID_PIXELS // 2,
    )


def _frame(
    cells: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    title: str,
    scale: Scale,
    write: Callable[[float], str],
    pixels: int,
) -> go.Figure:
    """The coloured cells and their legend, over a faint tile at each place that exists but has no value."""
    rows, columns = cells.shape
    low, high = scale.limits(cells)
    ticks = [text.html(write(value)) for value in (low, (low + high) / 2, high)]
    ticks[0] = ("≤ " if (cells < low - 1e-9).any() else "") + ticks[0]
    ticks[2] = ("≥ " if (cells > high + 1e-9).any() else "") + ticks[2]
    legend = {
        "title": {"text": text.html(title), "side": "right", "font": {"size": 12}},
        "tickvals": [low, (low + high) / 2, high],
        "ticktext": ticks,
        "thickness": 10,
        "lenmode": "pixels",
        "len": 200,
        "y": 1,
        "yanchor": "top",
        "outlinewidth": 0,
    }
    blank = np.full(cells.shape, np.nan)
    blank[y, x] = np.where(np.isnan(cells[y, x]), 0, np.nan)
    chart = figures.figure(
        max(rows * pixels + 10, 220),
        margin={"l": 0, "r": 0, "t": 4, "b": 4},
        showlegend=False,
        hovermode="closest",
        barmode="overlay",
        xaxis={"visible": False, "fixedrange": True, "range": [-0.55, columns - 0.45]},
        yaxis={"visible": False, "fixedrange": True, "range": [max(rows, 160 / pixels) - 0.5, -0.5]},
    )
    tiles = {"xgap": 2, "ygap": 2, "hoverinfo": "skip"}
    chart.add_heatmap(z=blank, colorscale=[(0, figures.FAINT), (1, figures.FAINT)], showscale=False, **tiles)
    chart.add_heatmap(
        z=cells, zmin=low, zmax=high, colorscale=scale.colours, colorbar=legend, showscale=bool(title), **tiles
    )
    return chart


def _words(x: np.ndarray, y: np.ndarray, words: Any, size: int, opacity: float = 1.0) -> go.Scatter:
    return go.Scatter(
        x=x, y=y, text=list(words), mode="text", textfont={"size": size}, opacity=opacity, hoverinfo="skip"
    )


def _outlines(x: np.ndarray, y: np.ndarray) -> go.Scatter:
    across, down = 0.45 * np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]])
    line = {"color": figures.RED, "width": 2}
    return go.Scatter(
        x=(x[:, None] + across).ravel(), y=(y[:, None] + down).ravel(), mode="lines", line=line, hoverinfo="skip"
    )


def _targets(x: np.ndarray, y: np.ndarray, targets: Any, tips: Sequence[str]) -> go.Bar:
    """Heatmap cells cannot be selected. These invisible bars can, and each covers its cell at any width."""
    return go.Bar(
        x=x,
        base=y - 0.5,
        y=np.ones(len(y)),
        width=1,
        customdata=list(targets),
        hovertext=list(tips),
        hovertemplate="%{hovertext}<extra></extra>",
        hoverlabel={"bgcolor": "#1F2732", "font": {"color": "#FFFFFF"}},
        marker={"color": "rgba(0,0,0,0)", "line": {"width": 0}},
    )
