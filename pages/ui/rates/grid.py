"""The grid of nights. Streamlit's own cannot wrap its text or fold into cards on a phone, so this is an HTML table.

grid.js draws what `cells` has written and holds the ticks. It decides nothing: each click comes back as a `Request`.
"""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal

import streamlit as st

KEY, REQUEST, TURN = "rates-grid", "rates-request", "rates-turn"
FOLDER = Path(__file__).parent

_table = st.components.v2.component(
    "rate_grid", css=(FOLDER / "grid.css").read_text("utf-8"), js=(FOLDER / "grid.js").read_text("utf-8")
)


@dataclass(frozen=True)
class Request:
    action: Literal["accept", "reject", "open", "type", "override", "undo", "to decide"]
    revision: str  # of the property, as it was on screen
    days: tuple[date, ...] = ()
    rate: float | None = None


def show(contents: dict[str, Any], revision: str) -> None:
    def asked() -> None:
        if sent := st.session_state[KEY].get("request"):
            days = tuple(map(date.fromisoformat, sent["days"]))
            st.session_state[REQUEST] = Request(sent["action"], sent["revision"], days, sent.get("rate"))
            st.session_state[TURN] = st.session_state.get(TURN, 0) + 1

    # The grid waits for new data after each request. `turn` makes sure that it gets some.
    data = contents | {"revision": revision, "turn": st.session_state.get(TURN, 0)}
    _table(key=KEY, data=data, on_request_change=asked)


def take_request() -> Request | None:
    return st.session_state.pop(REQUEST, None)
