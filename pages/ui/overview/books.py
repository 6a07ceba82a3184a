"""A hotel that has reservations: last night, yesterday's pick-up, and the coming months against last year."""

import math
from datetime import timedelta

import pandas as pd
import streamlit as st

from engine.analysis import Morning
from engine.wording import plural, short_day_name

from ..shell import navigation
from ..widgets import text


def last_night(brief: Morning, currency: str) -> None:
    past, night = brief.yesterday, short_day_name(brief.day - timedelta(1))
    against = "Last year is the same weekday, 52 weeks ago."
    pairs = st.grid(2, min_column_width=340, gap="xsmall")  # so that a narrow screen has two rows of two
    left, right = (pairs.grid(2, min_column_width=140, gap="xsmall") for _ in range(2))
    with left:
        now, then = brief.last_night["occupancy"]
        change = f"{text.number(100 * (now - then), signed=True)} pts"
        meaning = f"{past.rooms:,.0f} of {text.number(brief.house)} rooms on the night of {night}. {against}"
        _figure("Occupancy last night", text.percent(now, 0), change, "on last year", meaning)
        _money(brief, "ADR", "adr", currency, 2, f"On the night of {night}. {against}")
    with right:
        _money(brief, "Revenue", "revenue", currency, 0, f"From rooms, on the night of {night}. {against}")
        altered = f", and {text.number(past.changed, signed=True)} from altered stays" if past.changed else ""
        _figure(
            "Pick-up yesterday",
            f"{text.number(past.pickup, signed=True)} {plural(abs(past.pickup), 'night')}",
            text.money(past.revenue_pickup, currency, 0, signed=True),
            "",
            f"Room nights, for all dates: {past.new:,.0f} booked, {past.cancelled:,.0f} cancelled{altered}.",
        )


def _money(brief: Morning, label: str, name: str, currency: str, decimals: int, meaning: str) -> None:
    now, then = brief.last_night[name]
    change = text.percent(now / then - 1, signed=True) if then > 0 else text.NOTHING
    _figure(f"{label} last night", text.money(now, currency, decimals), change, "on last year", meaning)


def _figure(label: str, value: str, change: str, against: str, meaning: str) -> None:
    known = not change.startswith(text.NOTHING)
    st.metric(
        label,
        text.md(value),
        text.md(change).replace("\\+", "+", 1).replace("−", "-") if known else None,
        delta_color="normal" if change.startswith(("+", "−")) else "off",
        delta_arrow="off",
        delta_description=against if known and against else None,
        help=meaning,
        border=True,
        height="stretch",
    )


def months(brief: Morning, currency: str) -> None:
    st.subheader("On the books", anchor=False, help="Whole months, with the nights already gone.")
    table = {
        f"**{month['month']:%b %Y}**": [
            _with_change(text.number(month["on_the_books"]), month["rooms_change"]),
            _with_change(text.number(month["adr"], 2), month["adr_change"]),
            _with_change(text.number(month["revenue_on_the_books"]), month["revenue_change"]),
            text.number(month["expected_cancellations"]),
            text.percent(month["occupancy"], 0),
            text.percent(month["last_year_occupancy"], 0),
        ]
        for month in brief.months.to_dict("records")
    }
    money = f" ({text.md(currency)})" if currency else ""
    rows = [
        "Room nights",
        f"ADR{money}",
        f"Revenue{money}",
        "Likely to cancel",
        "Forecast occupancy",
        "Last year's final",
    ]
    with st.container(key="months"):
        st.table(pd.DataFrame(table, rows), border="horizontal")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        known = brief.months["last_year"].notna().any()
        words = "Changes are on the same time last year." if known else "The export does not reach last year."
        st.caption(words, width="stretch")
        navigation.link("pace", ":primary[See the pace]", icon=False)


def _with_change(figure: str, change: float) -> str:
    if not math.isfinite(change):
        return figure
    words = text.percent(change, 0, signed=True)
    colour = {"+": "green", "−": "red"}.get(words[0], "gray")
    return f"{figure} :small[:{colour}[{words}]]"
