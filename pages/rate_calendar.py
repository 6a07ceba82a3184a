"""/calendar: rates and controls by date. A network has no dates, so it gets its products and resources."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from engine import Plan, history
from engine.analysis import Selection, choices, horizon
from engine.kinds import HOTEL
from engine.wording import day_name
from pages.ui.calendar import day, flags, network, nights
from pages.ui.charts import figures, measures
from pages.ui.inputs import events
from pages.ui.rates import panel
from pages.ui.review import actions
from pages.ui.shell import latest, navigation, problems, workspace
from pages.ui.widgets import filters, period, text

NOTHING_SELECTED = "Nothing is forecast for this choice of filters. Widen them."
NOTHING_ON_SALE = "This rate is not on sale yet. It will be here once it is approved."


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


def decide(plan: Plan, night: date) -> None:
    """The Rates page's own panel, so that the calendar stays in view."""
    links = st.container(horizontal=True, vertical_alignment="center")
    with problems.explained():
        panel.show(ws, night)
    with links:
        if flags.event_button(ws, plan, night):  # one dialog cannot open another
            st.session_state["event-on"] = night
            filters.put(open=None)
            st.rerun()
        navigation.link("calendar", "Rooms and bid prices", open=None, view="day", day=night)


def choose_rate(plan: Plan, by_length: bool) -> tuple[str, str, int | None]:
    """One of a hotel's rates: the public rate, unless another is chosen."""
    segments, room_types, lengths = workspace.derived(plan, choices)
    public = workspace.derived(plan, history.public_choice)
    segment = filters.select("Segment", segments, "segment", default=public[0], width=190)
    room_type = filters.select("Room type", room_types, "category", default=public[1], width=190)
    if not by_length:
        return segment, room_type, None
    show = partial(text.length, HOTEL)
    return (
        segment,
        room_type,
        filters.select("Length of stay", lengths, "length", everything="Shortest", show=show, width=190),
    )


def months(plan: Plan) -> None:
    known, review, daily = measures.measures(plan), latest.review(ws), plan.nights is not None
    labels = {key: measure.label for key, measure in known.items() if not (daily and key == "closed")}
    if ws.kind == HOTEL:
        labels = {"rate": "Recommended", "on_sale": "On sale", "average": "Average rate"} | {
            key: label for key, label in labels.items() if key != "rate"
        }
    name = filters.switch("Show", labels, "show")
    measure, marked = known.get(name, known["rate"]), flags.by_date(plan, review)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if ws.kind == HOTEL and name in ("rate", "on_sale"):
            segment, room_type, length = choose_rate(plan, by_length=name == "rate" and not daily)
            if length is None:
                chart, meaning = nights.calendar(plan, review, segment, room_type, name == "on_sale", marked)
            else:
                chart = measures.calendar_chart(
                    plan, name, Selection(segment, room_type, length), *horizon(plan), marked
                )
                meaning = f"The recommended rate per night, for each arrival date.{measures.filled_key(plan)}"
        else:
            selection = choose_products(plan, by_length=not daily, by_segment=not measure.of_inventory)
            chart = measures.calendar_chart(plan, name if name in known else "rate", selection, *horizon(plan), marked)
            meaning = measure.meaning + ("" if measure.of_inventory else measures.filled_key(plan))
        if flags.event_button(ws, plan, horizon(plan)[0], "Add an event"):
            events.dialog(ws, horizon(plan)[0])
    if chart is None:
        st.info(NOTHING_ON_SALE if name == "on_sale" else NOTHING_SELECTED)
        return
    st.caption(f"{meaning} {flags.legend(marked)} Click a date to open it.")
    if not (daily and review and plan is review.plan):
        figures.show(chart, "calendar", meaning, open_day)
        return
    figures.show(chart, "calendar", meaning, lambda clicked: filters.put(open=clicked))
    if opened := filters.get_date("open"):
        drawer = st.dialog(day_name(opened), width=760, position="right", on_dismiss=lambda: filters.put(open=None))
        drawer(decide)(plan, opened)
    elif night := st.session_state.pop("event-on", None):
        events.dialog(ws, night)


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
        selection = choose_products(plan, by_length=False) if plan.nights is None else None
        chosen = day.choose(plan)
        navigation.link("curves", "This date's curves", day=chosen)
    flags.on_day(ws, plan, latest.review(ws), chosen)
    if selection is None:
        nights.one_night(plan, latest.review(ws), chosen)
    else:
        day.show(plan, chosen, selection)


ws = workspace.current()
if ws.kind.dated:
    top = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    top.title("Calendar", anchor=False, width="content")
    plan = latest.plan(ws)
    # A daily card's stays are sums of its nights, so a grid of them would say nothing new.
    lengths = {"grid": f"{text.sentence(ws.kind.words.start)} by {ws.kind.words.length}"} if plan.nights is None else {}
    with top:
        view = filters.switch("View", {"months": "Months", **lengths, "day": "One date"}, "view")
    actions.show_outcome()
    {"months": months, "grid": grid, "day": one_day}[view](plan)
else:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.title("Products and resources", anchor=False, width="content")
        view = filters.switch("View", {"products": "Products", "resources": "Resources"}, "view")
    {"products": network.products, "resources": network.resources}[view](latest.plan(ws))
