"""Overriding nights: a rate typed over the grid's, or the dialog for a range."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.analysis import choices, public_rate
from engine.history import Override, Review
from engine.wording import counted, short_day_name, shortlist

from ..review import overrides
from ..shell import problems
from ..widgets import text

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WAYS = {"rate": "Fixed rate", "change_amount": "By an amount", "change_pct": "By a %", "restriction": "Restriction"}
RESTRICTIONS = {
    "min_nights": "Minimum stay",
    "closed_to_arrival": "No arrivals",
    "closed": "Closed",
    "keep_open": "Keep open",
}


@st.dialog("Override", width="medium")
def typed(review: Review, day: date, rate: float) -> None:
    with problems.explained():
        typed_rate(review, day, rate)


def typed_rate(review: Review, day: date, rate: float) -> None:
    """What it costs, and the button that applies it."""
    override = history.public_rate_override(review, day, rate)
    scope = "The other rates move in step, but not contracts." if review.plan.nights is not None else "For every stay."
    amount = text.money(rate, review.run.currency, 2)
    st.markdown(
        f"**{text.md(f'{short_day_name(day)}: {override.segment}, {override.category} at {amount}.')}** {scope}"
    )
    overrides.offer(review, (override,))


def dialog(review: Review, days: Sequence[date] = ()) -> None:
    """For these dates, or else it asks which."""
    if review.plan.nights is not None:
        _nights(review, review.plan.nights, days)
    else:
        overrides.dialog(review, overrides.of_dates(list(map(pd.Timestamp, days)), None, None) or None)


@st.dialog("Override", width="medium")
def _nights(review: Review, nights: pd.DataFrame, days: Sequence[date]) -> None:
    if days:
        st.markdown(f"**{counted(len(days), 'night')}:** {text.md(shortlist(list(map(short_day_name, days)), most=7))}")
        scopes = [Override(day, date_from=day, date_to=day) for day in days]
    else:
        scopes, days = _ask_dates(*(day.date() for day in nights["date"].agg(["min", "max"])))
    way = _one_of("Override", WAYS)
    public = public_rate(review.plan)
    with st.container(horizontal=True):
        terms = _ask_terms(way, review.run.currency)
        # One fixed rate for all room types is never what is meant.
        segment, room_type = (
            st.selectbox(label, names, names.index(own) if way == "rate" else None, placeholder="All")
            for label, names, own in zip(("Segment", "Room type"), choices(review.plan)[:2], public, strict=True)
        )
    if not days:
        st.info("None of those weekdays falls between these dates. Choose others.")
    elif None in terms.values():
        st.caption("Enter a figure and press Enter, to see what it costs.")
    else:
        with problems.explained():
            if way == "rate" and (segment, room_type) == public:
                st.caption("This is the public rate. The other rates move in step, but not contracts.")
                made = [history.public_rate_override(review, day, terms["rate"]) for day in days]
            else:
                made = [replace(scope, segment=segment, category=room_type, **terms) for scope in scopes]
            overrides.offer(review, tuple(made))


def _one_of(label: str, options: dict[str, str]) -> str:
    first = next(iter(options))
    look: dict[str, Any] = {"format_func": options.get, "required": True, "label_visibility": "collapsed"}
    return st.segmented_control(label, list(options), default=first, **look) or first


def _ask_dates(first: date, last: date) -> tuple[list[Override], list[date]]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = st.date_input("First night", first, first, last, format="YYYY-MM-DD", width=125)
        end = st.date_input("Last night", start, start, last, format="YYYY-MM-DD", width=125)
        chosen = st.pills("Only on", range(7), selection_mode="multi", format_func=WEEKDAYS.__getitem__)
    days = [day for day in pd.date_range(start, end).date if not chosen or day.weekday() in chosen]
    return [Override(end, date_from=start, date_to=end, weekdays=tuple(sorted(chosen)))], days


def _ask_terms(way: str, currency: str) -> dict[str, Any]:
    """In the fields of `Override`. A figure that has not been entered is None."""
    money = f" ({text.md(currency)})" if currency else ""
    if way == "rate":
        return {way: st.number_input(f"Rate{money}", min_value=0.0, value=None, step=1.0)}
    if way != "restriction":
        label = "Change (%)" if way == "change_pct" else f"Change{money}"
        why = "On the recommendation, as each run renews it. A minus sign lowers the rate."
        return {way: st.number_input(label, value=None, step=1.0, placeholder="Such as 10 or -10", help=why)}
    what = st.selectbox("Restriction", list(RESTRICTIONS), format_func=RESTRICTIONS.__getitem__)
    return {what: st.number_input("Nights", 1, 365, 2) if what == "min_nights" else True}
