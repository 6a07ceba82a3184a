"""Simulations for the pages, and the overview's simulated uplift beside the planned one."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from engine import Plan, simulate
from engine.analysis import CONTROLLED, FIRST_COME, Simulation, like_for_like
from engine.cache import LRUCache

from ..shell import navigation, problems, workspace
from ..widgets import text
from ..widgets.progress import progress_bar

YEARS = 200
CARD_PIXELS = 270
Chance = tuple[float | None, float | None]  # the simulator's `demand_sd_pct` and `cancel_pct`

_simulations: LRUCache[Simulation] = LRUCache(1_000_000, lambda result: max(len(result.sell_out), 20_000))


def _key(plan: Plan, stress: bool, chance: Chance) -> Hashable:
    return plan.inputs.digest, plan.summary.rationing, stress, chance


def remembered(plan: Plan, stress: bool = False, chance: Chance = (None, None)) -> Simulation | None:
    """A simulation with the stress scenarios holds the one without them, figure for figure."""
    return _simulations.peek(_key(plan, True, chance)) or _simulations.peek(_key(plan, stress, chance))


def simulated(plan: Plan, stress: bool = False, chance: Chance = (None, None)) -> Simulation:
    with progress_bar(f"Simulating {YEARS} booking periods…") as progress:
        return remembered(plan, stress, chance) or _simulations.get(
            _key(plan, stress, chance),
            lambda: simulate(
                plan, YEARS, stress=stress, progress=progress, demand_sd_pct=chance[0], cancel_pct=chance[1]
            ),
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
    caveat(plan, result is not None)
    if result is not None:
        navigation.link("risk", "See the range of outcomes")
    if asked:
        with problems.explained():
            simulated(plan)
            st.rerun()


def on_request(solve: Callable[[], Plan]) -> None:
    """For pages that re-solve while the analyst watches."""
    with st.expander("What might these rates add?", on_change="rerun", key="uplift") as opened:
        if opened.open:
            plan = solve()
            planned_metric(plan, width=CARD_PIXELS)
            caveat(plan)


def planned_metric(plan: Plan, **look: Any) -> None:
    gain, rates = workspace.derived(plan, like_for_like), f"{plan.inputs.kind.words.rate}s"
    meaning = (
        f"What the whole plan's {rates} earn over the reference {rates}, if demand came exactly as forecast. It is an "
        "estimate under your elasticities."
    )
    _metric(plan, "Planned uplift", gain.expected, gain.base, meaning, **look)


def caveat(plan: Plan, with_simulated: bool = False) -> None:
    gain, currency = workspace.derived(plan, like_for_like), plan.inputs.settings.currency
    low, high = (text.md(text.money(amount, currency, 0, signed=True)) for amount in (gain.low, gain.high))
    if gain.guessed:
        why = "It rests on a guess: not every elasticity is borne out by price tests."
    else:
        why = "That covers the likely range of the measured elasticities."
    st.markdown(f"The planned uplift is an estimate: **from {low} to {high}**, as the elasticities vary. {why}")
    if plan.nights is not None:
        stricter = " The simulated one is stricter: there, every stay keeps a usual rate of its own." * with_simulated
        st.caption(f"It is measured against your usual nightly rates, with the same discounts and contracts.{stricter}")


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
