"""What is waiting for a decision, each date one click from it."""

import math

import pandas as pd
import streamlit as st

from engine import history
from engine.analysis import horizon, inventory_by_day, night_reasons, occasions
from engine.cache import LRUCache
from engine.history import Review
from engine.kinds import HOTEL
from engine.roles import Role
from engine.wording import counted, short_day_name

from ..review import actions, cached, runs
from ..shell import navigation
from ..shell.workspace import Workspace, derived
from ..widgets import text

MOST_LISTED = 6
BECOMES = {"open": "opens", "limited": "limited", "closed": "closes"}

_waiting: LRUCache[pd.DataFrame] = LRUCache(200_000, lambda rows: max(len(rows), 5_000))


def show(ws: Workspace, review: Review) -> None:
    kind, currency = review.run.kind, review.run.currency
    things = "date" if kind.dated else "product"
    st.subheader(
        f"{things.capitalize()}s that need a decision",
        anchor=False,
        help=f"{'Soonest and largest' if kind.dated else 'Largest'} first. At stake is the revenue that a pending "
        "change touches, and not a gain.",
    )
    rows = _waiting.get(ws.info.revision, lambda: history.to_decide(review))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_summary(review, rows, things), width="stretch")
        page, filters = navigation.to_decision(kind)
        if st.button("Decide", type="primary"):
            navigation.go(page, **filters)
    with st.container(gap=None, key="attention"):
        for _, row in rows.head(MOST_LISTED).iterrows():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
                _link(review, row)
                why = _why(review, row)
                st.markdown(text.md(_change(row)) + f"  \n:small[:gray[{text.md(why)}]]" * bool(why), width="stretch")
                if row["at_stake"] >= 0.5:
                    st.markdown(text.md(text.money(row["at_stake"], currency, 0)), width="content")
    if len(rows) > MOST_LISTED:
        st.caption(f"And {counted(len(rows) - MOST_LISTED, f'more {things}')}.")


def settled(ws: Workspace, review: Review | None) -> None:
    """One line, for when nothing is pending."""
    rates = f"{ws.kind.words.rate}s"
    with st.container(horizontal=True, vertical_alignment="center", key="settled"):
        if review is None:
            st.markdown(f"**No {rates} are on sale yet.** These are recommendations.", width="content")
            if not ws.draft and st.button("Queue them for review", **actions.allowed(Role.ANALYST)):
                runs.run_now(ws, None)
        elif review.card.cells.empty:
            st.markdown(f"**Nothing is pending, and no {rates} are on sale.** All were rejected.", width="content")
        else:
            st.markdown(":green[:material/check_circle:] **Nothing needs a decision.**", width="content")
            if changes := cached.unasked_changes(ws, review):
                st.markdown(changes, width="content")
            navigation.link("export", f":primary[Export the approved {rates}]", icon=False)


def _summary(review: Review, rows: pd.DataFrame, things: str) -> str:
    count, rates = counted(len(rows), things), f"{review.run.kind.words.rate}s"
    if review.switching:
        return f"**A new kind of rate card is waiting,** for {count}. The old one stays on sale until you approve it."
    if review.card.cells.empty:
        return f"**No {rates} are on sale yet.** The first card is waiting for approval: {count}."
    stake = text.md(text.money(rows["at_stake"].sum(), review.run.currency, 0))
    return f"**{count}** pending, with **{stake}** of revenue at stake."


def _link(review: Review, row: pd.Series) -> None:
    if (kind := review.run.kind).dated:
        day = row[review.proposal.day]
        page, filters = navigation.to_decision(kind, day)
        navigation.link(page, f":primary[**{short_day_name(day)}**]", icon=False, width=122, **filters)
    else:
        navigation.link(
            "review", f":primary[**{text.md(row['product'])}**]", icon=False, width=180, find=row["product"]
        )


def _change(row: pd.Series) -> str:
    """Such as "112 → 124 (+11%), min 2 nights"."""
    if pd.isna(row["rate"]):
        return "Taken off sale"
    new, old = (text.number(row[name], 2).removesuffix(".00") for name in ("rate", "previous_rate"))
    parts = []
    if row["new"] or old == text.NOTHING:
        parts.append(f"new at {new}")
    elif old != new:
        move = row["rate"] / row["previous_rate"] - 1 if row["previous_rate"] else math.nan
        parts.append(f"{old} → {new} ({text.percent(move, 0, signed=True)})")
    if row.get("restriction") != row.get("previous_restriction"):
        now, before = row["restriction"].lower(), row["previous_restriction"].lower()
        parts.append(f"{before} → {now or 'open'}" if before else now)
    elif pd.notna(row.get("previous_status")) and row["status"] != row["previous_status"]:
        parts.append(BECOMES[row["status"]])
    return text.sentence(", ".join(parts) or ("new limit" if "status" in row else "new restriction"))


def _why(review: Review, row: pd.Series) -> str:
    """Which rate it is, unless it is the public one, and what lies behind the change."""
    plan, kind = review.plan, review.run.kind
    if not kind.dated:
        return ""
    day = row[review.proposal.day]
    names = [] if row["public"] else [row["segment"], row[kind.category]]
    names += [text.length(kind, row[kind.length])] if kind.length in row else []
    if kind == HOTEL and day.date() > derived(plan, horizon)[1]:
        return "Completes the stays that arrive on the last date"
    reason = ""
    # A rate's reason would not explain a change in its restriction alone.
    if plan.nights is not None and pd.notna(row["rate"]) and row["rate"] != row["previous_rate"]:
        reason = night_reasons(plan)[plan.nights["leader"][row.name]]
    occasion = derived(plan, occasions).get(day, "")
    parts = [", ".join(names), "" if occasion in reason else occasion, reason]
    if kind == HOTEL and pd.notna(full := derived(plan, inventory_by_day)["occupancy"].get(day)):
        parts.append(f"Forecast {text.percent(full, 0)} full")
    if plan.nights is None and row["changes"] > 1:
        parts.append(counted(row["changes"] - 1, "more change"))
    return " · ".join(filter(None, parts))
