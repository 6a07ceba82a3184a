"""The dialog that makes an override, and the list of those in force."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.analysis import choices
from engine.history import Override, OverridePreview, Review
from engine.kinds import Kind
from engine.roles import Actor, Role
from engine.wording import counted, shortlist

from ..shell import problems, signin
from ..widgets import tables, text
from . import actions

UNDATED_DAYS = 30
OPEN = date.max  # stands for the end date until the user has chosen it


def of_rows(rows: pd.DataFrame, kind: Kind) -> list[Override]:
    if not kind.dated:
        return [Override(OPEN, product=product) for product in rows["product"]]
    return [
        Override(OPEN, date_from=day.date(), date_to=day.date(), length=int(length), segment=segment, category=category)
        for day, length, segment, category in rows[kind.product_keys].itertuples(index=False)
    ]


def of_dates(days: list[pd.Timestamp], segment: str | None, category: str | None) -> list[Override]:
    return [
        Override(OPEN, date_from=day.date(), date_to=day.date(), segment=segment, category=category) for day in days
    ]


@st.dialog("Override", width="medium")
def dialog(review: Review, scopes: list[Override] | None = None) -> None:
    kind, as_of, currency = review.run.kind, review.run.as_of, review.run.currency
    if scopes is None:
        scopes = _ask_scope(review)
    else:
        st.markdown(text.md(shortlist([scope.covering(kind) for scope in scopes])))
    ways = {"rate": f"Fixed {kind.words.rate}", "floor": "Floor", "ceiling": "Ceiling", "closed": "Close"}
    what = st.segmented_control(
        "Override",
        list(ways),
        default="rate",
        format_func=ways.__getitem__,
        required=True,
        label_visibility="collapsed",
    )
    with st.container(horizontal=True):
        label = f"Amount per {kind.words.billing_period}" + (f" ({text.md(currency)})" if currency else "")
        amount = True if what == "closed" else st.number_input(label, min_value=0.0, value=None, step=1.0)
        last = max((scope.date_to for scope in scopes if scope.date_to), default=as_of + timedelta(days=UNDATED_DAYS))
        until = st.date_input(
            "Ends after", last, min_value=as_of, format="YYYY-MM-DD", help="Runs keep to it until then."
        )
    if amount is None or not scopes:
        st.caption("Enter an amount to see what it costs.")
        return
    with problems.explained():
        offer(review, tuple(replace(scope, until=until, **{str(what): amount}) for scope in scopes))  # type: ignore[arg-type]


def offer(review: Review, overrides: tuple[Override, ...]) -> None:
    """What these would cost, and the button that applies them."""
    preview = _preview(review, overrides)
    st.markdown(_effect(preview))
    confirmed = False
    if preview.slips:
        st.warning(f"{text.md(preview.slips[0])} Is it a typing slip?", icon=":material/warning:")
        confirmed = st.checkbox("No, I mean this amount", key=f"meant-{hash(overrides)}")
    with st.container(horizontal=True):
        applied = st.button("Apply the override", type="primary", disabled=bool(preview.slips) and not confirmed)
        note = st.text_input("Reason", placeholder="A reason, for the audit trail", label_visibility="collapsed")
    if applied:
        history.apply_override(signin.actor(), preview, note, confirmed)
        del st.session_state["override-preview"]
        actions.report("Override applied.")
        st.rerun()


def _ask_scope(review: Review) -> list[Override]:
    kind, products = review.run.kind, review.plan.products
    if not kind.dated:
        return of_rows(pd.DataFrame({"product": st.multiselect("Products", products["product"])}), kind)
    first, last = (day.date() for day in products[kind.start].agg(["min", "max"]))
    with st.container(horizontal=True):
        start = st.date_input(f"First {kind.words.start}", first, first, last, format="YYYY-MM-DD")
        end = st.date_input(f"Last {kind.words.start}", start, start, last, format="YYYY-MM-DD")
    offered: list[list[Any]] = [*choices(review.plan)]
    with st.container(horizontal=True):
        segment, category, length = (
            st.selectbox(tables.label(key, kind), names, None, placeholder="All")
            for key, names in zip(("segment", kind.category, kind.length), offered, strict=True)
        )
    return [Override(OPEN, date_from=start, date_to=end, length=length, segment=segment, category=category)]


def _preview(review: Review, overrides: tuple[Override, ...]) -> OverridePreview:
    last = st.session_state.get("override-preview")
    if last is None or last[0] != overrides or last[1].review is not review:
        with st.spinner("Working out what it costs…", show_time=True):
            last = st.session_state["override-preview"] = overrides, history.preview_override(review, overrides)
    return last[1]


def _effect(preview: OverridePreview) -> str:
    run, cost = preview.review.run, preview.cost
    amount = text.md(text.money(abs(cost), run.currency, 2))
    # An override beats the tables' own bounds, so it can also gain.
    effect = f"gains **{amount}**" if cost < -0.005 else f"costs **{amount}**"
    cells = preview.cells
    published = counted(len(cells), run.kind.words.rate)
    if "status" in cells:
        statuses = cells["status"].value_counts()
        held = ", ".join(f"{statuses[status]:,} {status}" for status in ("limited", "closed") if status in statuses)
        published += f" ({held})" if held else ""
    elif len(cells):
        published += f" on {counted(cells['date'].nunique(), 'night')}"
    return (
        f"It {effect} in margin, as estimated under your elasticities. It publishes {published} now. "
        "Whatever else it moves is queued for review."
    )


def in_force(review: Review, revision: str, new: Callable[[Review], None]) -> None:
    """`new` opens the dialog for this card."""
    run = review.run
    listed, key = history.list_overrides(run.property), f"overrides-{revision}"
    chosen = listed["override"].iloc[actions.ticked(key)].tolist()

    def end(actor: Actor) -> str:
        for number in chosen:
            history.end_override(actor, run.property, number)
        return f"Ended {counted(len(chosen), 'override')}. Run again for new recommendations."

    with st.container(horizontal=True):
        if st.button("New override", **actions.allowed(Role.APPROVER, type="primary")):
            new(review)
        actions.button("End the ticked ones now", Role.APPROVER, end, f"end-{key}-{chosen}", disabled=not chosen)
    if listed.empty:
        st.info(f"No override is in force. One fixes, bounds or closes {run.kind.words.rate}s until a date you choose.")
        return
    labels = {"terms": "Override", "cost": "Cost"}
    shown = listed[["terms", "cost", "actor", "made_at", "note"]].replace({"note": {"": None}})
    # Rows as tall as this wrap their text, and the terms can be long.
    options = {"key": key, "on_select": "rerun", "row_height": 64}
    actions.listing(shown.dropna(axis="columns", how="all"), run.kind, run.currency, 12, labels, **options)
    st.caption("The cost is the margin that the whole decision gave up, as estimated when it was made.")
