"""Choosing the dates and names that an edit covers."""

import calendar
from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from engine.editing import Scope

from ..widgets import filters


def choose(dates: pd.Series, names: Mapping[str, tuple[str, str, Sequence[str]]], weekdays: bool = True) -> Scope:
    """`names` gives, for each column, its label, its name in the address and its options."""
    start, end = dates.min().date(), dates.max().date()
    with st.container(horizontal=True):
        first = filters.day("From", "first", start, end, width=140)
        last = filters.day("To", "last", first, end, default=end, width=140)
        days = (
            filters.multiselect("Weekdays", list(calendar.day_abbr), "weekdays", placeholder="All") if weekdays else []
        )
        chosen = {
            column: filters.multiselect(label, options, name, placeholder="All")
            for column, (label, name, options) in names.items()
        }
    return Scope(first, last, [list(calendar.day_abbr).index(day) for day in days], chosen)
