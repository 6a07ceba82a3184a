"""The what-if against the saved plan: the totals, and where the rates moved."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan, RackrateError
from engine.analysis import Comparison, changed_assumptions, compare, margin_at_saved_rates
from engine.editing import compare_nights
from engine.kinds import Kind
from engine.wording import counted

from ..charts import figures
from ..shell.workspace import Workspace
from ..widgets import tables, text
from . import wording


def show(ws: Workspace, always_solve: bool = False) -> None:
    """With `always_solve`, saved inputs that allow no plan are explained too."""
    if ws.draft is None and not always_solve:
        return
    with wording.refusals(ws.kind, f"The {'what-if has' if ws.draft else 'saved inputs have'} no plan."):
        plan = ws.preview(ws.inputs)
        if ws.draft is None:
            return
        try:
            saved = ws.preview(ws.saved)
        except RackrateError:
            return  # the banner says that there is nothing to compare with
        if saved.inputs.kind == plan.inputs.kind:
            with st.container(key="comparison"):
                _compared(saved, plan, ws.currency)


def _compared(saved: Plan, plan: Plan, currency: str) -> None:
    kind, words = plan.inputs.kind, plan.inputs.kind.words
    if saved.nights is not None and plan.nights is not None:
        comparison, day = compare_nights(saved.nights, plan.nights), "night"
    else:
        comparison, day = compare(saved, plan), words.start
    assumptions = changed_assumptions(saved, plan)
    st.subheader("The what-if against the saved plan", anchor=False)
    cells = st.columns(5)
    cells[0].metric(f"{text.sentence(words.rate)}s up", text.number(comparison.pairs["up"].sum()))
    cells[1].metric(f"{text.sentence(words.rate)}s down", text.number(comparison.pairs["down"].sum()))
    totals = (
        (f"Expected {words.sale}s", saved.products["sales"].sum(), plan.products["sales"].sum(), ""),
        ("Estimated revenue", saved.summary.revenue, plan.summary.revenue, currency),
        ("Estimated margin", saved.summary.margin, plan.summary.margin, currency),
    )
    for cell, (label, before, after, unit) in zip(cells[2:], totals, strict=True):
        change = f"{after - before:+,.0f}" if round(after - before) else None
        cell.metric(label, text.md(text.money(after, unit, 0)), change, "off" if assumptions else "normal")
    if comparison.added or comparison.removed:
        st.caption(f"The card gains {counted(comparison.added, words.rate)} and loses {comparison.removed:,}.")
    if assumptions:
        _caution(saved, plan, assumptions, currency)
    _moves(comparison, kind, currency, day)
    if plan.summary.status != "optimal" or saved.summary.status != "optimal":
        gap = math.ceil(1e4 * max(plan.summary.gap, saved.summary.gap)) / 100
        st.caption(f"Each margin is within {gap:.2f}% of the best possible. At least one is not proven to be the best.")


def _moves(comparison: Comparison, kind: Kind, currency: str, day: str) -> None:
    rate = kind.words.rate
    if not (comparison.pairs["up"] | comparison.pairs["down"]).any():
        st.markdown(f"No {rate} moves.")
        return
    key = "segment" if kind.dated else "product"
    moves = comparison.by(key).sort_values("change", key=abs, ascending=False, kind="stable")
    moves = moves.rename(columns={"before": "previous_rate", "after": "rate"})
    labels = {"previous_rate": f"Saved {rate}", "rate": "What-if"}
    shown = [key, "previous_rate", "rate", "change"]
    if not kind.dated:
        tables.show(moves.loc[moves["up"] + moves["down"] > 0, shown], kind, currency, labels, row_height=30)
        return
    left, right = st.columns(2)
    with left:
        tables.show(
            moves[[*shown, "up", "down"]].astype({"up": float, "down": float}), kind, currency, labels, row_height=30
        )
    with right:
        figures.show(
            _by_date(comparison.by(kind.start), kind, day), "moves", f"The change in the average {rate}, by date"
        )
    st.caption(f"Average {rate}s per {kind.words.billing_period}, both weighted by the saved forecast.")


def _by_date(moves: pd.DataFrame, kind: Kind, day: str) -> go.Figure:
    title = {"text": f"Change in the average {kind.words.rate}, by {day}", "font": {"size": 14}}
    axes = {"xaxis": {"hoverformat": "%a %-d %b %Y"}, "yaxis": {"tickformat": "+.1~%"}}
    chart = figures.figure(230, title=title, showlegend=False, hovermode="x", **axes)
    # Two filled outlines, as a year of bars takes a browser several times as long to draw.
    days, changes = moves[kind.start].to_numpy(), moves["change"].round(5).fillna(0).to_numpy()
    width = np.diff(days).min() if len(days) > 1 else np.timedelta64(24, "h")
    corners = (days[:, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])).ravel()
    for heights, colour in ((changes.clip(0), figures.BLUE), (changes.clip(max=0), figures.ORANGE)):
        outline = np.outer(heights, [0, 1, 1, 0]).ravel()
        chart.add_scatter(x=corners, y=outline, mode="none", fill="tozeroy", fillcolor=colour, hoverinfo="skip")
    return chart.add_scatter(x=days, y=changes, mode="none", hovertemplate="%{y:+.1%}<extra></extra>")


def _caution(saved: Plan, plan: Plan, assumptions: list[str], currency: str) -> None:
    rates = f"{plan.inputs.kind.words.rate}s"
    left, right = st.columns([3.8, 1], vertical_alignment="center")
    left.info(
        f"The two plans assume different {wording.listed(assumptions)}, so "
        f"the difference in margin is not money won or lost by the new {rates}. Keep the what-if if its assumptions "
        "are nearer the truth, and not because its margin is higher.",
        icon=":material/balance:",
    )
    if right.button(f"What are the new {rates} worth?", help="Value both sets under the what-if's assumptions."):
        with st.spinner(f"Valuing the saved {rates}…"):
            unchanged = margin_at_saved_rates(saved, plan)
        old, new = (text.money(margin, currency, 0) for margin in (unchanged, plan.summary.margin))
        worth = text.money(plan.summary.margin - unchanged, currency, 0, signed=True)
        verdict = f"If the what-if's assumptions are right, the saved {rates} would earn {old}, and the new ones {new}"
        st.markdown(f"{text.md(verdict)}: **{text.md(worth)}**")
