"""The pending changes: dates on the left, their rows on the right, and the decisions above both."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine import history
from engine.analysis import categories_by_price
from engine.history import REASONS, Implied, Review, by_date, moves
from engine.kinds import Kind
from engine.roles import Actor, Role
from engine.wording import counted, day_name

from ..widgets import filters, tables, text, why
from . import actions, controls, overrides

HEIGHT, MOST_UNSCROLLED = 400, 13
KINDS_OF_CHANGE = {
    "new": "New",
    "rate": "Moves",
    "status": "Opens or closes",
    "limit": "Limits",
    "dropped": "Left the forecast",
    "capacity": "Avoids overselling",
    "linked": "Linked by a rule",
}
SIZES = {"0-5": "Under 5%", "5-15": "5% to 15%", "15-inf": "15% or more"}


def show(review: Review, implied: Implied | None, revision: str) -> None:
    kind, currency = review.run.kind, review.run.currency
    matching, narrowed = _narrow(review, kind)
    if matching.empty:
        st.info("No pending change matches these filters. Widen them.")
        return
    # A table's selection is by position, so it must not outlive the rows that it was made on.
    view = f"{revision}-{narrowed}"
    bar = st.container(horizontal=True, vertical_alignment="center")
    rows, dates, place = matching, [], st.container()
    if kind.dated:
        left, place = st.columns([305, 695])
        with left:
            dates = _dates(matching, kind, currency, f"dates-{view}")
        rows = matching[matching[kind.start].isin(dates)] if dates else matching
    key = f"rows-{view}-{hash(tuple(dates))}"
    with place:
        _rows(rows, kind, currency, key)

    def selection() -> pd.DataFrame:
        return rows.iloc[actions.ticked(key)] if actions.ticked(key) or not dates else rows

    chosen = selection()
    with bar:
        _decisions(review, selection, matching, revision)
        if st.button("Override", **actions.allowed(Role.APPROVER, disabled=chosen.empty)):
            by_row = bool(actions.ticked(key))
            scopes = overrides.of_rows(chosen, kind) if by_row else overrides.of_dates(dates, *narrowed[:2])
            overrides.dialog(review, scopes)
    _about(review, implied, chosen)


def _narrow(review: Review, kind: Kind) -> tuple[pd.DataFrame, tuple]:
    pending = review.pending
    keep, chosen = pd.Series(True, pending.index), []
    compact: dict[str, Any] = {"width": 175, "label_visibility": "collapsed"}
    with st.container(horizontal=True):
        if kind.dated:
            for column, name, word in (
                ("segment", "segment", "segment"),
                (kind.category, "category", kind.words.category),
            ):
                options = sorted({*pending[column].unique(), *filter(None, [filters.get(name)])})
                if name == "category":
                    by_price = categories_by_price(review.plan)
                    options = [one for one in dict.fromkeys(by_price + options) if one in options]
                chosen.append(filters.select(text.sentence(word), options, name, everything=f"All {word}s", **compact))
                keep &= True if chosen[-1] is None else pending[column] == chosen[-1]
        else:
            chosen.append(filters.search("Product", "find", placeholder="Find a product", **compact))
            keep &= pending["product"].str.contains(chosen[-1], case=False, regex=False)
        reasons = list(KINDS_OF_CHANGE)
        reason = filters.select(
            "Change", reasons, "change", everything="All changes", show=KINDS_OF_CHANGE.__getitem__, **compact
        )
        size = filters.select(
            "Size", list(SIZES), "size", everything="Any size of move", show=SIZES.__getitem__, **compact
        )
        day = filters.get_date("day") if kind.dated else None
        if day and st.button(f"{day_name(day)} only. Show all", icon=":material/close:"):
            filters.put(day=None)
            st.rerun()
    if day:
        keep &= pending[kind.start] == pd.Timestamp(day)
    if reason:
        keep &= pending["reason"] == reason
    if size:
        least, most = map(float, size.split("-"))
        keep &= (100 * (pending["rate"] / pending["previous_rate"] - 1).abs()).between(least, most, "left")
    return pending[keep], (*chosen, reason, size, day)


def _height(rows: pd.DataFrame) -> int | str:
    return HEIGHT if len(rows) > MOST_UNSCROLLED else "content"


def _date_column(rows: pd.DataFrame, kind: Kind) -> Any:
    written, width = (
        ("ddd D MMM", 84) if (rows[kind.start].dt.year == date.today().year).all() else (tables.DAY_FORMAT, 110)
    )
    return st.column_config.DateColumn(tables.label(kind.start, kind), format=written, width=width)


def _dates(rows: pd.DataFrame, kind: Kind, currency: str, key: str) -> list[pd.Timestamp]:
    st.caption(f"{counted(rows[kind.start].nunique(), 'date')}. Tick some to see only their rows.")
    dates = by_date(rows, kind).dropna(axis="columns", how="all")
    config = {
        kind.start: _date_column(dates, kind),
        "changes": st.column_config.NumberColumn("Rows", width=48),
        "at_stake": st.column_config.NumberColumn("At stake", format="%,.0f", width=64, help=actions.AT_STAKE),
    }
    options = {"key": key, "on_select": "rerun", "height": _height(dates), "row_height": 28}
    tables.show(dates, kind, currency, {"change": "Move"}, config, **options)
    return dates[kind.start].iloc[actions.ticked(key)].tolist()


def _rows(rows: pd.DataFrame, kind: Kind, currency: str, key: str) -> None:
    top = rows.head(tables.MOST_ROWS)
    unit = f" ({currency})" if currency else ""
    of = f"The top {len(top):,} of " if len(rows) > len(top) else ""
    st.caption(text.md(f"{of}{counted(len(rows), 'row')}, by the revenue at stake{unit}."))
    # On a first run there is nothing published to judge a rate against, so the reference stands in.
    unpublished = top["previous_rate"].isna().all()
    top = top.assign(previous_rate=top["reference_rate"]) if unpublished else top
    change = (top["rate"] / top["previous_rate"] - 1).where(moves(top))
    shown = top[[*kind.product_keys, "previous_rate", "rate"]].assign(
        change=change, at_stake=top["at_stake"], what=[controls.main_change(row) for row in top.itertuples()]
    )
    money = partial(
        st.column_config.NumberColumn, format="%,.2f", help=f"{currency} per {kind.words.billing_period}".strip()
    )
    config = {
        "change": st.column_config.NumberColumn("Move", format="%+.1f%%", width=58),
        "previous_rate": money("Reference" if unpublished else "Published", width=72),
        "rate": money("New", width=64),
        "what": st.column_config.Column("Controls", width=112, help="The main one. Tick a row for the rest, and why."),
        "at_stake": st.column_config.NumberColumn("At stake", format="%,.0f", width=64, help=actions.AT_STAKE),
    }
    if kind.dated:
        # The grid sizes a column by a sample of its rows, which cuts off a long name that is rare.
        for name in ("segment", kind.category):
            width = min(max(6 * int(shown[name].str.len().max()) + 16, 76), 150)
            config[name] = st.column_config.Column(tables.label(name, kind), width=width)
        config[kind.start] = _date_column(shown, kind)
        config[kind.length] = st.column_config.NumberColumn(text.sentence(kind.length), width=52)
    options = {"key": key, "on_select": "rerun", "height": _height(shown), "row_height": 28}
    tables.show(shown, kind, currency, None, config, **options)


def _decisions(review: Review, selection: Callable[[], pd.DataFrame], matching: pd.DataFrame, revision: str) -> None:
    note = f"note-{revision}"
    st.text_input("Note", key=note, placeholder="A note for the audit trail", label_visibility="collapsed")

    def decide(verb: str, rows: Callable[[], pd.DataFrame], actor: Actor) -> str:
        chosen, act = rows(), history.approve if verb == "Approved" else history.reject
        count = act(actor, review.run.run, chosen, st.session_state.get(note, ""))
        tied = f", {count - len(chosen):,} of them tied to your choice by a rule" if count > len(chosen) else ""
        return f"{verb} {counted(count, 'change')}{tied}."

    every = "all" if len(matching) == len(review.pending) else "these"
    count = len(selection())
    for label, verb, rows, options in (
        (
            f"Approve {every} {len(matching):,}",
            "Approved",
            lambda: matching,
            {"type": "secondary" if count else "primary"},
        ),
        (f"Reject {every}", "Rejected", lambda: matching, {}),
        (
            f"Approve {count:,} ticked" if count else "Approve ticked",
            "Approved",
            selection,
            {"type": "primary", "disabled": not count},
        ),
        ("Reject ticked", "Rejected", selection, {"disabled": not count}),
    ):
        key = f"{verb}-{rows is selection}-{revision}"
        actions.button(label, Role.APPROVER, partial(decide, verb, rows), key, **options)


def _about(review: Review, present: Implied | None, chosen: pd.DataFrame) -> None:
    if chosen.empty:
        return
    after = history.implied_by_card(review, chosen)
    if after.worse_than(present):
        warnings = " ".join(after.warnings(review.run.kind))
        st.warning(f"**If you approve only these.** {text.md(warnings)}", icon=":material/warning:")
    if len(chosen) == 1:
        row = chosen.iloc[0]
        st.subheader(f"Why this {review.run.kind.words.rate}", anchor=False)
        st.caption(f"{REASONS[row['reason']]} {controls.all_changes(row, review.run.kind)}.")
        if row["reason"] != "dropped":
            why.why_this_rate(review.plan, row)
            why.why_since_last_run(review.run, review.plan, row)
