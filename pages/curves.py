"""/curves: one night's or product's demand and margin against its price, and several side by side."""

import pandas as pd
import streamlit as st

from engine import Plan
from engine.analysis import (
    Curve,
    NightCurve,
    Selection,
    categories_by_price,
    night_reasons,
    night_row,
    public_rate,
    selected,
)
from engine.kinds import APARTMENTS
from engine.wording import day_name, product_name
from pages.ui.calendar import day, network
from pages.ui.charts import curves, figures
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, tables, text, why

MOST_OPTIONS = 2000
MOST_COMPARED = 16
STATUS_COLOURS = {"open": "blue", "limited": "orange", "restricted": "orange", "closed": "red"}


def choose_dated(plan: Plan, with_segment: bool) -> pd.DataFrame:
    """Each box offers only what the earlier ones leave, and starts on the busiest, so there is always a product."""
    kind, words = plan.inputs.kind, plan.inputs.kind.words
    rows = selected(plan, Selection(), day.choose(plan, steps=False))
    boxes = [("segment", "segment", "segment")] if with_segment else []
    for label, name, column in [
        *boxes,
        (words.category, "category", kind.category),
        (words.length, "length", kind.length),
    ]:
        demand = rows.groupby(column)["reference_demand"].sum()
        show = (lambda periods: text.length(kind, periods)) if name == "length" else str
        options = workspace.derived(plan, categories_by_price) if name == "category" else demand.index
        options = [option for option in options if option in demand.index]
        value = filters.select(text.sentence(label), options, name, default=demand.idxmax(), show=show, width=180)
        rows = rows[rows[column] == value]
    return rows


def choose_night(plan: Plan, nights: pd.DataFrame, one: bool) -> pd.DataFrame:
    """One rate, starting on the public one, or all of the night's."""
    first, last = (when.date() for when in nights["date"].iloc[[0, -1]])
    night = filters.day("Night", "day", first, last, width=130)
    rows, (segment, room_type) = nights[nights["date"] == pd.Timestamp(night)], public_rate(plan)
    types = [name for name in workspace.derived(plan, categories_by_price) if name in set(rows["room_type"])]
    if not one:
        return rows.sort_values("room_type", key=lambda names: names.map(types.index), kind="stable")
    segment = filters.select("Segment", list(rows["segment"].unique()), "segment", default=segment, width=200)
    room_type = filters.select("Room type", types, "category", default=room_type, width=180)
    return rows.loc[[night_row(plan, night, segment, room_type)]]


def product_options(plan: Plan) -> list[str]:
    """The products with the most margin, and any that the address names."""
    rows = plan.products
    if len(rows) > MOST_OPTIONS:
        rows = network.matching(rows, "product", filters.search("Name contains", "find", width=220))
    named = plan.products["product"].isin([filters.get("product"), *st.query_params.get_all("with")])
    return list(dict.fromkeys([*rows.nlargest(MOST_OPTIONS, "margin")["product"], *plan.products["product"][named]]))


def choose_products(plan: Plan, several: bool) -> pd.DataFrame:
    options = product_options(plan)
    names = [filters.select("Product", options, "product", width=300)]
    if several:
        names += filters.multiselect("Compare with", options, "with", placeholder="Choose products", width=420)
    return plan.products[plan.products["product"].isin(names)]


def heading(name: str, rate: str, status: str, has_forecast: bool) -> None:
    badges = f":{STATUS_COLOURS[status]}-badge[{status.capitalize()}]" + " :gray-badge[No forecast]" * (
        not has_forecast
    )
    st.markdown(f"**{text.md(name)}:** {text.md(rate)} {badges}")


def draw(plan: Plan, curve: Curve, name: str, said: list[str]) -> None:
    kind, place = plan.inputs.kind, st.container()
    trial, rate = try_price(plan, curve, name), kind.words.rate
    with place:
        chart = curves.one_product(curve, trial, kind, plan.inputs.settings.currency)
        figures.show(chart, "curve", f"Demand and margin against the {rate}")
    if not curve.has_forecast:
        said = [f"Nothing is forecast here, so the curves are drawn for one {kind.words.sale} at the reference.", *said]
    if not round(curve.floor, 2) <= trial <= round(curve.ceiling, 2):
        said = [f"The trial is outside the floor and ceiling, so the plan could not use that {rate}.", *said]
    st.caption(text.md(" ".join(said)))


def one_curve(plan: Plan, product: pd.Series) -> None:
    kind, currency, curve = plan.inputs.kind, plan.inputs.settings.currency, Curve.of(product)
    name = product_name(kind, product)
    heading(name, text.money(curve.rate, currency, 2), product["status"], curve.has_forecast)
    draw(plan, curve, name, notes(plan, product, curve))
    st.subheader(f"Why this {kind.words.rate}", anchor=False)
    why.why_this_rate(plan, product)


def one_night(plan: Plan, nights: pd.DataFrame, row: int) -> None:
    night, currency, curve = nights.iloc[row], plan.inputs.settings.currency, NightCurve.on(plan, row)
    leader = nights.iloc[night["leader"]]
    name = f"{night['segment']}, {night['room_type']}, {day_name(night['date'])}"
    status = "closed" if night["closed"] else "restricted" if night["restricted_by"] else "open"
    heading(name, text.money(night["rate"], currency, 2), status, curve.has_forecast)
    if leader["role"] == "base":
        if night["follows"] >= 0:
            st.write(
                text.md(f"It follows {leader['segment']}, {leader['room_type']}, so these are that rate's curves.")
            )
        said = (
            "Demand is the rooms asked for on this night, at this rate and those that follow it, before restrictions. "
            "Revenue and margin are for the whole of those stays, with their other nights as planned, and the "
            "gain is in their margin after the hurdle. The hurdle, "
            f"{text.money(curve.hurdle, currency)}, is what the night's last room could earn from another guest; the "
            "hurdle rate covers it with cost and commission. The recommendation also avoids needless jumps between "
            "nights, so it can be a little off the peak."
        )
        draw(plan, curve, name, [said])
    st.subheader("Why this rate", anchor=False)
    why.why_this_rate(plan, night)


