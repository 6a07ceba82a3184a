"""The step on the Data page that turns a reservations export into a hotel's forecast."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine import Fault, InputError, Property
from engine.forecasting import (
    COLUMN_PREFIX,
    DAYS,
    MOST_DAYS,
    WHOLE_HOUSE,
    Forecast,
    Reservations,
    counts_of,
    export_settings,
    find_columns,
    forecast,
    is_whole_house,
    read_reservations,
    room_counts,
    with_answers,
)
from engine.kinds import HOTEL
from engine.tables import NOT_IN_FILE, RESERVATIONS, SUFFIXES, Settings, name_key
from engine.wording import counted, day_name

from ..charts import figures
from ..shell import workspace
from ..widgets import tables, text

T = TypeVar("T")
PER_ROW = 5
MOST_TYPES_ASKED = 40


@dataclass
class _Step:
    """One session's work on one file. It is held in memory only."""

    key: str
    answers: dict[str, str] = field(default_factory=dict)
    questions: dict[str, Fault] = field(default_factory=dict)  # kept once answered, so that answers can be changed
    done: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)
    asked_for: bool = False

    def once(self, name: str, of: Hashable, work: Callable[[], T]) -> T | InputError:
        """`work()` or its error, worked out again only when `of` changes."""
        if name not in self.done or self.done[name][0] != of:
            with st.spinner("Working through the reservations…"):
                try:
                    self.done[name] = of, work()
                except InputError as error:
                    self.done[name] = of, InputError(error.faults)
        return self.done[name][1]


def reservations_step() -> Property | None:
    """Draw the step. Once the user has made a forecast, return it as a property, on this and each later run."""
    sent = st.file_uploader(
        "A reservations export from your property management system",
        [suffix.lstrip(".") for suffix in SUFFIXES],
        key="reservations-file",
    )
    if sent is None:
        st.session_state.pop("reservations", None)
        st.markdown(
            "Export **one row per reservation**: a year or more of past arrivals, all future ones, and the cancelled "
            "ones too. It needs the booking date or lead time, the arrival, the departure or nights, and the rate or "
            "total. Segment, room type, rooms, status and cancellation date make the forecast better."
        )
        st.caption("The file is not saved, nor are guests' names or any other unmapped column. Only totals are kept.")
        return None
    if getattr(st.session_state.get("reservations"), "key", None) != sent.file_id:
        st.session_state["reservations"] = _Step(sent.file_id)
    step: _Step = st.session_state["reservations"]

    inputs = workspace.current().inputs
    hotel = inputs if inputs.kind == HOTEL and not inputs.settings.roll_dates else None
    # The export may be for a new property, so which of its hotels is meant is asked each time.
    remembered = replace(export_settings(inputs.settings), export_hotel=None)
    found = _read(step, sent, remembered)
    if found is None:
        return None
    _summary(found)
    as_of, days, cells = _request(step, found.rows, hotel)
    if not step.asked_for:
        return None

    settings, set_up = found.settings, hotel.tables["segments"]["segment"] if hotel else ()
    of = (settings, tuple(step.answers.items()), as_of, days, cells.to_csv(), tuple(set_up))
    result = step.once("forecast", of, lambda: forecast(found.rows, as_of, room_counts(cells), days, settings, set_up))
    if isinstance(result, InputError):
        st.error("No forecast can be made yet.", icon=":material/error:")
        tables.faults(result.faults)
        return None
    _show(result, found.notes)
    return result.property


