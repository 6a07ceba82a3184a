"""Two runs side by side, and one rate through many runs."""

import pandas as pd
import streamlit as st

from engine import Plan, history
from engine.analysis import categories_by_price, public_rate
from engine.cache import LRUCache
from engine.history import RunComparison, resources_of
from engine.kinds import Kind
from engine.tables import tables_of
from engine.wording import counted, day_name, short_day_name

from ..charts import figures, heatmaps
from ..shell.workspace import Workspace
from ..widgets import filters, messages, tables, text, why
from . import actions

_comparisons: LRUCache[RunComparison] = LRUCache(400_000, lambda found: max(len(found.rates), 50_000))


def compare(ws: Workspace, runs: pd.DataFrame) -> None:
    if len(runs) < 2:
        st.info("There is only one run so far. After the next, compare the two here.")
        return
    names = {row.run: f"Run {row.run}, {actions.moment(row.made_at)}" for row in runs.itertuples()}
    numbers = list(names)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        earlier = filters.select("From", numbers, "earlier", default=numbers[1], show=names.__getitem__, width=310)
        later = filters.select("To", numbers, "later", show=names.__getitem__, width=310)
        found = _comparisons.get((ws.info.revision, earlier, later), lambda: history.compare_runs(earlier, later))
        kind, currency = ws.info.kind, found.later.inputs.settings.currency
        margin = text.money(found.later.summary.margin - found.earlier.summary.margin, currency, 0, signed=True)
        daily, rates = (False, found.rates) if found.nights is None else (True, found.nights)
        moved, start = rates[rates["moved"]], "date" if daily else kind.start
        st.markdown(
            f"Planned margin **{text.md(margin)}**  \n{len(moved):,} of {len(rates):,} {kind.words.rate}s moved",
            help="Each run counts only what is still to sell, so a day's bookings lower it.",
        )
    _inputs(found, kind)
    st.subheader(f"{text.sentence(kind.words.rate)}s that moved", anchor=False)
    added, removed = found.added, found.removed
    if (added or removed) and not daily:
        st.caption(f"Not compared: {added:,} that are only in run {later}, and {removed:,} only in run {earlier}.")
    if moved.empty:
        st.caption("None.")
        return
    day = _calendar(found.by_date(), kind, "night" if daily else f"{kind.words.start} date") if kind.dated else None
    if day is not None and (moved[start] == day).any():
        moved = moved[moved[start] == day]
        st.button(f"Only {day_name(day)}: show all dates", on_click=lambda: filters.put(day=None))
    moved = moved.assign(change=moved["rate"] / moved["previous_rate"] - 1)
    moved = moved.sort_values("change", key=abs, ascending=False, kind="stable")
    if daily:
        shown = actions.night_rows(moved).loc[moved.index].assign(change=moved["change"])
    else:
        shown = moved[[*kind.product_keys, "previous_rate", "rate", "change", "previous_status", "status"]]
    row = actions.choose_row(shown, kind, currency, f"moved-{earlier}-{later}-{day}")
    why.why_it_changed(found.earlier, found.later, moved.iloc[row])


def _inputs(found: RunComparison, kind: Kind) -> None:
    lines = [
        f"**{text.md(tables_of(kind)[row['table']].label)}**: {text.md(_edits(row, kind))}."
        for _, row in found.tables.iterrows()
    ]
    lines += [
        f"**{text.md(messages.setting_name(row.setting))}**: "
        f"from {_value(row.before, kind)} to {_value(row.after, kind)}."
        for row in found.settings.itertuples()
    ]
    st.subheader("Inputs that changed", anchor=False)
    st.markdown("\n".join(f"- {line}" for line in lines) or "None: the inputs are the same.")


def _value(setting: str, kind: Kind) -> str:
    words = {"": "not set", "True": "on", "False": "off"}.get(setting)
    return words or text.md(messages.note(f" {setting}", kind))


