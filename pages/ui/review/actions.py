"""Buttons that change the history.

Each acts in a callback, on the values that were on screen when it was drawn. The page itself runs afresh after
a click, and by then somebody else may have changed what is pending.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import pandas as pd
import streamlit as st

from engine import RackrateError
from engine.history import restriction_words
from engine.kinds import HOTEL, Kind
from engine.roles import Actor, Role
from engine.wording import day_name

from ..shell import navigation, problems, signin
from ..widgets import tables, text

OUTCOME = "cycle-outcome"
ROW_PIXELS = 33
AT_STAKE = "The revenue that the changes touch, by moving a rate or by letting sales in or out. It is not a gain."


def button(label: str, role: Role, action: Callable[[Actor], str], key: str, **widget: Any) -> None:
    """`action` returns the words that confirm it."""

    def act() -> None:
        try:
            report(action(signin.actor()))
        except RackrateError as error:
            report(error)

    st.button(label, key=key, on_click=act, **allowed(role, **widget))


def allowed(role: Role, **widget: Any) -> dict[str, Any]:
    """A widget's options, greyed out for those who lack the role. The history checks it again."""
    return widget if signin.actor().may(role) else widget | {"disabled": True, "help": f"It takes the {role} role."}


def report(outcome: str | RackrateError) -> None:
    st.session_state[OUTCOME] = outcome


def show_outcome() -> None:
    with st.container():
        outcome = st.session_state.pop(OUTCOME, None)
        if isinstance(outcome, RackrateError):
            problems.show(outcome, mend=True)
        elif outcome:
            st.toast(text.md(outcome), icon=":material/check_circle:")


def link_to_decisions(kind: Kind, label: str | None = None, **filters: Any) -> None:
    page = "rates" if kind == HOTEL else "review"
    changes: dict[str, Any] = {"day": None, "view": None, **filters}
    navigation.link(page, label or f"Go to {page.title()}", **changes)


def ticked(key: str) -> list[int]:
    """The positions selected in the table with this key."""
    return list(st.session_state[key]["selection"]["rows"]) if key in st.session_state else []


def choose_row(frame: pd.DataFrame, kind: Kind, currency: str, key: str, most: int = 8, **labels: str) -> int:
    """A table of which one row is always selected, with room for `most` rows. Returns that row's position."""
    options = {"key": key, "on_select": "rerun", "selection_mode": "single-row-required"}
    listing(frame, kind, currency, most, labels, **options)
    return (ticked(key) or [0])[0]


def listing(
    frame: pd.DataFrame, kind: Kind, currency: str, most: int, labels: dict[str, str] | None = None, **options: Any
) -> None:
    """A table of the history's own columns."""
    labels = {"actor": "By", "made_at": "When", **(labels or {})}
    config = {"made_at": st.column_config.DatetimeColumn(f"{labels['made_at']} (UTC)", format="ddd D MMM YYYY, HH:mm")}
    words = {name: frame[name].head(tables.MOST_ROWS).str.capitalize() for name in ("action", "role") if name in frame}
    for name in {"pending", "changes", "rates", "dates"} & set(frame):
        config[name] = st.column_config.NumberColumn(labels.get(name) or tables.label(name, kind), format="%,d")
    for name in {"detail", "terms"} & set(frame):
        config[name] = st.column_config.Column(labels.get(name, "Detail"), width=480)
    height = "content" if len(frame) <= most else ROW_PIXELS * (most + 1)
    tables.show(frame.assign(**words), kind, currency, labels, config, height=height, **options)


def night_rows(nights: pd.DataFrame) -> pd.DataFrame:
    """A daily card's rows beside their earlier values, with restrictions in words and room types by price."""
    words = {f"{side}restriction": restriction_words(nights, side) for side in ("previous_", "")}
    rows = nights[["date", "segment", "room_type", "previous_rate", "rate"]]
    if any((cells != "").any() for cells in words.values()):
        rows = rows.assign(**{name: cells.mask(cells == "", "Open") for name, cells in words.items()})
    return rows.sort_values(["date", "segment", "rate"])


def moment(when: datetime) -> str:
    return f"{day_name(when)}, {when:%H:%M} UTC"