def _read(step: _Step, sent: UploadedFile, remembered: Settings) -> Reservations | None:
    def headers() -> tuple[list[str], dict[str, str]]:
        raw = find_columns(sent.name, sent.getvalue(), with_answers(remembered, step.answers))
        return raw.headers, raw.matched

    of = (remembered, tuple(step.answers.items()))
    columns = step.once("headers", of, headers)
    found = step.once("rows", of, lambda: read_reservations(sent.name, sent.getvalue(), step.answers, remembered))
    faults = found.faults if isinstance(found, InputError) else ()
    asked = {fault.question.setting: fault for fault in faults if fault.question}
    unmapped = [fault for setting, fault in asked.items() if setting.startswith(COLUMN_PREFIX)]
    if unmapped:
        needs = (f"{fault.value or fault.column}: " * bool(fault.column) + fault.message for fault in unmapped)
        st.warning(f"{text.md(' '.join(needs))} Choose the columns below.", icon=":material/help:")
    if not isinstance(columns, InputError):
        _mapping(step, *columns, open_it=bool(faults))

    step.questions = {setting: fault for setting, fault in step.questions.items() if setting in step.answers}
    step.questions |= {setting: fault for setting, fault in asked.items() if fault not in unmapped}
    for setting, fault in step.questions.items():
        _ask(step, setting, fault)
    if others := [fault for fault in faults if not fault.question]:
        st.error("Correct the file and add it again, or change the columns above.", icon=":material/error:")
        tables.faults(others)
    return None if isinstance(found, InputError) else found


def _answering(step: _Step, setting: str, shown: str | None) -> dict[str, Any]:
    """The arguments of a widget that shows this value, and records the user's choice as an answer."""
    key = f"reservations-{step.key}-{setting}"
    st.session_state[key] = shown
    return {"key": key, "on_change": lambda: step.answers.update({setting: st.session_state[key] or NOT_IN_FILE})}


def _mapping(step: _Step, headers: list[str], matched: dict[str, str], open_it: bool) -> None:
    with st.expander("Columns", expanded=open_it or bool(step.answers)):
        for position, column in enumerate(RESERVATIONS.columns):
            if position % PER_ROW == 0:
                places = st.columns(PER_ROW)
            places[position % PER_ROW].selectbox(
                column.label,
                [NOT_IN_FILE, *dict.fromkeys(headers)],
                None,
                placeholder="Not in the file",
                help=column.help,
                **_answering(step, COLUMN_PREFIX + column.name, matched.get(column.name)),
            )
    if matched:
        st.caption(f"Using {text.md(', '.join(matched.values()))}. No other column is kept.")


def _ask(step: _Step, setting: str, fault: Fault) -> None:
    choices = dict(fault.question.choices if fault.question else ())
    place = text.sentence(str(Fault(fault.table, fault.message, "", fault.row, fault.column, fault.value)))
    st.container(border=True).radio(
        f"{text.md(place)} Which is right?",
        list(choices),
        None,
        lambda value: text.md(choices[value]),
        horizontal=True,
        **_answering(step, setting, step.answers.get(setting)),
    )


def _summary(found: Reservations) -> None:
    summary = found.summary
    adr = "" if summary.adr is None else f" at an ADR of {summary.adr:,.2f}"
    st.markdown(
        f"**{counted(summary.stays + summary.cancelled, 'reservation')}**, arriving from "
        f"{day_name(summary.first_arrival)} to "
        f"{day_name(summary.last_arrival)}. Without the {summary.cancelled:,} cancelled, that is "
        f"{counted(summary.stays, 'stay')} and {counted(summary.room_nights, 'room night')}{adr}."
    )


def _request(step: _Step, rows: pd.DataFrame, hotel: Property | None) -> tuple[date, int, pd.DataFrame]:
    """The date, the days to forecast and the room counts, as last confirmed."""
    types = sorted(rows["room_type"].unique())
    by_type = 1 < len(types) <= MOST_TYPES_ASKED and not st.checkbox(
        "Price the whole house as one room type", bool(hotel and is_whole_house(counts_of(hotel)))
    )
    with st.form(f"reservations-{step.key}"):
        places = st.columns(PER_ROW)
        as_of = places[0].date_input(
            "Forecast as of",
            min(date.today(), rows["booked_on"].max().date() + timedelta(1)),
            date(1970, 1, 1),
            date(2190, 1, 1),
            help="Only what was known on that morning is used.",
            format="YYYY-MM-DD",
        )
        days = places[1].number_input("Days ahead", 1, MOST_DAYS, DAYS)
        asked = types if by_type or len(types) == 1 else [WHOLE_HOUSE]
        cells = _counts(step, asked, rows["room_type"].value_counts(), hotel)
        step.asked_for |= st.form_submit_button("Make the forecast")
    return as_of, days, cells


