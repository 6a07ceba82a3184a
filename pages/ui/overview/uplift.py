"""Simulations for the pages, and the overview's simulated uplift beside the planned one."""

from collections.abc import Hashable
from typing import Any

import streamlit as st

from engine import Plan, simulate
from engine.analysis import CONTROLLED, FIRST_COME, Simulation
from engine.cache import LRUCache

from ..shell import navigation, problems
from ..widgets import text
from ..widgets.progress import progress_bar

YEARS = 200
CARD_PIXELS = 270

_simulations: LRUCache[Simulation] = LRUCache(1_000_000, lambda result: max(len(result.sell_out), 20_000))


def _key(plan: Plan, stress: bool) -> Hashable:
    return plan.inputs.digest, plan.summary.rationing, stress


def remembered(plan: Plan, stress: bool = False) -> Simulation | None:
    """A simulation with the stress scenarios holds the one without them, figure for figure."""
    return _simulations.peek(_key(plan, True)) or _simulations.peek(_key(plan, stress))


def simulated(plan: Plan, stress: bool = False) -> Simulation:
    with progress_bar(f"Simulating {YEARS} booking periods…") as progress:
        return remembered(plan, stress) or _simulations.get(
            _key(plan, stress), lambda: simulate(plan, YEARS, stress=stress, progress=progress)
        )


@st.fragment
def show(plan: Plan) -> None:
    """The simulation takes a few seconds, so it waits for a click unless somebody has already asked for it."""
    result = remembered(plan)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        planned_metric(plan, width=CARD_PIXELS)
        if result is not None:
            simulated_metric(plan, result, width=CARD_PIXELS)
        asked = result is None and st.button(
            "Simulate the uplift",
            icon=":material/casino:",
            help="Real bookings are random. See what the plan gains when they are.",
        )
    if plan.nights is not None and plan.summary.margin < plan.summary.baseline_margin:
        st.caption(
            "It is below zero because the comparison is strict: it gives every stay its own reference rate and its own "
            "booking limit, which one rate a night cannot do."
        )
    if result is not None:
        navigation.link("risk", "See the range of outcomes")
    if asked:
        with problems.explained():
            simulated(plan)
            st.rerun()


def planned_metric(plan: Plan, **look: Any) -> None:
    summary, rates = plan.summary, f"{plan.inputs.kind.words.rate}s"
    meaning = (
        f"The whole plan's margin, less the most that the reference {rates} could earn, if demand came exactly as "
        "forecast. It is an estimate under your elasticities."
    )
    _metric(plan, "Planned uplift", summary.margin - summary.baseline_margin, summary.baseline_margin, meaning, **look)


def simulated_metric(plan: Plan, result: Simulation, **look: Any) -> None:
    currency, uplift = plan.inputs.settings.currency, result.uplift().iloc[0]
    means = result.percentiles.drop_duplicates("policy").set_index("policy")["mean"]
    low, high, open_to_all = (
        text.money(amount, currency, 0, signed=True)
        for amount in (uplift["p10"], uplift["p90"], result.uplift(FIRST_COME)["mean"].iloc[0])
    )
    meaning = (
        f"The same comparison, averaged over {YEARS} booking periods with random bookings and no re-solving. In 8 of "
        f"10 it lies between {low} and {high}. Against first come, first served it is {open_to_all}. It still takes "
        "your forecast and elasticities as true."
    )
    _metric(plan, "Simulated uplift", uplift["mean"], means[CONTROLLED], meaning, **look)


def _metric(plan: Plan, label: str, uplift: float, base: float, meaning: str, **look: Any) -> None:
    st.metric(
        label,
        text.md(text.money(uplift, plan.inputs.settings.currency, 0, signed=True)),
        text.percent(uplift / base, signed=True).replace("−", "-") if base > 0 else None,
        delta_arrow="off",
        delta_description="an estimate",
        help=text.md(meaning),
        border=True,
        **look,
    )
