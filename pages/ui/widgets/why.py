"""Panels: why a rate is what it is, and why it changed. Each takes a row that has the product keys."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan, explain, explain_changes, history
from engine.analysis import CAUSES, find_product, to_cents
from engine.history import RunInfo
from engine.kinds import Kind
from engine.wording import counted

from ..charts import figures
from ..shell import problems
from ..shell.cache import LRUCache
from . import messages, text
from .progress import progress_bar

MOST_NIGHTS = 10  # with a bar each; the rest share one
Product: TypeAlias = Mapping[str, Any] | pd.Series

_splits: LRUCache[pd.DataFrame] = LRUCache(1_000_000, lambda split: max(len(split), 20_000))
_earlier_plans: LRUCache[Plan] = LRUCache(400_000, lambda plan: max(len(plan.products), 50_000))


def why_this_rate(plan: Plan, product: Product, key: str = "why") -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    if (row := find_product(kind, plan.products, product)) < 0:
        st.info(f"This plan has no such {kind.words.rate}. Choose another.")
        return
    explanation = explain(plan, row)
    sentence = messages.plain(explanation.sentence, kind)
    st.markdown(text.md(sentence))
    if explanation.availability:
        st.info(text.md(messages.plain(explanation.availability, kind)), icon=":material/block:")
    if explanation.parts.empty:
        return
    parts = _fewer_nights(explanation.parts, kind)
    ends = (f"Reference {kind.words.rate}", f"Recommended {kind.words.rate}")
    labels = [messages.plain(label, kind) for label in parts["label"]]
    chart = waterfall(ends, explanation.reference_rate, labels, parts["amount"], currency)
    figures.show(chart, key, f"From the reference {kind.words.rate} to the recommendation. {sentence}")


def why_it_changed(before: Plan, after: Plan, product: Product, key: str = "why-changed") -> None:
    """The first use for two plans takes a few solves, so it waits for a click. It then serves all of their rates."""
    kind, currency = after.inputs.kind, after.inputs.settings.currency
    if before.inputs.kind != kind or min(find_product(kind, plan.products, product) for plan in (before, after)) < 0:
        st.caption(f"This {kind.words.rate} is in only one of the two runs, so it has no move to explain.")
        return
    pair = tuple((plan.inputs.digest, plan.summary.rationing) for plan in (before, after))
    button = st.empty()
    if pair not in _splits and not button.button("Why did it change?", key=f"{key}-ask", icon=":material/help:"):
        return
    button.empty()
    with problems.explained():
        with progress_bar("Solving with one change at a time…") as progress:
            split = _splits.get(pair, lambda: explain_changes(before, after, progress))
        move = split.iloc[find_product(kind, split, product)]
        amounts, names = move[list(CAUSES)].astype(float), _cause_names(kind)
        st.markdown(text.md(_move_sentence(kind, currency, move, amounts)))
        chart = waterfall(("Before", "After"), move["before"], [names[cause] for cause in CAUSES], amounts, currency)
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


def _cause_names(kind: Kind) -> dict[str, str]:
    stock = f"{kind.words.unit.capitalize()}s on the books" if kind.dated else "Capacity"
    return dict(zip(CAUSES, ("Forecast", stock, "Elasticities", "Rules, bounds and costs"), strict=True))


def _move_sentence(kind: Kind, currency: str, move: pd.Series, amounts: pd.Series) -> str:
    change = move["after"] - move["before"]
    if abs(change) < 0.005:
        offset = ": its causes cancel out" if amounts.abs().max() >= 0.005 else ""
        return f"The {kind.words.rate} did not move{offset}."
    cause = _cause_names(kind)[str((amounts * change).idxmax())].lower()
    how = f"{'rose' if change > 0 else 'fell'} by {text.money(abs(change), currency, 2)}"
    return f"The {kind.words.rate} {how}, mainly because of the change in the {cause}."
