"""Pace by date, month and segment: the totals, a chart and a table."""

from datetime import date, timedelta
from typing import Any, cast

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Property
from engine.forecasting import Measure, by_date, by_month, by_segment, in_measure, in_total, names_by_date

from ..charts import figures
from ..widgets import filters, period, tables, text
from . import charts

MEASURES = {"rooms": "Rooms", "adr": "ADR", "revenue": "Revenue"}
SIGNED = ("pickup_1", "pickup_7", "ahead")
COLUMNS = {
    "on_the_books": ("On the books", "As your own system counts it. Nothing is taken off for cancellations to come."),
    "pickup_1": ("Pick-up 1d", "The net change since yesterday morning."),
    "pickup_7": ("Pick-up 7d", "The net change in seven days."),
    "last_year": ("Same time LY", "What was on the books last year, as many days ahead."),
    "ahead": ("Against LY", "On the books, less the same time last year."),
    "last_year_final": ("Final LY", "What last year ended with."),
    "expected_cancellations": ("May cancel", "Expected cancellations among the rooms on the books."),
    "forecast": ("Forecast", "Rooms expected to be occupied."),
    "range": ("80% range", "Eight nights in ten should end within it."),
}
LAST_YEAR = {
    "months": "LY is the same calendar month last year. This month includes its nights already gone.",
    "segments": "LY is last year: the same weekdays, 364 days earlier.",
    "dates": "LY is last year: the same weekday, 364 days earlier. Click a row for its booking curve.",
}


def show(hotel: Property, today: date, view: str, bar: DeltaGenerator) -> None:
    rows, outlook, currency = hotel.tables["reservations"], hotel.derived["nights"], hotel.settings.currency
    end = outlook["date"].max().date()
    with bar:
        measure = cast(Measure, filters.switch("Measure", MEASURES, "pace-measure"))
        first, last = (today, end) if view == "months" else _period(today, end)
    if view == "months":
        report = by_month(rows, today, min(len(period.months(today, end)), 12), outlook)
        report["month"] = report["month"].dt.strftime("%b %Y")
    else:
        report = by_date(rows, today, first, last, outlook)
    total = in_total(report)
    _totals(total.iloc[0], currency)
    if view == "segments":
        report = by_segment(rows, today, first, last)

    table = in_measure(report, measure)
    unit = {"rooms": "Rooms" if view == "dates" else "Room nights"}.get(measure) or MEASURES[measure]
    unit += f" ({currency})" if currency and measure != "rooms" else ""
    alt = f"{unit} on the books against last year"
    if view == "dates":
        figures.show(charts.by_date(table, unit), "pace", alt)
        names = names_by_date(hotel.tables["events"], hotel.settings.country, first, last)["name"]
        if names.any():
            table.insert(1, "event", names)
    else:
        figures.show(charts.side_by_side(table, unit), "pace-totals", alt)
    _table(table, measure, alt, 400 if view == "dates" else "content")
    st.caption(LAST_YEAR[view] + " A dash means that the history or the forecast does not reach so far.")


def _period(today: date, end: date) -> tuple[date, date]:
    options = {
        f"next-{days}": (f"Next {days} nights", today, today + timedelta(days - 1))
        for days in (90, 30, 7)
        if today + timedelta(days - 1) < end
    }
    options |= {"all": ("All nights to come", today, end)}
    options |= {"last-30": ("Last 30 nights", today - timedelta(30), today - timedelta(1))} | period.months(today, end)
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 180}
    return options[filters.select("Nights", list(options), "nights", show=lambda key: options[key][0], **look)][1:]


def _totals(total: pd.Series, currency: str) -> None:
    cells = st.columns([1, 1, 1.3, 0.9, 0.9, 1])
    for cell, (label, now, before, unit, decimals) in zip(
        cells,
        (
            ("Room nights booked", "on_the_books", "last_year", "", 0),
            ("ADR", "adr", "last_year_adr", currency, 2),
            ("Revenue on the books", "revenue_on_the_books", "last_year_revenue", currency, 0),
        ),
        strict=False,
    ):
        change = total[now] / total[before] - 1 if total[before] > 0 else None
        delta = None if pd.isna(change) else f"{change:+.1%} on last year"
        cell.metric(label, text.md(text.money(total[now], unit, decimals)), delta)
    for cell, days, label in ((cells[3], 1, "Pick-up, 1 day"), (cells[4], 7, "Pick-up, 7 days")):
        money = f"{total[f'revenue_pickup_{days}']:+,.0f} {text.md(currency) or 'in revenue'}"
        cell.metric(label, text.number(total[f"pickup_{days}"], signed=True), money, "off", delta_arrow="off")
    why = "Expected cancellations, in room nights. They are still counted in the other figures."
    cells[5].metric("May cancel", text.number(total["expected_cancellations"]), help=why)


def _table(table: pd.DataFrame, measure: Measure, alt: str, height: Any) -> None:
    if "low" in table:
        ends = [table[name].map(text.number) for name in ("low", "high")]
        table = table.assign(range=(ends[0] + " to " + ends[1]).where(table["low"].notna()))
    decimals, config = 2 if measure == "adr" else 0, st.column_config
    columns: dict[str, Any] = {name: config.Column(label, help=why) for name, (label, why) in COLUMNS.items()}
    columns |= {
        "date": config.DateColumn("Night", format=tables.DAY_FORMAT),
        "event": config.Column("Event", width=100),
    }
    columns |= {"month": "Month", "segment": "Segment"}
    shown = table.drop(columns=["low", "high"], errors="ignore")
    numbers, signed = list(shown.select_dtypes("number")), [name for name in SIGNED if name in shown]
    styled = (
        shown.style.format(lambda value: text.number(value, decimals), subset=numbers)
        .format(lambda value: text.number(value, decimals, True), subset=signed)
        .map(_colour, subset=signed)
    )
    look: dict[str, Any] = {"placeholder": text.NOTHING, "row_height": 28, "height": height, "alt": alt}

    def open_curve() -> None:
        for row, _ in st.session_state["pace-grid"].selection.cells:
            filters.put(pace="curve", day=table["date"].iloc[row])

    if "date" in table:
        look |= {"key": "pace-grid", "on_select": open_curve, "selection_mode": "single-cell"}
    st.dataframe(styled, hide_index=True, column_config=columns, **look)


def _colour(value: Any) -> str:
    return f"color: {figures.BLUE if value > 0 else figures.RED if value < 0 else figures.GREY}"
