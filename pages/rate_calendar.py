"""/calendar: rates and controls by date. A network has no dates, so it gets its products and resources."""

from typing import Any

import streamlit as st

from engine import Plan
from engine.analysis import Selection, choices, horizon
from engine.kinds import HOTEL
from pages.ui.calendar import day, network
from pages.ui.charts import figures, measures
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, period, text

NOTHING_SELECTED = "Nothing is forecast for this choice of filters. Widen them."


def heading(title: str, views: dict[str, str]) -> str:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.title(title, anchor=False, width="content")
        return filters.switch("View", views, "view")


def choose_products(plan: Plan, by_length: bool, by_segment: bool = True) -> Selection:
    words = plan.inputs.kind.words
    segments, categories, lengths = workspace.derived(plan, choices)
    shared = f"All {words.unit}s count here, whoever takes them and for however long."
    fixed: dict[str, Any] = {"width": 190, "disabled": not by_segment, "help": None if by_segment else shared}
    segment = filters.select("Segment", segments, "segment", everything="All segments", **fixed)
    category = filters.select(
        text.sentence(words.category), categories, "category", everything=f"All {words.category}s", width=190
    )
    length = None
    if by_length:
        length = filters.select(
            text.sentence(words.length),
            lengths,
            "length",
            everything=f"All {words.length}s",
            show=lambda periods: text.length(plan.inputs.kind, periods),
            **fixed,
        )
    return Selection(segment, category, length)


def open_day(clicked: str) -> None:
    filters.put(view="day", day=clicked)


def months(plan: Plan) -> None:
    known = measures.measures(plan)
    name = filters.switch("Show", {key: measure.label for key, measure in known.items()}, "show")
    with st.container(horizontal=True):
        selection = choose_products(plan, by_length=True, by_segment=not known[name].of_inventory)
    chart = workspace.derived(plan, measures.calendar_chart, name, selection, *horizon(plan))
    if chart is None:
        st.info(NOTHING_SELECTED)
        return
    key = "" if known[name].of_inventory else measures.filled_key(plan)
    st.caption(f"{known[name].meaning}{key} Click a date to open it.")
    figures.show(chart, "calendar", known[name].meaning, open_day)


def grid(plan: Plan) -> None:
    known = {key: measure for key, measure in measures.measures(plan).items() if not measure.of_inventory}
    name = filters.switch("Show", {key: measure.label for key, measure in known.items()}, "show")
    first, last = horizon(plan)
    with st.container(horizontal=True):
        selection = choose_products(plan, by_length=False)
        if plan.inputs.kind == HOTEL:
            options, default = period.months(first, last), (filters.get("day") or "")[:7]
            month = filters.select(
                "Month", list(options), "month", default=default, show=lambda key: options[key][0], width=190
            )
            _, first, last = options[month]
    chart = workspace.derived(plan, measures.grid_chart, name, selection, first, last)
    if chart is None:
        st.info(NOTHING_SELECTED)
        return
    st.caption(
        f"{known[name].meaning} {measures.LIMITED} some limited or closed. {measures.CLOSED} all closed."
        f"{measures.filled_key(plan)} Click a row to open its date."
    )
    figures.show(chart, "grid", known[name].meaning, open_day)


def one_day(plan: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        selection = choose_products(plan, by_length=False)
        chosen = day.choose(plan)
        navigation.link("curves", "This date's curves", day=chosen)
    day.show(plan, chosen, selection)


ws = workspace.current()
if ws.kind.dated:
    lengths = f"{text.sentence(ws.kind.words.start)} by {ws.kind.words.length}"
    view = heading("Calendar", {"months": "Months", "grid": lengths, "day": "One date"})
    {"months": months, "grid": grid, "day": one_day}[view](ws.plan())
else:
    view = heading("Products and resources", {"products": "Products", "resources": "Resources"})
    {"products": network.products, "resources": network.resources}[view](ws.plan())
