"""Colours, scales, and showing a figure.

Scales run between blue and orange, which colour-blind readers can tell apart. They fade to transparent rather than
to white, so one figure suits the light and the dark theme.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from numpy.typing import ArrayLike

BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY = "#2382CD", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#8C8C8C"
SERIES = (BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY, "#B8A900")
FAINT = "rgba(140,140,140,0.10)"
TAIL = 2  # the % of values at each end that may lie beyond a scale


@dataclass(frozen=True)
class Scale:
    colours: tuple[tuple[float, str], ...]
    anchor: Literal["none", "bottom", "middle"]  # where zero is
    fixed: tuple[float, float] | None = None

    def limits(self, values: ArrayLike) -> tuple[float, float]:
        """The ends of the scale. They leave out the extremes, so that one night does not wash out the rest."""
        if self.fixed:
            return self.fixed
        known = np.asarray(values, dtype=float).ravel()
        known = known[np.isfinite(known)]
        if self.anchor == "none":
            if not len(known):
                return 0.0, 1.0
            low = float(np.percentile(known, TAIL, method="higher" if len(known) > 10 else "lower"))
            high = _top(known)
            low, high = (low, high) if low < high else (float(known.min()), float(known.max()))
            return (low, high) if low < high else (low - 1, high + 1)
        sizes = np.abs(known[np.abs(known) > 1e-9])
        high = _top(sizes) if len(sizes) else 1.0
        return -high if self.anchor == "middle" else 0.0, high


def _top(values: np.ndarray) -> float:
    return float(np.percentile(values, 100 - TAIL, method="lower" if len(values) > 10 else "higher"))


LEVEL = Scale(((0, "rgba(86,180,233,0.08)"), (0.5, "rgba(66,160,225,0.48)"), (1, "rgba(30,120,210,0.92)")), "none")
AMOUNT = Scale(((0, "rgba(230,159,0,0.05)"), (0.5, "rgba(230,140,0,0.50)"), (1, "rgba(213,94,0,0.92)")), "bottom")
CHANGE = Scale(((0, "rgba(220,110,0,0.9)"), (0.5, "rgba(160,160,160,0.06)"), (1, "rgba(30,120,210,0.9)")), "middle")


def figure(height: int = 320, **layout: Any) -> go.Figure:
    """An empty figure with the standard margins and legend."""
    defaults = {
        "height": height,
        "margin": {"l": 0, "r": 0, "t": 28, "b": 0},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hoverlabel": {"align": "left", "namelength": -1},
        "dragmode": False,
    }
    return go.Figure(layout=defaults | layout)


def show(chart: go.Figure, key: str, alt: str, on_click: Callable[[Any], None] | None = None) -> None:
    """Draw a figure. `on_click` is a callback, and gets the `customdata` of the point that was clicked."""
    config = {"displayModeBar": False, "doubleClick": False}
    if on_click is None:
        st.plotly_chart(chart, key=key, alt=alt, config=config)
        return
    # A new key after each click clears the selection, so that the same point can be clicked again.
    clicks = f"{key}-clicks"
    widget = f"{key}-{st.session_state.setdefault(clicks, 0)}"

    def clicked() -> None:
        points = [point for point in st.session_state[widget].selection.points if "customdata" in point]
        if points:
            st.session_state[clicks] += 1
            on_click(points[0]["customdata"])

    st.plotly_chart(chart, key=widget, alt=alt, config=config, on_select=clicked, selection_mode="points")
