"""What the floors, ceilings and overrides cost."""

from functools import partial

import pandas as pd
import streamlit as st

from engine import Plan, guardrail_costs
from engine.analysis import MOST_SOLVED
from engine.cache import LRUCache

from ..shell import problems
from ..widgets import tables, text
from ..widgets.progress import progress_bar

STEPS = (1, 5, 10, 20)  # in % of the reference rate

_rankings: LRUCache[pd.DataFrame] = LRUCache(64)


@st.fragment
def show(plan: Plan, key: str = "guardrails") -> None:
    """Each guardrail takes a solve, so the ranking waits for a click."""
    kind, currency, rate = plan.inputs.kind, plan.inputs.settings.currency, plan.inputs.kind.words.rate
    st.write(f"Relax each floor, ceiling and override that holds a {rate}, one at a time, and see what it brings.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Widen bounds by (% of the reference {rate})"
        step = st.selectbox(label, STEPS, index=1, format_func="{}%".format, key=f"{key}-step", width=280)
        asked = st.button("Rank the guardrails", key=f"{key}-ask")
    ranking = (plan.inputs.digest, plan.summary.rationing, step)
    if not (asked or ranking in _rankings):
        return
    with problems.explained():
        with progress_bar("Solving without each guardrail…") as progress:
            costs = _rankings.get(ranking, partial(guardrail_costs, plan, step, progress))
        if costs.empty:
            st.info(f"No floor, ceiling or override holds any {rate}, so relaxing them would bring nothing.")
            return
        labels = {"change": "If it were", "held": f"{rate.capitalize()}s held", "gain": "Margin gained"}
        shown = costs.rename(columns={"solved": "re-solved"}) if len(costs) > MOST_SOLVED else costs.iloc[:, :-1]
        tables.show(shown, kind, currency, labels)
        st.caption(text.md(" ".join(_notes(plan, costs))))


def _notes(plan: Plan, costs: pd.DataFrame) -> list[str]:
    notes = ["Estimates under your elasticities, before rounding. The gains overlap, so they do not add up."]
    if plan.nights is not None:
        notes.append("No published rate is held in these comparisons.")
    if len(costs) > MOST_SOLVED:
        notes.append(f"The {MOST_SOLVED} most promising were solved again; the others are read from the hurdles.")
    if costs["gain"].isna().any():
        notes.append(f"{text.NOTHING} means that the other rules conflict without this guardrail.")
    if plan.summary.status != "optimal" and (costs["gain"] < 0).any():
        notes.append("A loss means that the search found a slightly worse plan, or that a rule then binds harder.")
    return notes