def _edits(table: pd.Series, kind: Kind) -> str:
    """Such as "2 rows changed (rate), 1 row added"."""
    columns = ", ".join(tables.label(name, kind).lower() for name in table["columns"].split(", "))
    words = {"changed": f"changed ({columns})", "added": "added", "removed": "removed"}
    return ", ".join(f"{counted(table[edit], 'row')} {words[edit]}" for edit in words if table[edit]) or "reordered"


def _calendar(dates: pd.DataFrame, kind: Kind, unit: str) -> pd.Timestamp | None:
    """Returns the date that was clicked."""
    move = dates["change"]
    hover = dates["moved"].map(lambda count: f"{counted(count, kind.words.rate)} moved")
    st.caption(f"The average move on each {unit}, in %, weighted by sales. Click a date for its rows.")

    def write(share: float) -> str:
        return text.number(100 * share, int(abs(share) < 0.0995), signed=True)

    chart = heatmaps.calendar(move, "Move (%)", figures.CHANGE, write, hover, weekly=kind.words.period == "week")
    figures.show(chart, "moves", "The average move by date", lambda day: filters.put(day=day))
    return pd.Timestamp(day) if (day := filters.get_date("day")) else None


def evolve(ws: Workspace, plan: Plan) -> None:
    kind, currency = ws.info.kind, plan.inputs.settings.currency
    with st.container(horizontal=True):
        product = _choose_product(plan, kind) if plan.nights is None else _choose_night(plan, plan.nights)
        resources = resources_of(plan, product)
        resource = resources.iloc[0].to_dict() if len(resources) else {}
        if not kind.dated and resource:
            resource = {"resource": filters.select("Resource", resources["resource"].tolist(), "resource")}
        last = filters.select("Runs", [30, 90, 365], "runs", show="The last {}".format, width=140)
    trend = history.evolution(ws.name, product, resource, last)
    labels = [f"Run {row.run}<br>{short_day_name(row.as_of)}" for row in trend.itertuples()]
    chart = figures.figure(340, yaxis={"title": text.html(currency), "rangemode": "tozero"}, hovermode="x unified")
    chart.update_xaxes(nticks=12, tickangle=0, title="Run, and the date that it was made for")
    bid_price = f"Bid price of the first {kind.words.period}" if kind.start in product else "Bid price"
    for column, colour in (("rate", figures.BLUE), ("bid_price", figures.ORANGE)):
        name = f"Recommended {kind.words.rate}" if column == "rate" else bid_price
        chart.add_scatter(
            x=labels, y=trend[column], name=name, mode="lines+markers", line_color=colour, yhoverformat=",.2f"
        )
    figures.show(chart, "evolution", f"The {kind.words.rate} and the bid price, run by run")
    if len(trend) == 1:
        st.caption("There is only one run so far. Each new one adds a point.")
    actions.listing(trend[::-1], kind, currency, most=5)


def _choose_night(plan: Plan, nights: pd.DataFrame) -> dict[str, object]:
    (segment, room_type), rooms = public_rate(plan), set(nights["room_type"])
    by_price = [name for name in categories_by_price(plan) if name in rooms]
    return {
        "date": filters.select("Night", nights["date"].drop_duplicates().tolist(), "day", show=day_name),
        "segment": filters.select("Segment", sorted(nights["segment"].unique()), "segment", default=segment),
        "room_type": filters.select("Room type", by_price, "category", default=room_type),
    }


def _choose_product(plan: Plan, kind: Kind) -> dict[str, object]:
    """Each choice narrows the next, so that the product exists. It starts on the one that sells most."""
    products = plan.products[[*kind.product_keys, "sales"]]
    names = {kind.start: "day", "segment": "segment", kind.category: "category", kind.length: "length"}
    for key, name in (names if kind.dated else {"product": "product"}).items():
        best = products[key].loc[products["sales"].idxmax()]
        options = products[key].drop_duplicates().sort_values().tolist()
        if kind.dated and key == kind.category:
            options = [one for one in categories_by_price(plan) if one in options]
        show = day_name if key == kind.start else str
        products = products[
            products[key] == filters.select(tables.label(key, kind), options, name, default=best, show=show)
        ]
    return products.iloc[0][kind.product_keys].to_dict()
