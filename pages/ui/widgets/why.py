"""Panels: why a rate is what it is, and why it changed.

    why_this_night(plan, day)                       a daily card's public rate, with its restriction
    why_this_night(plan, day, "Agency", "Suite")    any other rate of that night
    why_this_rate(plan, product)
    why_it_changed(before, after, product)
    why_since_last_run(run, plan, product)

A `product` is a row or mapping with the product keys. On the daily card it may be a night instead: `date`, `segment`
and `room_type`. Each panel draws in the current container or dialog. Give a `key` to show two on one page.
"""

from collections.abc import Mapping
from datetime import date
from typing import Any, TypeAlias

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan, explain, explain_changes, history
from engine.analysis import (
    Explanation,
    explain_night,
    find_product,
    inventory_by_day,
    night_changes,
    night_row,
    to_cents,
)
from engine.cache import LRUCache
from engine.errors import UsageError
from engine.history import RunInfo
from engine.kinds import Kind
from engine.wording import counted

from ..charts import figures
from ..shell import problems
from . import messages, text
from .progress import progress_bar

MOST_NIGHTS = 10  # with a bar each; the rest share one
Product: TypeAlias = Mapping[str, Any] | pd.Series

_splits: LRUCache[pd.DataFrame] = LRUCache(1_000_000, lambda split: max(len(split), 20_000))
_earlier_plans: LRUCache[Plan] = LRUCache(400_000, lambda plan: max(len(plan.products), 50_000))


def why_this_night(
    plan: Plan, day: date, segment: str | None = None, room_type: str | None = None, key: str = "why-night"
) -> None:
    try:
        explanation = explain_night(plan, day, segment, room_type)
    except UsageError as error:
        st.info(text.md(error))
    else:
        _show(plan, explanation, key, _tested_rate(plan, day, segment, room_type))


def _tested_rate(plan: Plan, day: date, segment: str | None, room_type: str | None) -> float | None:
    if plan.nights is None or "tested_rate" not in plan.nights:
        return None
    return float(plan.nights["tested_rate"].iloc[night_row(plan, day, segment, room_type)])


def why_this_rate(plan: Plan, product: Product, key: str = "why") -> None:
    kind = plan.inputs.kind
    if _is_night(product):
        why_this_night(plan, product["date"], product["segment"], product["room_type"], key)
    elif (row := find_product(kind, plan.rates, product)) < 0:
        st.info(f"This plan has no such {kind.words.rate}. Choose another.")
    else:
        _show(plan, explain(plan, row), key)


def _is_night(product: Product) -> bool:
    return "date" in product and "arrival" not in product


def _find(kind: Kind, rows: pd.DataFrame | None, product: Product) -> int:
    if rows is None or not _is_night(product):
        return -1 if rows is None else find_product(kind, rows, product)
    named = (rows["segment"] == product["segment"]) & (rows["room_type"] == product["room_type"])
    found = (named & (rows["date"] == pd.Timestamp(product["date"]))).to_numpy()
    return int(found.argmax()) if found.any() else -1


def _show(plan: Plan, explanation: Explanation, key: str, tested: float | None = None) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    sentence = messages.plain(explanation.sentence, kind)
    st.markdown(text.md(sentence))
    if explanation.availability:
        st.info(text.md(messages.plain(explanation.availability, kind)), icon=":material/block:")
    parts = _fewer_nights(explanation.parts[explanation.parts["amount"].abs() >= 0.005], kind)
    step = 0 if tested is None else round(tested - explanation.rate, 2)
    if len(parts):
        parts.loc[parts.index[-1], "amount"] += explanation.rate - explanation.reference_rate - parts["amount"].sum()
    elif not step:
        return
    ends = (f"Reference {kind.words.rate}", f"Recommended {kind.words.rate}")
    labels = [messages.plain(label, kind) for label in parts["label"]]
    amounts = parts["amount"]
    if step:
        ends, labels = (ends[0], "Recommended, under test"), [*labels, "This week's price test"]
        amounts = pd.Series([*amounts, step])
    chart = waterfall(ends, explanation.reference_rate, labels, amounts, currency)
    figures.show(chart, key, f"From the reference {kind.words.rate} to the recommendation. {sentence}")


def why_it_changed(before: Plan, after: Plan, product: Product, key: str = "why-changed") -> None:
    """The first use for two plans takes a few solves, so it waits for a click. It then serves all of their rates."""
    kind, currency = after.inputs.kind, after.inputs.settings.currency
    night = _is_night(product)
    rows = (_find(kind, plan.nights if night else plan.products, product) for plan in (before, after))
    if before.inputs.kind != kind or min(rows) < 0:
        st.caption(f"This {kind.words.rate} is in only one of the two runs, so it has no move to explain.")
        return
    pair = (night, *((plan.inputs.digest, plan.summary.rationing) for plan in (before, after)))
    button = st.empty()
    if pair not in _splits and not button.button("Why did it change?", key=f"{key}-ask", icon=":material/help:"):
        return
    button.empty()
    with problems.explained():
        with progress_bar("Solving with one change at a time…") as progress:
            split = _splits.get(pair, lambda: (night_changes if night else explain_changes)(before, after, progress))
        move = split.iloc[_find(kind, split, product)]
        amounts, names = move["before":"after"].iloc[1:-1].astype(float), _cause_names(kind)
        said = _move_sentence(kind, currency, move, amounts)
        if night:
            said += _pickup_sentence(before, after, move["date"])
            amounts = amounts[amounts.abs() >= 0.005]
        st.markdown(text.md(said))
        if amounts.empty:
            return
        labels = [names[cause][0] for cause in amounts.index]
        chart = waterfall(("Before", "After"), move["before"], labels, amounts, currency)
        figures.show(chart, key, f"The move in the {kind.words.rate}, by cause")


