"""/groups: what a block of rooms displaces, the rate at which it pays, and the rate to quote."""

from datetime import timedelta

import pandas as pd
import streamlit as st

from engine import Group, Plan, nearby_dates, quote_group
from engine.analysis import DoesNotFit, Quote, categories_by_price, usual_cost
from engine.cache import LRUCache
from engine.kinds import HOTEL
from engine.tables import LONGEST_STAY
from engine.wording import counted, day_name
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, tables, text
from pages.ui.widgets.progress import progress_bar

DAYS_NEARBY = 3


@st.cache_resource
def rankings() -> LRUCache[pd.DataFrame]:
    return LRUCache(64)


def ask(plan: Plan) -> tuple[Group, float | None]:
    """The block, and the rate that the group offers."""
    nights, currency = plan.resources["date"], plan.inputs.settings.currency
    first, last, unit = nights.min().date(), nights.max().date(), f" ({text.md(currency)})" if currency else ""
    rooms_by_type = plan.resources.groupby("room_type")["stock"].sum()
    # Four weeks out, but no later than halfway, so that a short plan does not open on a block that runs past its end.
    usual = first + min(timedelta(weeks=4), (last - first) // 2)
    with st.container(border=True):
        top, bottom = st.columns(5), st.columns(5)
        with top[0]:
            arrival = filters.day("Arrival", "day", first, last, usual)
        length = top[1].number_input("Nights", 1, LONGEST_STAY, 2 if last > first else 1)
        with top[2]:
            types = [name for name in workspace.derived(plan, categories_by_price) if name in rooms_by_type]
            room_type = filters.select("Room type", types, "category", default=rooms_by_type.idxmax())
        rooms = top[3].number_input("Rooms", 1, 100_000, 10)
        offer = top[4].number_input(f"Rate offered{unit}", 0.0, value=None, step=5.0, placeholder="Optional")
        entered = bottom[0].number_input(
            f"Room cost{unit}",
            0.0,
            value=None,
            step=1.0,
            placeholder=f"{cost:,.2f}" if (cost := usual_cost(plan, room_type)) else "Not set",
            help="Per room night. Empty means the forecast's average for this room type.",
        )
        commission = bottom[1].number_input("Commission %", 0.0, 99.0, 0.0, 1.0, "%g")
        spend = bottom[2].number_input(
            f"Other spend{unit}",
            0.0,
            value=0.0,
            step=100.0,
            help="Meeting rooms, meals and the like: the whole group's, for the whole stay.",
        )
        kept = bottom[3].number_input(
            "Margin on it %", 0.0, 100.0, 30.0, 5.0, "%g", help="The share of the other spend that is margin."
        )
        discount = bottom[4].number_input(
            "Group discount %",
            0.0,
            99.0,
            None,
            1.0,
            "%g",
            placeholder="Usual",
            help="Off the public rate. Empty means the usual discount of your group segment.",
        )
    return Group(arrival, length, rooms, room_type, entered, commission, spend, kept, discount), offer


def verdict(quote: Quote, offer: float | None, currency: str) -> None:
    group = quote.group
    leaves = group.arrival + timedelta(days=group.nights)
    block = f"{counted(group.rooms, f'{group.room_type} room')}, {day_name(group.arrival)} to {day_name(leaves)}"
    st.subheader(text.md(block), anchor=False)
    figures = {
        "Rate to quote": (
            text.money(quote.recommended_rate, currency, 2),
            "Per room night: the public rate less the group discount, but never below break-even or your floor.",
        ),
        "Break-even rate": (
            text.money(quote.break_even_rate, currency, 2),
            "Per room night. It covers the displaced margin, cost and commission, less the margin on other spend.",
        ),
        "Displaced margin": (
            text.money(quote.displaced_margin, currency, 0),
            "What the rest of the hotel loses, once its rates have made room for the group.",
        ),
    }
    rate, name = (quote.recommended_rate, "quote") if offer is None else (offer, "offer")
    gain = text.money(quote.gain(rate), currency, 0, signed=True)
    figures[f"Gain at the {name}"] = (gain, "The change in the hotel's margin from taking the group at that rate.")
    with st.container(horizontal=True, gap="xsmall"):
        for label, (value, meaning) in figures.items():
            st.metric(label, text.md(value), help=meaning, border=True)
    st.markdown(f"**Quote {text.md(figures['Rate to quote'][0])}.** {text.md(quote.reason)}")
    if quote.break_even_rate == 0 and group.other_spend:
        st.caption("The margin on the other spend pays for the block, even with the rooms given free.")
    for note in quote.notes:
        st.warning(text.md(note.text), icon=":material/warning:")


def details(quote: Quote, currency: str) -> None:
    left, right = st.columns([4, 5], gap="medium")
    with left:
        st.subheader("Who is displaced", anchor=False, help="Net losses. A negative figure is a segment that gains.")
        if quote.displaced.empty:
            st.write("Nobody. The block fits in rooms that the plan leaves unsold.")
        else:
            tables.show(quote.displaced, HOTEL, currency)
    with right:
        meaning = "Rooms left counts the better rooms that upgrades can use. The hurdle is what the last room is worth."
        st.subheader("Night by night", anchor=False, help=meaning)
        config = {
            "available": st.column_config.NumberColumn("Rooms left", format="%,.0f"),
            "upgraded": st.column_config.NumberColumn("Upgraded", format="%,.0f"),
            "bid_price_after": st.column_config.NumberColumn("…with the group", format="%,.2f"),
        }
        tables.show(quote.nights, HOTEL, currency, {"date": "Night", "bid_price": "Hurdle"}, config)


def other_dates(plan: Plan, group: Group, currency: str) -> None:
    st.subheader("Nearby dates, cheapest first", anchor=False)
    with progress_bar("Quoting the nearby dates…") as progress:
        dates = rankings().get((plan.inputs.digest, group), lambda: nearby_dates(plan, group, DAYS_NEARBY, progress))
    if dates.empty:
        st.write(f"The block fits on no date within {DAYS_NEARBY} days. Try fewer rooms, or another room type.")
        return
    shifts = [
        f"{counted(abs(n), 'day')} {'later' if n > 0 else 'earlier'}" if n else "As asked" for n in dates["shift"]
    ]
    shown = dates.assign(shift=shifts).rename(columns={"displaced_margin": "margin", "break_even_rate": "rate"})
    tables.show(shown, HOTEL, currency, {"shift": "Moved", "margin": "Displaced margin", "rate": "Break-even rate"})


ws = workspace.current()
st.title("Group quote", anchor=False)
if ws.kind != HOTEL:
    st.info("Group quotes are for hotels. Here, lower the capacity as a what-if to see what a block would cost.")
    navigation.link("data", "Edit the data")
    st.stop()

plan = ws.plan()
group, offer = ask(plan)
try:
    with st.spinner("Solving with the block taken out…"):
        quote = workspace.derived(plan, quote_group, group)
except DoesNotFit as error:
    st.warning(text.md(error), icon=":material/block:")
else:
    verdict(quote, offer, ws.currency)
    details(quote, ws.currency)
other_dates(plan, group, ws.currency)
st.caption(
    "Estimates under your forecast and elasticities. A quote books nothing: a won group counts once it is on the books."
)