def _counts(step: _Step, types: list[str], sold: pd.Series, hotel: Property | None) -> pd.DataFrame:
    known = {name_key(str(row.room_type)): row for row in counts_of(hotel).itertuples()} if hotel else {}
    spelling, counts = {name_key(name): name for name in types}, []
    if len(types) > 1:
        st.caption(
            "Physical rooms of each type, and where its guests may be upgraded to. Leave a rare or dummy type empty."
        )
    for position, name in enumerate(types):
        if position % PER_ROW == 0:
            places = st.columns(PER_ROW)
        place, own, key = places[position % PER_ROW], known.get(name_key(name)), f"reservations-{step.key}-{name}"
        label = f"Rooms of type {text.md(name)}" if len(types) > 1 else "Rooms in the hotel"
        hint = f"The export has {counted(sold[name], 'reservation')} for it." if len(types) > 1 else None
        count = place.number_input(label, 0, 100_000, own and int(own.rooms), key=f"{key}-rooms", help=hint)
        better = None
        if others := [other for other in types if other != name]:
            usual = spelling.get(name_key(str(own.upgrade_to))) if own else None
            better = place.selectbox(
                f"Upgrade {text.md(name)} to",
                others,
                key=f"{key}-upgrade",
                index=others.index(usual) if usual in others else None,
                placeholder="No upgrade",
                label_visibility="collapsed",
                format_func=lambda other: f"Upgrade to {other}",
            )
        counts.append((name, count, better))
    return pd.DataFrame(counts, columns=["room_type", "rooms", "upgrade_to"]).dropna(subset="rooms")


def _show(result: Forecast, notes: tuple[str, ...]) -> None:
    total = result.nights.drop(columns="date").sum()
    with st.container(horizontal=True):
        st.metric("Room nights on the books", text.number(total["on_the_books"]))
        st.metric("Expected to cancel", text.number(total["cancellations"]))
        st.metric("Demand still to come", text.number(total["to_come"]), help="Room nights, net of cancellations.")
        st.metric("Past stays learnt from", text.number(result.stays))
    figures.show(_chart(result.nights), "reservations-chart", "Rooms on the books and demand to come, by night")
    st.caption(
        f"From {counted(result.history_days, 'day')} of history, with an allowance for the demand hidden on "
        f"{counted(result.full_nights, 'sold-out night')}. Demand above the line is more than the hotel can take."
    )
    if result.warnings:
        st.warning("\n".join(f"- {text.md(warning)}" for warning in result.warnings), icon=":material/warning:")
    if notes:
        st.caption("  \n".join(map(text.md, notes)))
    st.info(
        "A history of bookings cannot measure elasticity, because its rates followed demand. New segments start with "
        "illustrative values: set your own, with costs and commissions, on the Elasticities page.",
        icon=":material/info:",
    )


def _chart(nights: pd.DataFrame) -> go.Figure:
    chart = figures.figure(
        260,
        hovermode="x unified",
        xaxis={"hoverformat": "%a %-d %b %Y"},
        yaxis={"title": "Rooms", "hoverformat": ",.0f"},
    )
    chart.update_layout(legend_traceorder="normal")
    for name, values, colour in (
        ("On the books, less expected cancellations", nights["on_the_books"] - nights["cancellations"], figures.BLUE),
        ("Demand still to come", nights["to_come"], figures.ORANGE),
    ):
        chart.add_scatter(x=nights["date"], y=values, name=name, stackgroup="rooms", line={"color": colour, "width": 1})
    chart.add_scatter(x=nights["date"], y=nights["rooms"], name="Rooms", line={"color": figures.GREY, "dash": "dash"})
    return chart
