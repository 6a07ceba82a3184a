"""The overview's figures: the key numbers, their trend, and where the plan gains most."""

from datetime import date

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan
from engine.analysis import Performance, horizon, measure_performance, needing_attention, trend_by_day
from engine.kinds import APARTMENTS, HOTEL, Kind
from engine.wording import counted, day_name, short_day_name

from ..charts import figures
from ..shell import navigation
from ..shell.workspace import derived
from ..widgets import text

MOST_LISTED = 7
SOLD_OUT = 0.995
MOST_DAILY_POINTS = 120
NO_CURRENCY = "No currency is set: choose one on the Data page, under Property."


def key_figures(plan: Plan, first: date | None, last: date | None) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    result = derived(plan, measure_performance, first, last)
    planned, reference = result.planned, result.reference
    against = f"The change is against the reference {kind.words.rate}s, within the same capacity."
    with st.grid(5, min_column_width=165, gap="xsmall"):
        for field, (label, meaning) in _meanings(plan, result.booked > 0).items():
            value, base = getattr(planned, field), getattr(reference, field)
            change = text.percent(value / base - 1, signed=True) if base > 0 else text.NOTHING
            if field == "occupancy":
                shown, before = text.percent(value), text.percent(base)
                change = f"{text.number(100 * (value - base), 1, signed=True)} pts"
            elif field == "sales":
                shown, before = text.number(value), text.number(base)
            else:
                decimals = 0 if field in ("revenue", "margin") else None
                shown, before = text.money(value, currency, decimals), text.money(base, "", decimals)
            moved = change.startswith(("+", "−"))
            st.metric(
                label,
                text.md(shown),
                None if change.startswith(text.NOTHING) else change.replace("−", "-"),
                delta_color="normal" if moved and field in ("revenue", "margin", "revpar") else "off",
                delta_arrow="off",
                delta_description=f"from {before}",
                help=f"{meaning} {against}",
                border=True,
            )
    st.caption(text.md(_coverage(plan, result, first, last) + ("" if currency else f" {NO_CURRENCY}")))


def _meanings(plan: Plan, booked: bool) -> dict[str, tuple[str, str]]:
    """The label and the definition of each figure."""
    kind, to_come = plan.inputs.kind, " to come" if booked else ""
    margin = "Revenue less commission and cost: what the plan maximises."
    if kind == HOTEL:
        return {
            "revenue": (f"Revenue{to_come}", "Room revenue on these nights, from bookings that are still to come."),
            "margin": (f"Margin{to_come}", margin),
            "occupancy": ("Occupancy", "Rooms on the books and rooms expected to sell, over rooms in service."),
            "average_rate": (f"ADR{to_come}", "Revenue to come, over the room nights to come."),
            "revpar": (f"RevPAR{to_come}", "Revenue to come, over the rooms in service that are not yet booked."),
        }
    if kind == APARTMENTS:
        return {
            "revenue": ("Lease revenue", "Rent over the whole term of the leases that start in this period."),
            "margin": ("Margin", f"{margin} It is net of a charge for the weeks past the last move-in."),
            "occupancy": ("Occupancy", "Units under an existing or expected lease, or being made ready for one."),
            "average_rate": ("Average rent", "Lease revenue, over the months of those leases."),
            "sales": ("Leases signed", "New leases and renewals that are expected to start in this period."),
        }
    return {
        "revenue": ("Revenue", "Price times expected sales, for every product."),
        "margin": ("Margin", margin),
        "occupancy": ("Capacity used", "Units expected to sell, over the capacity of all resources together."),
        "average_rate": ("Average price", "Revenue, over sales."),
        "sales": ("Sales", "Expected sales of every product."),
    }


def _coverage(plan: Plan, result: Performance, first: date | None, last: date | None) -> str:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    words = f"Estimates under your forecast and elasticities, against the reference {kind.words.rate}s."
    if first is None or last is None:
        return words
    words = f"{'Nights' if kind == HOTEL else 'Move-ins'} from {day_name(first)} to {day_name(last)}. {words}"
    if result.booked:
        held = f"{counted(result.booked, 'room night')} on the books" if kind == HOTEL else "Existing leases"
        words += f" {held} count in occupancy only."
    if (first, last) == horizon(plan) and plan.summary.revenue - result.planned.revenue >= 1:
        words += f" Stays that run on past these nights bring revenue to {text.money(plan.summary.revenue, currency)}."
    return words