def try_price(plan: Plan, curve: Curve, name: str) -> float:
    words, currency = plan.inputs.kind.words, plan.inputs.settings.currency
    recommended = round(float(curve.rate), 2)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        trial = st.number_input(
            f"Try a {words.rate}",
            min_value=0.0,
            max_value=100.0 * max(recommended, float(curve.reference)),
            value=recommended,
            step=float(plan.inputs.settings.round_to or (1 if curve.reference >= 10 else 0.1)),
            key=f"trial {name} {recommended}",
            width=170,
        )
        changed = trial != recommended
        planned, tried = (row for _, row in curve.at([curve.rate, trial if changed else curve.rate]).iterrows())
        labels = {"demand": "Demand", "revenue": "Revenue", "margin": "Margin", "surplus": "Margin after the hurdle"}
        for field, label in labels.items():
            unit = "" if field == "demand" else currency
            change = text.money(tried[field] - planned[field], "", 2, signed=True).replace("−", "-")
            st.metric(
                label,
                text.md(text.money(tried[field], unit, 2)),
                change if changed else None,
                delta_color="normal" if field == "surplus" and change[0] in "+-" else "off",
                delta_arrow="off",
                delta_description="on the recommendation" if changed else None,
            )
    return trial


def notes(plan: Plan, product: pd.Series, curve: Curve) -> list[str]:
    words, currency = plan.inputs.kind.words, plan.inputs.settings.currency
    said = []
    if curve.has_forecast and product["status"] != "open":
        said.append(
            f"The curves accept all demand; the plan sells {product['sales']:,.2f} of {product['demand']:,.2f}."
        )
    said.append(
        f"The hurdle, {text.money(curve.hurdle, currency)}, is what the {words.unit}s in one {words.sale} could earn "
        "elsewhere. The hurdle rate just covers it, with cost and commission. "
        f"Other {words.rate}s and the hurdle are held as planned."
    )
    if plan.inputs.kind == APARTMENTS:
        said.append("Margin counts the vacancy cost that a lease saves, so it can exceed revenue.")
    if product["cross_effect"] or product["rule"]:
        said.append(f"This {words.rate} also affects others, so its best value need not be at its own peak.")
    return said


def comparison(plan: Plan, rows: pd.DataFrame) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    key = "segment" if kind.dated else "product"
    drawn = rows[rows["reference_demand"] > 0].nlargest(MOST_COMPARED, "reference_demand").sort_values(key)
    if drawn.empty:
        st.info("Nothing is forecast here, so there are no curves to compare. Choose something else.")
    else:
        lines = {row[key]: Curve.of(row) for _, row in drawn.iterrows()}
        figures.show(curves.compared(lines, kind, currency), "compared", f"Demand and margin for each {key}")
        left_out = f" {len(rows) - len(drawn)} with little or no forecast not drawn." * (len(drawn) < len(rows))
        st.caption(f"A dot marks each recommendation. Demand that ignores price has only its dot.{left_out}")
    columns = [key, "status", "rate", "reference_rate", "floor", "ceiling", "elasticity", "demand", "sales"]
    tables.show(rows[columns], kind, currency)


def night_comparison(plan: Plan, rows: pd.DataFrame) -> None:
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    leaders = rows[(rows["role"] == "base") & (rows["follows"] < 0)]
    lines = {f"{row['segment']}, {row['room_type']}": NightCurve.on(plan, at) for at, row in leaders.iterrows()}
    drawn: dict[str, Curve] = dict([line for line in lines.items() if line[1].has_forecast][:MOST_COMPARED])
    if drawn:
        figures.show(curves.compared(drawn, kind, currency), "compared", "Demand and margin for each rate")
        st.caption("A dot marks each recommendation. Each curve includes the rates that follow it.")
    else:
        st.info("Nothing is forecast on this night, so there are no curves to compare. Choose another.")
    columns = ["room_type", "segment", "rate", "reference_rate", "hurdle", "reference_demand", "sales"]
    tables.show(rows[columns].assign(reason=night_reasons(plan)), kind, currency)


ws = workspace.current()
top = st.container(horizontal=True, vertical_alignment="center", gap="medium")
top.title("Curves", anchor=False, width="content")
plan = ws.plan()
with top:
    others = "rates" if plan.nights is not None else "segments" if ws.kind.dated else "products"
    views = {"one": f"One {ws.kind.words.rate}", "compare": f"Compare {others}"}
    comparing = filters.switch("View", views, "curves") == "compare"

with st.container(horizontal=True, vertical_alignment="bottom"):
    if plan.nights is not None:
        rows = choose_night(plan, plan.nights, one=not comparing)
        navigation.link("calendar", "Open this date", **navigation.to_day(rows["date"].iloc[0]))
    elif ws.kind.dated:
        rows = choose_dated(plan, with_segment=not comparing)
        navigation.link("calendar", "Open this date", **navigation.to_day(rows[ws.kind.start].iloc[0]))
    else:
        rows = choose_products(plan, several=comparing)

if rows.empty:
    st.info("No product matches. Clear the name.")
elif comparing:
    (comparison if plan.nights is None else night_comparison)(plan, rows)
elif plan.nights is not None:
    one_night(plan, plan.nights, rows.index[0])
else:
    one_curve(plan, rows.iloc[0])
