"""Turning price tests on and off, with what they cost and how long they take."""

import math

import streamlit as st

from engine import history
from engine.analysis import Prospects, prospects
from engine.roles import Actor, Role
from engine.tables import with_settings
from engine.wording import counted

from ..review import actions
from ..shell import navigation, workspace
from ..shell.workspace import Workspace
from ..widgets import text

STEPS = (3.0, 5.0, 8.0, 10.0)
LONG_WEEKS = 104  # as far back as the measurement looks
STATES = {
    "off": "**Price tests are off.** They move the public rate a little up on some nights and down on others, by the "
    "toss of a coin, and count the bookings. Your bounds and rules hold, and contracts and overrides are left alone.",
    "running": "**Price tests are on.** The steps change each Monday and need no review. Download the changes and load "
    "them every week: nothing is learnt until guests see them.",
    "resting": "**Price tests are resting.** More of them would cost more than they teach. They resume by themselves "
    "as the evidence ages.",
}


def show(ws: Workspace) -> None:
    settings = ws.saved.settings
    if (found := workspace.derived(ws.saved_plan(), prospects)) is None:
        st.info("Price tests need one rate for each night. Choose that kind of card under Rate rules.")
        return
    with st.container(border=True):
        st.markdown(STATES[found.state])
        figures = st.container()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            steps = sorted({*STEPS, settings.price_test_pct})
            step = st.selectbox(
                "Largest step, up or down",
                steps,
                steps.index(settings.price_test_pct),
                "{:g}%".format,
                key=f"test-step-{ws.name}-{ws.version}",
                help="Twice the step answers in about a quarter of the time, at four times the cost a month.",
                width=190,
            )
            _buttons(ws, step)
        if step != settings.price_test_pct:
            found = workspace.derived(ws.solve(with_settings(ws.saved, price_test_pct=step)), prospects) or found
        with figures:
            _figures(found, ws.currency)


def _figures(found: Prospects, currency: str) -> None:
    cells = st.columns(3)
    cells[0].metric(
        "Expected cost a month, while they run",
        text.md(text.money(found.cost_a_month, currency, 0)),
        help=f"While tests run: an estimated {text.percent(found.cost_share, 2)} of the margin that they reach.",
    )
    cells[1].metric(
        "Time to a useful answer",
        time_to_answer(found.weeks_to_go),
        help=f"At your {found.bookings_a_week:,.0f} bookings a week that tests can reach. A useful answer tells rates "
        "that are far too high from rates that are far too low.",
    )
    cells[2].metric("Tested so far", counted(round(found.weeks_run), "week"))
    if math.isinf(found.weeks_to_go):
        st.warning("No rate has room to move both ways. Widen the floors and ceilings, or round more finely.")
    elif found.weeks_to_go > LONG_WEEKS:
        st.caption("At your volume, this step is too small to give an answer. Try a larger one.")


def time_to_answer(weeks: float) -> str:
    if weeks == 0:
        return "Reached"
    if weeks > LONG_WEEKS:
        return "Over 2 years"
    return f"About {counted(math.ceil(weeks), 'week') if weeks <= 12 else counted(round(weeks * 12 / 52), 'month')}"


def _buttons(ws: Workspace, step: float) -> None:
    settings = ws.saved.settings

    def button(label: str, on: bool, pct: float | None, primary: bool) -> None:
        def act(actor: Actor) -> str:
            history.set_price_tests(actor, ws.name, on, pct)
            return f"Price tests are {'on' if on else 'off'}. Download the changes under Rates, and load them."

        look = "primary" if primary else "secondary"
        actions.button(label, Role.APPROVER, act, f"tests-{on}", type=look, disabled=ws.draft is not None)

    if not settings.price_tests:
        button("Turn price tests on", True, step, True)
    else:
        if step != settings.price_test_pct:
            button("Use this step", True, step, True)
        button("Turn price tests off", False, None, False)
        navigation.link("rates", "See the nights under test", day=None, view=None)
    if ws.draft:
        st.caption("Keep or discard the what-if first.")