def gains(plan: Plan, first: date | None, last: date | None) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    things = "Dates" if kind.dated else "Products"
    st.subheader(
        f"{things} that gain most",
        anchor=False,
        help=f"The estimated margin that each one gains over its reference {kind.words.rate}s.",
    )
    ranked = derived(plan, needing_attention, first, last)
    if ranked.empty:
        st.write(f"None. The reference {kind.words.rate}s already earn as much as the plan does here.")
        return
    with st.container(gap=None, key="gains"):
        for index, row in ranked.head(MOST_LISTED).iterrows():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
                if isinstance(index, pd.Timestamp):
                    label = f":primary[**{short_day_name(index)}**]"
                    navigation.link("calendar", label, icon=False, width=140, **navigation.to_day(index))
                else:
                    product = plan.products.loc[index]
                    label = f":primary[**{text.md(product['product'])}**]"
                    navigation.link("curves", label, icon=False, width=200, **navigation.to_curve(kind, product))
                st.markdown(text.md(_reason(plan, row)), width="stretch")
                st.markdown(f"**{text.md(text.money(row['gain'], currency, 0, signed=True))}**", width="content")


def _reason(plan: Plan, row: pd.Series) -> str:
    kind, parts = plan.inputs.kind, []
    if pd.notna(occupancy := row.get("occupancy")):
        parts.append("sells out" if occupancy >= SOLD_OUT else f"{text.percent(occupancy, 0)} full")
    if abs(row["change"]) >= 0.005:
        parts.append(f"{'ADR' if kind == HOTEL else kind.words.rate} {text.percent(row['change'], 0, signed=True)}")
    if row["denied"] > 0.5:
        parts.append(f"{counted(row['denied'], kind.words.sale)} turned away")
    return text.sentence(" · ".join(parts) or f"little change in its own {kind.words.rate}")


def average_rate(kind: Kind) -> str:
    return "ADR" if kind == HOTEL else f"average {kind.words.rate}"


def trend(plan: Plan, first: date, last: date) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    # A year of weekends hides the seasons, so a long period goes by weeks.
    shares, rates, weekly = derived(plan, trend_by_day, first, last, MOST_DAILY_POINTS)
    step, rate = "week" if weekly else kind.words.period, text.sentence(average_rate(kind))
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(f"Occupancy by {step}", anchor=False)
        chart = _against_reference(plan, shares, ".0%", ".1%")
        if (booked := shares["booked"]).any():
            look = {"fill": "tozeroy", "fillcolor": "rgba(140,140,140,0.2)", "mode": "none"}
            chart.add_scatter(x=booked.index, y=booked, name="On the books", **look)
        figures.show(chart, "occupancy-trend", f"Occupancy by {step}")
    with right:
        st.subheader(text.md(f"{rate} by {step}" + (f" ({currency})" if currency else "")), anchor=False)
        figures.show(_against_reference(plan, rates, ",.0f", ",.2f"), "rate-trend", f"{rate} by {step}")


def _against_reference(plan: Plan, sides: pd.DataFrame, ticks: str, hover: str) -> go.Figure:
    planned, reference = sides["planned"], sides["reference"]
    chart = figures.figure(
        260,
        hovermode="x unified",
        xaxis={"hoverformat": "%a %-d %b %Y"},
        yaxis={"tickformat": ticks, "hoverformat": hover},
    )
    mode = "lines" if len(planned) > 14 else "lines+markers"
    name = f"At reference {plan.inputs.kind.words.rate}s"
    chart.add_scatter(x=planned.index, y=planned, name="Plan", mode=mode, line={"color": figures.BLUE})
    dotted = {"color": figures.ORANGE, "dash": "dot"}
    return chart.add_scatter(x=reference.index, y=reference, name=name, mode=mode, line=dotted)
