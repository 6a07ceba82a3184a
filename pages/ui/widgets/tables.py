"""Frames on screen, in the trade's words. Cells are drawn as plain text, so they need no escaping."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.errors import Fault
from engine.kinds import Kind

from . import text

DAY_FORMAT = "ddd D MMM YYYY"
MOST_ROWS = 2000
MOST_FAULTS_IN_FULL = 12
UNIT_MONEY = {
    "rate", "rent", "reference_rate", "previous_rate", "published_rate", "unrounded_rate", "hurdle", "bid_price",
    "floor", "ceiling", "cost", "null_price", "min_gap", "adr", "revpar", "total",
}  # fmt: skip
TOTAL_MONEY = {"revenue", "margin", "baseline_revenue", "baseline_margin", "at_stake", "gain"}
FRACTIONS = {"occupancy": "%.0f%%", "baseline_occupancy": "%.0f%%", "change": "%+.1f%%", "commission": "%.1f%%"}


def label(column: str, kind: Kind) -> str:
    """What a column of an input table or a plan is called on screen."""
    words = kind.words
    special = {
        "rate": words.rate,
        "reference_rate": f"reference {words.rate}",
        "previous_rate": f"previous {words.rate}",
        "published_rate": f"published {words.rate}",
        "reference_demand": "forecast",
        "baseline_revenue": "reference revenue",
        "baseline_margin": "reference margin",
        "baseline_occupancy": "reference occupancy",
        "booked": "on the books",
        "stock": "in service",
        "sales": "expected sales",
        "sold": "expected to sell",
        "filled": "no forecast",
        "move_in": "move-in",
        "term": "term (months)",
        "cancellations": "expected to cancel",
        "null_price": "demand ends at",
        "adr": "ADR",
        "revpar": "RevPAR",
    }
    return text.sentence(special.get(column, column.replace("_pct", " %").replace("_", " ")))


def day_format(days: pd.Series) -> str:
    """For a narrow date column: it leaves out the year only if every date is in this one."""
    return "ddd D MMM" if (days.dropna().dt.year == date.today().year).all() else DAY_FORMAT


def column_config(
    frame: pd.DataFrame, kind: Kind, currency: str = "", labels: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """A label and a format for each column, for `st.dataframe` or `st.data_editor`."""
    config: dict[str, Any] = {}
    for name in map(str, frame.columns):
        title, cells = (labels or {}).get(name) or label(name, kind), frame[name]
        if pd.api.types.is_datetime64_any_dtype(cells):
            config[name] = st.column_config.DateColumn(title, format=DAY_FORMAT)
        elif name in UNIT_MONEY | TOTAL_MONEY:
            title += f" ({currency})" if currency else ""
            config[name] = st.column_config.NumberColumn(title, format="%,.2f" if name in UNIT_MONEY else "%,.0f")
        elif pd.api.types.is_float_dtype(cells):
            config[name] = st.column_config.NumberColumn(title, format="%,.2f" if (cells % 1).any() else "%,.0f")
        else:
            config[name] = st.column_config.Column(title)
    return config


def show(
    frame: pd.DataFrame,
    kind: Kind,
    currency: str = "",
    labels: Mapping[str, str] | None = None,
    config: Mapping[str, Any] | None = None,
    **options: Any,
) -> Any:
    """A read-only table. Columns named in `FRACTIONS` are shown in %. `options` go to `st.dataframe`."""
    shown = frame.head(MOST_ROWS).replace([np.inf, -np.inf], np.nan)
    columns = column_config(shown, kind, currency, labels)
    for name in FRACTIONS.keys() & set(shown.select_dtypes("number")):
        shown[name] = 100 * shown[name]
        columns[name] = st.column_config.NumberColumn(columns[name]["label"], format=FRACTIONS[name])
    for name in {"status", "previous_status"} & set(shown):
        shown[name] = shown[name].astype("str").str.capitalize()
    options = {"hide_index": True, "placeholder": text.NOTHING, **options}
    event = st.dataframe(shown, column_config=columns | dict(config or {}), **options)
    if len(frame) > MOST_ROWS:
        st.caption(f"The first {MOST_ROWS:,} of {len(frame):,} rows.")
    return event


def faults(found: Sequence[Fault]) -> None:
    """Problems by row, each with its cure. A few are written out in full; many go in a table that scrolls."""
    rows = [
        (fault.table, f"{fault.row or ''}", fault.column or "", fault.value or "", fault.message, fault.cure)
        for fault in found[:MOST_ROWS]
    ]
    frame = pd.DataFrame(rows, columns=["Table", "Row", "Column", "Value", "Problem", "What to do"])
    frame = frame.loc[:, (frame != "").any()]
    st.table(frame.head(MOST_FAULTS_IN_FULL).map(text.md), hide_index=True, border="horizontal")
    if len(frame) > MOST_FAULTS_IN_FULL:
        listed = "All" if len(found) == len(frame) else f"The first {len(frame):,} of"
        with st.expander(f"{listed} {len(found):,} problems"):
            st.dataframe(frame, hide_index=True)
