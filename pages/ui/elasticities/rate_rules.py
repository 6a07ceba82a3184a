"""The rules that make a rate card fit to publish, and what they cost."""

from contextlib import suppress
from typing import Any

import streamlit as st

from engine import Plan, RackrateError
from engine.analysis import rule_cost
from engine.editing import rooms_grid, segments_grid
from engine.kinds import APARTMENTS, HOTEL
from engine.tables import with_settings

from ..inputs import editors, wording
from ..shell.workspace import Workspace
from ..widgets import messages, text

CONFLICTS = {"widen": "Widen percentage floors and ceilings as little as needed", "stop": "Stop, and name the conflict"}


def show(ws: Workspace) -> None:
    cost = st.container()
    left, right = st.columns(2, gap="medium")
    with left:
        _settings(ws)
    if ws.kind.dated:
        with right:
            _derived(ws)
            if ws.kind == HOTEL:
                _hierarchy(ws)
    with cost, suppress(RackrateError):  # the comparison below names the conflicts that leave no plan
        _cost(ws.plan(), ws.currency)


def _settings(ws: Workspace) -> None:
    kind, words, now = ws.kind, ws.kind.words, ws.inputs.settings
    chosen: dict[str, Any] = {}

    def key(setting: str) -> str:
        return f"{setting}-{ws.name}-{hash(now)}"  # so that Discard puts the form back

    def amount(setting: str, label: str, help: str, least: float = 0.0, step: float = 1.0) -> None:
        value, shape = getattr(now, setting), "%d" if isinstance(step, int) else "%g"
        value = None if value is None else type(step)(value)
        chosen[setting] = st.number_input(label, least, None, value, step, shape, key(setting), help, placeholder="Off")

    with st.form("rules"):
        if kind.dated:
            nightly = st.checkbox(
                f"One {words.rate} for every {words.length}",
                now.rate_card == "nightly",
                key("rate_card"),
                f"One for each {words.start}, segment and {words.category}. Each {words.length} can still be closed.",
            )
            chosen["rate_card"] = "nightly" if nightly else "by_stay"
        if kind == HOTEL:
            chosen["longer_stay_costs_more"] = st.checkbox(
                "A longer stay never costs less in total", now.longer_stay_costs_more, key("longer_stay_costs_more")
            )
        with st.container(horizontal=True):
            amount("round_to", "Round to a multiple of", "1 gives whole units. 5 gives 95, 100, 105.")
            amount("round_ending", "Ending in", "9, with a multiple of 10, gives 99, 109, 119.")
        with st.container(horizontal=True):
            amount("max_move_pct", "Largest move (%)", f"Up or down, once a {words.rate} has been published.")
            if kind == HOTEL:
                why = "Channels read a missing price as closed. Stays with no forecast are priced too, and marked."
                amount("complete_nights", "Price every stay up to (nights)", why, 1, 1)
            elif kind == APARTMENTS:
                amount("max_expirations_per_month", "Most expirations in a month", "Existing leases count too.")
        if kind.dated:
            chosen["rule_conflicts"] = st.radio(
                "When the rules cannot hold within the floors and ceilings",
                list(CONFLICTS),
                list(CONFLICTS).index(now.rule_conflicts),
                CONFLICTS.__getitem__,
                key("rule_conflicts"),
            )
        pressed = st.form_submit_button("Try these rules", type="primary")
    if pressed:
        with wording.refusals(kind, "These rules are not applied yet."):
            ws.try_what_if(with_settings(ws.inputs, **chosen))
            st.rerun()


def _derived(ws: Workspace) -> None:
    kind = ws.kind
    st.markdown(f"**Derived {kind.words.rate}s** follow another segment's, less a discount.")
    rows = segments_grid(ws.inputs)
    narrowing = {
        kind.category: text.sentence(kind.words.category),
        "days_left_from": "Days from",
        "days_left_to": "Days to",
    }
    fixed = {"segment": ("Segment", 120)} | {
        name: (label, 74) for name, label in narrowing.items() if rows[name].notna().any()
    }
    editors.segments(
        ws,
        {"based_on": editors.names_in(ws.inputs, "segment")},
        {**fixed, "based_on": ("Based on", None), "discount_pct": ("Discount %", None)},
        disabled=list(fixed),
        num_rows="fixed",
        height=200 if len(rows) > 5 else "auto",
    )


def _hierarchy(ws: Workspace) -> None:
    st.markdown("**Upgrades** house guests in a better room. A gap keeps that room dearer per night.")
    rows = rooms_grid(ws.inputs)
    choices = {"upgrade_to": editors.names_in(ws.inputs, "room_type")}
    editors.whole_table(ws, "rooms", rows, choices, disabled=["room_type"], num_rows="fixed")


def _cost(plan: Plan, currency: str) -> None:
    kind, cost, free = plan.inputs.kind, rule_cost(plan.summary), plan.summary.unrestricted_margin
    money = text.money(abs(cost.amount), currency, 0 if abs(cost.amount) >= 1 else 2)
    amount = text.md(f"{'' if cost.proven else 'about '}{money}{text.share_in_brackets(cost.share)}")
    against = f"against {text.md(text.money(free, currency, 0))} with no rules and no rounding"
    if not cost.amount:
        st.markdown("**The rules in force cost no margin.**")
    elif cost.amount > 0:
        st.markdown(f"**The rules and rounding cost {amount}** of estimated margin, {against}.")
    else:
        st.markdown(
            f"**The estimated margin is {amount} higher**, {against}. The rules take some {kind.words.rate}s past "
            "their usual bounds."
        )
    for note in plan.notes:
        if note.kind == "rule":
            st.warning(text.md(messages.plain(note.text, kind)), icon=":material/warning:")
