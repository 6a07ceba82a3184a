"""/risk: the range of outcomes when bookings are random, and when the forecast is wrong."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Plan
from engine.analysis import AS_FORECAST, CONTROLLED, FIRST_COME, PLAN, Simulation, categories_by_price, with_leads
from engine.kinds import APARTMENTS
from pages.ui.charts import figures, heatmaps
from pages.ui.overview import uplift
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, tables, text

COLOURS = {PLAN: figures.BLUE, CONTROLLED: figures.ORANGE, FIRST_COME: figures.GREY}


def key_figures(plan: Plan, result: Simulation) -> None:
    currency, planned, mean = plan.inputs.settings.currency, plan.summary.margin, result.percentiles["mean"].iloc[0]
    with st.container(horizontal=True, gap="xsmall"):
        st.metric(
            "Planned margin",
            text.md(text.money(planned, currency, 0)),
            help="If demand came exactly as forecast.",
            border=True,
            height="stretch",
        )
        st.metric(
            "Simulated margin",
            text.md(text.money(mean, currency, 0)),
            text.percent(mean / planned - 1, signed=True).replace("−", "-") if planned > 0 else None,
            delta_color="off",
            delta_arrow="off",
            help="The plan's average when bookings are random. Re-solving as they come in wins part of the gap back.",
            border=True,
        )
        uplift.planned_metric(plan)
        uplift.simulated_metric(plan, result)
    uplift.caveat(plan, with_simulated=True)


def chance(plan: Plan) -> uplift.Chance:
    empty = "0" if plan.outlook is None else "From your reservations"
    look: dict[str, Any] = {"placeholder": empty, "width": 270}
    off = "How far a date's demand typically is from its forecast: one standard deviation."
    cancel = "They hold their place for a while, and then give it up. The forecast is of those that stay."
    with st.container(horizontal=True):
        return (
            st.number_input("Demand is off its forecast by (%)", 0, 90, None, 5, help=off, **look),
            st.number_input("Bookings that cancel (%)", 0, 90, None, 5, help=cancel, **look),
        )


def ranges(percentiles: pd.DataFrame, currency: str) -> go.Figure:
    """A dot at the median, on a line from the 10th to the 90th percentile."""
    scenario, names = pd.factorize(percentiles["scenario"])
    chart = figures.figure(
        100 + 56 * len(names),
        xaxis={
            "title": text.html(f"Margin ({currency})" if currency else "Margin"),
            "tickformat": ",.0f",
            "showgrid": True,
        },
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": list(names),
            "range": [len(names) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )
    for place, (policy, colour) in enumerate(COLOURS.items(), -1):
        own = (percentiles["policy"] == policy).to_numpy()
        low, middle, high = (percentiles.loc[own, name] for name in ("p10", "p50", "p90"))
        chart.add_scatter(
            x=middle,
            y=scenario[own] + 0.22 * place,
            name=policy,
            mode="markers",
            marker={"color": colour, "size": 10},
            error_x={"array": high - middle, "arrayminus": middle - low, "thickness": 3, "width": 0},
            customdata=list(zip(low, high, strict=True)),
            hovertemplate="Median %{x:,.0f}<br>8 in 10 from %{customdata[0]:,.0f} to %{customdata[1]:,.0f}",
        )
    return chart


def margins(plan: Plan, result: Simulation) -> None:
    kind, currency, percentiles = plan.inputs.kind, plan.inputs.settings.currency, result.percentiles
    figures.show(ranges(percentiles, currency), "ranges", "The 10th, 50th and 90th percentiles of each policy's margin")
    st.caption(
        f"Reference means your usual {kind.words.rate}s. With best controls, each is opened, limited or closed to "
        "earn the most from the forecast. A line covers 8 outcomes in 10."
    )
    table = with_leads(result)
    titles = {"p10": "10th percentile", "p50": "Median", "p90": "90th percentile", "lead": "Plan's average lead"}
    config = {name: st.column_config.NumberColumn(title, format="%,.0f") for name, title in titles.items()}
    config["scenario"] = st.column_config.Column("Scenario", width=170)
    config["chance_ahead"] = st.column_config.NumberColumn("Plan is ahead in", format="%.0f%%")
    tables.show(table.assign(chance_ahead=100 * table["chance_ahead"]), kind, currency, config=config, height="content")


def sell_out(plan: Plan, result: Simulation) -> None:
    kind, chances = plan.inputs.kind, result.sell_out
    st.subheader("Chance of selling out", anchor=False)
    with st.container(horizontal=True):
        policy = filters.select("Policy", list(COLOURS), "policy", width=300)
        scenario = filters.select("Scenario", list(chances["scenario"].unique()), "scenario", width=230)
        if result.full_house is not None:
            every = f"Every {kind.words.category}"
            options = [name for name in categories_by_price(plan) if name in set(chances[kind.category].unique())]
            category = filters.select(
                text.sentence(kind.words.category), options, "category", everything=every, width=200
            )
            chances = result.full_house if category is None else chances[chances[kind.category] == category]
    chances = chances[(chances["policy"] == policy) & (chances["scenario"] == scenario)]
    if not kind.dated:
        bar = st.column_config.ProgressColumn("Chance of selling out", format="percent", min_value=0, max_value=1)
        tables.show(
            chances[["resource", "chance"]].sort_values("chance", ascending=False), kind, config={"chance": bar}
        )
        return
    meaning = f"The share of booking periods that end with no {kind.words.unit} left to sell"
    meaning += " in any type." if category is None else " in this type." if kind == APARTMENTS else ", even by upgrade."
    st.caption(f"{meaning} Click a date to open it.")
    chart = heatmaps.calendar(
        chances.set_index(kind.period)["chance"],
        "Chance",
        figures.AMOUNT,
        lambda chance: text.percent(chance, 0),
        weekly=kind == APARTMENTS,
    )
    figures.show(chart, "sell-out", meaning, lambda day: navigation.go("calendar", **navigation.to_day(day)))


ws = workspace.current()
st.title("Risk", anchor=False)
plan, words = ws.plan(), ws.kind.words
controls = "controls" if plan.nights is None else "restrictions"
st.caption(
    f"The whole plan, played {uplift.YEARS} times with random {words.sale}s in random order. Every policy meets the "
    f"same customers, and keeps today's {words.rate}s and {controls} throughout."
)
varying = chance(plan)
result = uplift.simulated(plan, chance=varying)
key_figures(plan, result)

heading = st.container(horizontal=True, vertical_alignment="center")
heading.subheader("Range of the margin", anchor=False, width="stretch")
if (result.margins["scenario"] == AS_FORECAST).all() and heading.button(
    "What if the forecast is wrong?",
    type="primary",
    help="Adds demand, and a response to price (elasticity), that are 30% off either way.",
):
    uplift.simulated(plan, stress=True, chance=varying)
    st.rerun()
margins(plan, result)
sell_out(plan, result)
