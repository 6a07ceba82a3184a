"""One date of a hotel's latest run: its decision, its rates by segment and room type, why, and why they changed.

    panel.show(ws, day)       in the current container, or in a dialog of the caller's
    panel.drawer(ws, day)     beside the page. Closing it, or deciding, takes `day` out of the address

Both follow the saved inputs' run, and never a what-if. A decision runs the page again, and `actions.show_outcome()`
then says what was done.
"""

from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.history import Review
from engine.roles import Role
from engine.wording import counted, day_name

from ..review import actions, cached
from ..shell import navigation, problems
from ..shell.workspace import Workspace
from ..widgets import filters, text, why
from . import cells, decisions, override

STATES = {
    "pending": ":blue-badge[To decide]",
    "new": ":blue-badge[New: to decide]",
    "rejected": ":gray-badge[Rejected]",
    "overridden": ":violet-badge[Override]",
    "approved": ":green-badge[Nothing to decide]",
}
FACTS = ("books", "forecast", "pickup", "week", "pace", "market")


def drawer(ws: Workspace, day: date) -> None:
    @st.dialog(day_name(day), width=760, position="right", on_dismiss=lambda: filters.put(day=None))
    def opened() -> None:
        with problems.explained():
            show(ws, day, closes=True)

    opened()


def show(ws: Workspace, day: date, closes: bool = False) -> None:
    """With `closes`, a decision takes `day` out of the address."""
    if (review := cached.review(ws)) is None:
        st.info("This hotel has not been run yet, so there is nothing to decide. Run it under Rates.")
        return
    grid = cached.grid(ws, review)
    if (row := next(grid[grid["date"] == pd.Timestamp(day)].itertuples(), None)) is None:
        first, last = map(day_name, grid["date"].agg(["min", "max"]))
        st.info(f"The latest run has no rates for this date. It covers {first} to {last}.")
        return
    _facts(row, review.run.currency)
    _decision(review, row, f"night-{ws.info.revision}-{day}", closes)
    if len(detail := history.night_detail(review, day)):
        _rates(detail, review)
        _why(review, row, detail)


def _facts(row: Any, currency: str) -> None:
    stake = f"{text.money(row.at_stake, currency, 0)} of revenue at stake." if row.at_stake >= 0.5 else ""
    event = f":violet[{text.md(row.event)}.]" if row.event else ""
    st.markdown(f"{STATES[row.state]} {event} {text.md(stake)}", help=actions.AT_STAKE if stake else None)
    facts = [
        f":gray[{column.brief}] **{text.md(cell['text'])}**" + (f" ({text.md(cell['note'])})" if "note" in cell else "")
        for column in cells.COLUMNS
        if column.key in FACTS and (cell := column.write(row))
    ]
    st.markdown(" &nbsp; ".join(fact.replace(" ", "\N{NO-BREAK SPACE}") for fact in facts))


def _decision(review: Review, row: Any, key: str, closes: bool) -> None:
    day = row.date.date()
    rows = decisions.to_accept(review, [day])
    doubts = history.reasons_to_confirm(review, rows) if len(rows) else []
    if doubts:
        st.warning(text.md(" ".join(doubts)), icon=":material/warning:")
    accepted = rejected = False
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(rows):
            label = "Accept anyway" if doubts else "Accept"
            accepted = st.button(label, key=f"accept-{key}", **actions.allowed(Role.APPROVER, type="primary"))
        if row.state in cells.UNDECIDED:
            rejected = st.button("Reject", key=f"reject-{key}", **actions.allowed(Role.APPROVER))
        hint = f"Your own rate for {row.segment}, {row.room_type}"
        look = actions.allowed(Role.APPROVER, placeholder=hint, label_visibility="collapsed", width=340)
        rate = st.number_input("Your own rate", 0.0, value=None, step=1.0, key=f"rate-{key}", **look)
    if accepted or rejected:
        if closes:
            filters.put(day=None)
        decisions.decide(review, rows, accepted)
    if rate is not None:
        with st.container(border=True), problems.explained():
            override.typed_rate(review, day, rate)


def _rates(detail: pd.DataFrame, review: Review) -> None:
    def written(cell: Any) -> str:
        rate = cells.amount(cell.rate)
        if pd.notna(cell.previous_rate) and abs(cell.rate - cell.previous_rate) >= 0.005:
            rate = f":gray[~~{cells.amount(cell.previous_rate)}~~] **{rate}**"
        lifted = (
            f":gray[~~{cell.previous_restriction}~~]" if cell.previous_restriction not in ("", cell.restriction) else ""
        )
        return " ".join(filter(None, [rate, lifted, f":red[{cell.restriction}]" if cell.restriction else ""]))

    table = detail.assign(cell=[written(cell) for cell in detail.itertuples()])
    table = table.pivot(index="room_type", columns="segment", values="cell")
    table = table.loc[detail["room_type"].unique(), detail["segment"].unique()].fillna(text.NOTHING)
    table = table.rename(index=text.md, columns=text.md).rename_axis(index="Room type ", columns=None)
    st.table(table.reset_index(), border="horizontal", hide_index=True)
    currency = f" in {text.md(review.run.currency)}" if review.run.currency else ""
    if review.plan.nights is not None:
        struck = " What is struck out is on sale now." * any("~~" in cell for cell in table.to_numpy().ravel())
        st.caption(f"Recommended rates{currency}.{struck}")
        return
    stays = counted(len(review.on_dates([detail["date"].iloc[0]])), "change")
    st.caption(f"The shortest stay's recommended rates{currency}. Over all lengths of stay this arrival has {stays}.")
    navigation.link("review", "Decide stay by stay", day=None)


def _why(review: Review, row: Any, detail: pd.DataFrame) -> None:
    st.header("Why this rate", anchor=False)
    plan, product = review.plan, {"date": row.date}
    with st.container(horizontal=True):
        for key, label in (("segment", "Segment"), ("room_type", "Room type")):
            names, other = detail[key].unique().tolist(), getattr(row, f"other_{key}")
            start = next((names.index(name) for name in (other, getattr(row, key)) if name in names), 0)
            product[key] = st.selectbox(label, names, start, key=f"why-{key}-{row.date}", label_visibility="collapsed")
            detail = detail[detail[key] == product[key]]
    if plan.nights is None:
        product["arrival"] = product.pop("date")
        stays = plan.products[(plan.products[list(product)] == pd.Series(product)).all(axis="columns")]
        product["nights"] = stays["nights"].min()
    why.why_this_rate(plan, product)
    why.why_since_last_run(review.run, plan, product)
