"""/curves: one product's demand and margin against its price, and several side by side."""

import pandas as pd
import streamlit as st

from engine import Plan
from engine.analysis import Curve, Selection, selected
from engine.kinds import APARTMENTS
from engine.wording import product_name
from pages.ui.calendar import day, network
from pages.ui.charts import curves, figures
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, tables, text, why

MOST_OPTIONS = 2000
MOST_COMPARED = 16
STATUS_COLOURS = {"open": "blue", "limited": "orange", "closed": "red"}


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
        value = filters.select(
            text.sentence(label), demand.index.tolist(), name, default=demand.idxmax(), show=show, width=180
        )
        rows = rows[rows[column] == value]
    return rows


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


def one_curve(plan: Plan, product: pd.Series) -> None:
    kind, currency, curve = plan.inputs.kind, plan.inputs.settings.currency, Curve.of(product)
    name, status = product_name(kind, product), product["status"]
    badges = f":{STATUS_COLOURS[status]}-badge[{status.capitalize()}]" + " :gray-badge[No forecast]" * (
        not curve.has_forecast
    )
    st.markdown(f"**{text.md(name)}:** {text.md(text.money(curve.rate, currency, 2))} {badges}")
    place = st.container()
    trial = try_price(plan, curve, name)
    with place:
        chart = curves.one_product(curve, trial, kind, currency)
        figures.show(chart, "curve", f"Demand and margin against the {kind.words.rate}")
    st.caption(text.md(" ".join(notes(plan, product, curve, trial))))
    st.subheader(f"Why this {kind.words.rate}", anchor=False)
    why.why_this_rate(plan, product)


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


def notes(plan: Plan, product: pd.Series, curve: Curve, trial: float) -> list[str]:
    words, currency = plan.inputs.kind.words, plan.inputs.settings.currency
    said = []
    if not round(curve.floor, 2) <= trial <= round(curve.ceiling, 2):
        said.append(f"The trial is outside the floor and ceiling, so the plan could not use that {words.rate}.")
    if not curve.has_forecast:
        said.append(f"Nothing is forecast here, so the curves are drawn for one {words.sale} at the reference.")
    elif product["status"] != "open":
        said.append(
            f"The curves accept all demand; the plan sells {product['sales']:,.2f} of {product['demand']:,.2f}."
        )
    said.append(
        f"The hurdle, {text.money(curve.hurdle, currency)}, is what the {words.unit}s in one {words.sale} could earn "
        "elsewhere. The hurdle rate just covers it, with cost and commission. The null price is where demand ends. "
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


ws = workspace.current()
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    st.title("Curves", anchor=False, width="content")
    views = {"one": f"One {ws.kind.words.rate}", "compare": f"Compare {'segments' if ws.kind.dated else 'products'}"}
    comparing = filters.switch("View", views, "curves") == "compare"

plan = ws.plan()
with st.container(horizontal=True, vertical_alignment="bottom"):
    if ws.kind.dated:
        rows = choose_dated(plan, with_segment=not comparing)
        navigation.link("calendar", "Open this date", **navigation.to_day(rows[ws.kind.start].iloc[0]))
    else:
        rows = choose_products(plan, several=comparing)

if rows.empty:
    st.info("No product matches. Clear the name.")
elif comparing:
    comparison(plan, rows)
else:
    one_curve(plan, rows.iloc[0])
