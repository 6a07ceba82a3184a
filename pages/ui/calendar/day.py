"""One arrival or move-in date: its rate card, protection limits and inventory."""

from datetime import date

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan
from engine.analysis import Selection, categories_by_price, resources_on, selected, start_dates
from engine.wording import day_name, product_name

from ..charts import figures, heatmaps, measures
from ..shell import navigation
from ..shell.workspace import derived
from ..widgets import filters, tables, text, why

STATUS_LEVELS = {"open": 0.0, "limited": 0.5, "closed": 1.0}
STATUS_SCALE = figures.Scale(
    ((0, "rgba(86,180,233,0.16)"), (0.5, "rgba(230,159,0,0.35)"), (1, "rgba(213,94,0,0.5)")), "none", fixed=(0, 1)
)


def choose(plan: Plan, steps: bool = True) -> pd.Timestamp:
    """A date on which something starts. One between two weekly move-ins gives the nearer."""
    kind, dates = plan.inputs.kind, derived(plan, start_dates)
    label = text.sentence(kind.words.start)
    if plan.nights is not None:
        label, dates = "Night", pd.DatetimeIndex(plan.nights["date"].unique())
    wanted = filters.get_date("day")
    place = int(abs(dates - pd.Timestamp(wanted)).argmin()) if wanted else 0
    day = dates[place]
    if wanted and abs((wanted - day.date()).days) > (3 if kind.words.period == "week" else 0):
        st.toast(f"The plan has no {label.lower()} on {day_name(wanted)}. This is the nearest, {day_name(day)}.")
    if wanted:
        filters.put(day=day)
    if kind.words.period == "week":
        filters.select(label, list(dates), "day", show=day_name, width=170)
    else:
        filters.day(label, "day", dates[0].date(), dates[-1].date(), width=130)
    for step, name, icon in ((-1, "Earlier", "chevron_left"), (1, "Later", "chevron_right")) if steps else ():
        target = dates[min(max(place + step, 0), len(dates) - 1)]
        st.button(name, icon=f":material/{icon}:", disabled=target == day, on_click=_open, args=(target,))
    return day


def _open(day: date) -> None:
    filters.put(day=day)


def show(plan: Plan, day: pd.Timestamp, selection: Selection) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    rows = by_price(plan, selected(plan, selection, day).sort_values(["segment", kind.length]))
    st.subheader(f"{text.sentence(kind.words.rate)} card for {day_name(day)}", anchor=False)
    if rows.empty:
        st.info("Nothing on this date matches the filters. Widen them, or choose another date.")
    else:
        counts = ", ".join(f"{(rows['status'] == status).sum():,} {status}" for status in STATUS_LEVELS)
        st.caption(
            text.md(
                f"{counts}. {f'{currency} per' if currency else 'Per'} {kind.words.billing_period}. "
                f"{measures.LIMITED} limited: part of the demand is accepted. {measures.CLOSED} closed."
                f"{measures.filled_key(plan)} Click a {kind.words.rate} to see why."
            )
        )
        figures.show(card_chart(plan, rows), "card", f"Rates and statuses for {day_name(day)}", _ask_why)
    if (row := filters.chosen("why", rows.index.tolist())) is not None:
        st.dialog(f"Why this {kind.words.rate}", width="medium", on_dismiss=_ask_why)(_why)(plan, rows.loc[row])

    left, right = st.columns([5, 4], gap="medium") if plan.protection is not None else (st.container(), None)
    with left:
        inventory(plan, day, selection.category)
    if right and plan.protection is not None:
        with right:
            _protection(plan, plan.protection[plan.protection["arrival"] == day], selection)
    if len(rows):
        with st.expander(f"These {kind.words.rate}s as a table, with demand and hurdles"):
            numbers = ["status", "rate", "reference_rate", "demand", "sales", "hurdle"]
            marks = ["filled"] if rows["filled"].any() else []
            tables.show(rows[["segment", kind.category, kind.length, *numbers, *marks]], kind, currency)


def by_price(plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    """These rows with the cheapest room or unit type first, and otherwise in their order."""
    places = pd.Index(derived(plan, categories_by_price)).get_indexer(rows[plan.inputs.kind.category])
    return rows.iloc[places.argsort(kind="stable")]


def inventory(plan: Plan, day: pd.Timestamp, category: str | None = None) -> None:
    kind, stock = plan.inputs.kind, by_price(plan, resources_on(plan, day))
    if category is not None:
        stock = stock[stock[kind.category] == category]
    st.subheader(f"{kind.words.unit.capitalize()}s this {kind.words.period}", anchor=False)
    lost = ["cancellations"] if plan.outlook is not None else []
    stock = stock[[kind.category, "stock", "booked", *lost, "sold", "occupancy", "bid_price"]]
    labels = {"sold": "To come", "cancellations": "Likely to cancel"}
    tables.show(stock, kind, plan.inputs.settings.currency, labels)


def _ask_why(row: int | None = None) -> None:
    filters.put(why=row)


def _why(plan: Plan, product: pd.Series) -> None:
    st.markdown(f"**{text.md(product_name(plan.inputs.kind, product))}**")
    navigation.link(
        "curves", ":primary[**Open its curve**]", why=None, **navigation.to_curve(plan.inputs.kind, product)
    )
    why.why_this_rate(plan, product)


def _protection(plan: Plan, limits: pd.DataFrame, selection: Selection) -> None:
    st.subheader(
        "Protection limits",
        anchor=False,
        help="Protected: the arrivals that the plan keeps room for. Booking limit: the most to accept, counting the "
        "rooms of less valuable segments and those left unsold.",
    )
    for column, value in (("segment", selection.segment), ("room_type", selection.category)):
        if value is not None:
            limits = limits[limits[column] == value]
    limits = by_price(plan, limits.sort_values("booking_limit", ascending=False))
    tables.show(limits[["room_type", "segment", "protected", "booking_limit"]], plan.inputs.kind)


def card_chart(plan: Plan, rows: pd.DataFrame) -> go.Figure:
    """A line for each category and segment, and a column for each length. A click gives the product's row."""
    kind, currency = plan.inputs.kind, text.html(plan.inputs.settings.currency)
    exact = rows[kind.length].nunique() <= 14 or rows["rate"].max() < 10  # cents need room; the hover always has them
    cells = {
        "row": rows[kind.category].map(text.html) + " · " + rows["segment"].map(text.html),
        "column": rows[kind.length],
        "value": rows["status"].map(STATUS_LEVELS),
        "words": [
            measures.marked(text.number(rate, 2 if exact else 0).removesuffix(".00"), status, filled)
            for rate, status, filled in zip(rows["rate"], rows["status"], rows["filled"], strict=True)
        ],
        "hover": [
            f"<b>{text.html(row['segment'])}, {text.html(row[kind.category])}, "
            f"{text.length(kind, row[kind.length])}</b>"
            f"<br>{row['status'].capitalize()} at {text.money(row['rate'], currency, 2)}; "
            f"reference {text.number(row['reference_rate'], 2)}<br>"
            + ("No forecast" if row["filled"] else f"Demand {row['demand']:,.2f}, expected sales {row['sales']:,.2f}")
            + f"<br>Hurdle {text.money(row['hurdle'], currency)} in all"
            for row in rows.to_dict("records")
        ],
        "target": rows.index,
    }
    return heatmaps.grid(pd.DataFrame(cells), measures.length_title(plan), "", STATUS_SCALE, str)
