"""The rules that are settings."""

from typing import Any

import streamlit as st

from engine.kinds import APARTMENTS, HOTEL
from engine.tables import with_settings

from ..inputs import details, wording
from ..shell.workspace import Workspace

CONFLICTS = {"widen": "Widen percentage floors and ceilings as little as needed", "stop": "Stop, and name the conflict"}
HOTEL_CARDS = {
    "daily": "One rate for each night: a stay is their sum",
    "by_arrival": "One rate for each arrival, whatever the stay",
    "by_stay": "A rate for each arrival and length of stay",
}
LEASE_CARDS = {"by_arrival": "One rent for every term", "by_stay": "A rent for each move-in and term"}
HOLD = (
    "A rate on sale moves once it is this far from its best, and the move earns enough. Higher means fewer changes to "
    "review, at a cost in margin. 0 follows every change."
)
INFLATION = "How fast your usual rates grow. Left empty, they grow as they last did, fading out."
CHANCE = (
    "Demand never comes exactly as forecast. With this, such nights are priced as if they had a few rooms fewer. "
    "Every room stays on sale."
)
WIDTH = 195


def show(ws: Workspace) -> None:
    kind, words, now, card = ws.kind, ws.kind.words, ws.inputs.settings, ws.inputs.rate_card
    daily = card == "daily"
    chosen: dict[str, Any] = {}

    def key(setting: str) -> str:
        return f"{setting}-{ws.name}-{hash(now)}"  # so that Discard puts the form back

    def amount(setting: str, label: str, help: str, least: float = 0.0, step: float = 1.0, empty: str = "Off") -> None:
        value, shape = getattr(now, setting), "%d" if isinstance(step, int) else "%g"
        value = None if value is None else type(step)(value)
        chosen[setting] = st.number_input(
            label, least, None, value, step, shape, key(setting), help, placeholder=empty, width=WIDTH
        )

    with st.form("rules"):
        with st.container(horizontal=True):
            if kind.dated:
                cards = HOTEL_CARDS if kind == HOTEL else LEASE_CARDS
                at = list(cards).index(card)
                picked = st.selectbox("Kind of card", cards, at, cards.__getitem__, key("card"), width=2 * WIDTH + 15)
                chosen["rate_card"] = now.rate_card if picked == card else picked
            if daily:
                amount("hold_pct", "Hold rates within (%)", HOLD, empty="5 (default)")
            if kind == HOTEL:
                amount("lowest_rate", "Lowest rate", details.BOUND, step=5.0)
                amount("highest_rate", "Highest rate", details.BOUND, step=5.0)
        with st.container(horizontal=True):
            unset = "Automatic" if ws.inputs.needs_forecast else "Off"
            amount("round_to", "Round to a multiple of", "1 gives whole units. 5 gives 95, 100, 105.", empty=unset)
            amount("round_ending", "Ending in", "9, with a multiple of 10, gives 99, 109, 119.")
            amount("max_move_pct", "Largest move (%)", f"Up or down, once a {words.rate} has been published.")
            if kind == HOTEL:
                why = "Channels read a missing price as closed. Stays with no forecast are priced too, and marked."
                amount("complete_nights", "Price stays up to (nights)", why, 1, 1, "14 (default)" if daily else "Off")
            elif kind == APARTMENTS:
                amount("max_expirations_per_month", "Most expirations a month", "Existing leases count too.")
        if ws.inputs.needs_forecast:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                amount("inflation_pct", "Yearly inflation (%)", INFLATION, -50.0, empty="Automatic")
                if daily:
                    chosen["price_for_chance"] = st.checkbox(
                        "Allow for chance on nights that may fill", now.price_for_chance, key("chance"), CHANCE
                    )
        if kind == HOTEL and not daily:
            chosen["longer_stay_costs_more"] = st.checkbox(
                "A longer stay never costs less in total", now.longer_stay_costs_more, key("longer_stay_costs_more")
            )
        if kind.dated and not daily:
            chosen["rule_conflicts"] = st.radio(
                "When the rules cannot hold within the floors and ceilings",
                list(CONFLICTS),
                list(CONFLICTS).index(now.rule_conflicts),
                CONFLICTS.__getitem__,
                key("rule_conflicts"),
                horizontal=True,
            )
        pressed = st.form_submit_button("Try these rules", type="primary")
    if pressed:
        with wording.refusals(kind, "These rules are not applied yet."):
            ws.try_what_if(with_settings(ws.inputs, **chosen))
            st.rerun()