def why_since_last_run(run: RunInfo, plan: Plan, product: Product) -> None:
    """Against the last run before this one's cycle, so that an override made since then counts as a change."""
    runs = history.list_runs(run.property)
    if (earlier := runs[runs["run"] < run.cycle]).empty:
        return
    number, made_at = int(earlier["run"].iloc[-1]), earlier["made_at"].iloc[-1]
    st.subheader(f"Since run {number}", anchor=False, help="The move in the recommendation, whatever was published.")
    why_it_changed(_earlier_plans.get((number, made_at), lambda: history.open_run(number)), plan, product)


def waterfall(ends: tuple[str, str], start: float, labels: list[str], amounts: pd.Series, currency: str) -> go.Figure:
    """Steps across the page, so that their labels have room. The axis covers only the rates passed through."""
    levels = [start, *(start + amounts.cumsum())]
    margin = 0.22 * (max(levels) - min(levels)) or 0.05 * start
    names = [f"<b>{text.html(ends[0])}</b>", *map(text.html, labels), f"<b>{text.html(ends[1])}</b>"]
    steps = [text.number(step, 2, signed=True) for step in to_cents(start, pd.Series(levels[1:]))]
    totals = [f"<b>{text.html(text.money(level, currency, 2))}</b>" for level in (start, levels[-1])]
    rows = list(range(len(names)))
    chart = figures.figure(
        height=40 + 28 * len(names),
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis={"range": [min(levels) - margin, max(levels) + 1.6 * margin], "fixedrange": True},
        yaxis={"tickvals": rows, "ticktext": names, "autorange": "reversed", "showgrid": False, "fixedrange": True},
    )
    return chart.add_waterfall(
        orientation="h",
        y=rows,
        x=[start, *amounts, 0],
        measure=["absolute", *["relative"] * len(labels), "total"],
        text=[totals[0], *steps, totals[1]],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        increasing_marker_color=figures.BLUE,
        decreasing_marker_color=figures.ORANGE,
        totals_marker_color=figures.GREY,
        connector_line={"color": figures.GREY, "width": 1},
    )


def _fewer_nights(parts: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    nights = parts[parts["cause"] == "scarcity"]
    if len(nights) <= MOST_NIGHTS:
        return parts
    rest = nights.drop(nights["amount"].nlargest(MOST_NIGHTS - 1).index)
    label = counted(len(rest), f"other scarce {kind.words.period or 'resource'}")
    merged = pd.DataFrame({"label": label, "amount": rest["amount"].sum()}, index=[nights.index[-1] + 0.5])
    return pd.concat([parts.drop(rest.index), merged]).sort_index()


def _cause_names(kind: Kind) -> dict[str, tuple[str, str]]:
    """The label of each cause's bar, and its words in a sentence."""
    stock = f"{kind.words.unit.capitalize()}s on the books" if kind.dated else "Capacity"
    inputs = {"forecast": "Forecast", "on_the_books": stock, "elasticities": "Elasticities"}
    inputs |= {"rules": "Rules, bounds and costs", "overrides": "Overrides"}
    return {cause: (label, f"the change in the {label.lower()}") for cause, label in inputs.items()} | {
        "holding": ("Holding the published rate", "a move that was held back until it was worth making"),
        "rounding": ("Rounding", "rounding"),
    }


def _pickup_sentence(before: Plan, after: Plan, day: pd.Timestamp) -> str:
    old, new = (inventory_by_day(plan)["booked"].get(day) for plan in (before, after))
    if old is None or new is None or round(old) == round(new):
        return ""
    return f" With bookings and cancellations, the night went from {old:,.0f} to {counted(new, 'room')} on the books."


def _move_sentence(kind: Kind, currency: str, move: pd.Series, amounts: pd.Series) -> str:
    change = move["after"] - move["before"]
    if abs(change) < 0.005:
        offset = ": its causes cancel out" if amounts.abs().max() >= 0.005 else ""
        if abs(amounts.get("holding", 0)) >= 0.005:
            offset = ": a change would gain too little"
        return f"The {kind.words.rate} did not move{offset}."
    cause = _cause_names(kind)[str((amounts * change).idxmax())][1]
    how = f"{'rose' if change > 0 else 'fell'} by {text.money(abs(change), currency, 2)}"
    return f"The {kind.words.rate} {how}, mainly because of {cause}."
