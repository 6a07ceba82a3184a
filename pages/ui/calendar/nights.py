"""A hotel's rates by night: one rate through the months, and all the rates of one night on the daily card."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan, history
from engine.analysis import horizon
from engine.history import Review
from engine.wording import day_name

from ..charts import figures, heatmaps, measures
from ..review import cached
from ..shell.workspace import derived
from ..widgets import filters, text, why
from . import day as one_date

RESTRICTED, TESTED = "▪", "◦"


def calendar(
    plan: Plan, review: Review | None, segment: str, room_type: str, on_sale: bool, flags: pd.DataFrame
) -> tuple[go.Figure | None, str]:
    """The chart, if there is any such rate, and what it shows."""
    currency, side = plan.inputs.settings.currency, "previous_" if on_sale else ""
    rows = history.rate_by_night(plan, review.card if review else None, segment, room_type)
    rows = rows.reindex(pd.date_range(*horizon(plan), unit="us")).dropna(subset="rate")
    rows = _with_tests(rows.rename_axis("date").reset_index(), review).set_index("date")
    restriction = rows[f"{side}restriction"]
    marks = restriction.map({"": "", "Closed": measures.CLOSED}).fillna(RESTRICTED)
    meaning = "The rate on sale" if on_sale else "The recommended rate"
    meaning += " each night." if plan.nights is not None else " per night, for each arrival's shortest stay."
    for sign, words in ((measures.CLOSED, "closed"), (RESTRICTED, "minimum stay or no arrivals")):
        meaning += f" {sign} {words}." * bool((marks == sign).any())
    if (tested := rows["tested_rate"].notna()).any():
        marks += tested.map({True: TESTED, False: ""})
        meaning += f" {TESTED} price test: point at it for the rate that guests see."
    if rows[f"{side}rate"].isna().all():
        return None, meaning
    hover = [
        f"Recommended: {_offer(row, '', currency)}<br>On sale: {_offer(row, 'previous_', currency)}"
        for row in rows.to_dict("records")
    ]
    values = rows[f"{side}rate"].astype(float).reindex(pd.date_range(*horizon(plan), unit="us"))
    return measures.flagged(
        values, measures.measures(plan)["rate"], pd.Series(hover, rows.index), marks, flags
    ), meaning


def _with_tests(rows: pd.DataFrame, review: Review | None) -> pd.DataFrame:
    if (tests := cached.tests(review)) is None:
        return rows.assign(tested_rate=float("nan"))
    keys = ["date", "segment", "room_type"]
    return rows.join(tests.set_index(keys)["tested_rate"], on=keys)


def _offer(row: dict, side: str, currency: str) -> str:
    if pd.isna(rate := row[f"{side}rate"]):
        return "nothing yet"
    words = [text.money(rate, currency), row[f"{side}restriction"].lower()]
    if side and pd.notna(row["tested_rate"]):
        words.append(f"guests see {text.money(row['tested_rate'], currency)} under a price test")
    return text.html(", ".join(filter(None, words)))


def one_night(plan: Plan, review: Review | None, day: pd.Timestamp) -> None:
    rows = one_date.by_price(plan, history.rates_of_night(plan, review.card if review else None, day))
    rows = _with_tests(rows, review)
    public = derived(plan, history.public_choice)
    named = (rows["segment"] == (filters.get("segment") or public[0])) & (
        rows["room_type"] == (filters.get("category") or public[1])
    )
    if not named.any():
        named = (rows["segment"] == public[0]) & (rows["room_type"] == public[1])
    chosen = rows.loc[named.idxmax()]

    def choose(row: int) -> None:
        filters.put(segment=rows.loc[row, "segment"], category=rows.loc[row, "room_type"])

    st.subheader(f"Rates for {day_name(day)}", anchor=False)
    currency = plan.inputs.settings.currency
    st.caption(
        text.md(f"{currency or 'Money'} a night. An arrow leads from the rate on sale. Click a rate to see why.")
    )
    figures.show(_card(rows, public[0], currency), "card", f"Rates and restrictions for {day_name(day)}", choose)
    st.subheader(f"Why: {text.md(chosen['segment'])}, {text.md(chosen['room_type'])}", anchor=False)
    why.why_this_night(plan, day, chosen["segment"], chosen["room_type"])
    one_date.inventory(plan, day)


def _card(rows: pd.DataFrame, public: str, currency: str) -> go.Figure:
    """Room types down and segments across, with the public one first. A click gives the row."""

    def words(row: dict) -> str:
        new, old = (text.number(row[name], 2).removesuffix(".00") for name in ("rate", "previous_rate"))
        moved = f"{old} → <b>{new}</b>" if old not in (new, text.NOTHING) else new
        test = f"test {text.number(row['tested_rate'], 2).removesuffix('.00')}" if pd.notna(row["tested_rate"]) else ""
        return " · ".join(filter(None, [moved, test, row["restriction"]]))

    records = rows.to_dict("records")
    segments = rows["segment"].map(text.html)
    cells = {
        "row": rows["room_type"].map(text.html),
        "column": pd.Categorical(segments, list(dict.fromkeys([text.html(public), *segments]))),
        "value": rows["restriction"].map({"": 0.0, "Closed": 1.0}).fillna(0.5),
        "words": list(map(words, records)),
        "hover": [
            f"<b>{text.html(row['segment'])}, {text.html(row['room_type'])}</b><br>"
            f"Recommended: {_offer(row, '', currency)}<br>On sale: {_offer(row, 'previous_', currency)}"
            for row in records
        ],
        "target": rows.index,
    }
    return heatmaps.grid(pd.DataFrame(cells, rows.index), "", "", one_date.STATUS_SCALE, str)
