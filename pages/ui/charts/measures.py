"""What a calendar can show, and its figures."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from engine import Plan
from engine.analysis import Selection, horizon, inventory_by_day, rates_by_day, rates_by_day_and_length
from engine.kinds import HOTEL
from engine.wording import counted, day_name

from ..widgets import text
from . import figures, heatmaps

FILLED, CLOSED, LIMITED = "°", "✕", "◐"


@dataclass(frozen=True)
class Measure:
    label: str
    legend: str
    meaning: str
    scale: figures.Scale
    write: Callable[[float], str]
    of_inventory: bool = False  # it belongs to a night or a week, and not to what starts then


def short(value: float) -> str:
    """A number in about four characters."""
    if abs(value) >= 10_000:
        return f"{value / 1e6:.3g}M" if abs(value) >= 999_500 else f"{value / 1000:.0f}k"
    return f"{value:.0f}" if abs(value) >= 9.95 or abs(value - round(value)) < 0.05 else f"{value:.1f}"


def measures(plan: Plan) -> dict[str, Measure]:
    """By the column that holds each."""
    kind, currency = plan.inputs.kind, plan.inputs.settings.currency
    words, money = kind.words, f" ({currency})" if currency else ""
    rate, things = text.sentence(words.rate), "stays" if kind == HOTEL else "terms"
    each = f"for each {words.start} date"
    weighted = f"{each}, averaged by forecast demand"
    return {
        "rate": Measure(rate, rate + money, f"{rate} per {words.billing_period} {weighted}.", figures.LEVEL, short),
        "change": Measure(
            "Change from reference",
            "Change from reference",
            f"Recommended against reference {words.rate}s {weighted}. Blue is up and orange is down.",
            figures.CHANGE,
            partial(text.percent, decimals=0, signed=True),
        ),
        "booked": Measure(
            "On the books",
            f"{words.unit.capitalize()}s on the books",
            f"{words.unit.capitalize()}s on the books each {words.period}.",
            figures.LEVEL,
            short,
            of_inventory=True,
        ),
        "occupancy": Measure(
            "Occupancy",
            "Occupancy",
            f"{words.unit.capitalize()}s expected to be taken each {words.period}, over those in service.",
            figures.LEVEL,
            partial(text.percent, decimals=0),
            of_inventory=True,
        ),
        "bid_price": Measure(
            "Bid price",
            f"Bid price{money}",
            f"What one more {words.unit} would earn each {words.period}, averaged over the {words.unit}s in service.",
            figures.AMOUNT,
            short,
            of_inventory=True,
        ),
        "denied": Measure(
            "Denied demand",
            f"{words.sale.capitalize()}s turned away",
            f"{words.sale.capitalize()}s that are wanted at the recommended {words.rate} but turned away, {each}.",
            figures.AMOUNT,
            short,
        ),
        "closed": Measure(
            f"Closed {things}", f"Closed {things}", f"How many {words.rate}s are closed {each}.", figures.AMOUNT, short
        ),
    }


def calendar_chart(
    plan: Plan, name: str, selection: Selection, first: date, last: date, flags: pd.DataFrame | None = None
) -> go.Figure | None:
    """None if nothing is selected. `flags` is as `flagged` takes it."""
    measure, weekly = measures(plan)[name], plan.inputs.kind != HOTEL
    if measure.of_inventory:
        last = min(last, horizon(plan)[1])
        days, describe = inventory_by_day(plan, selection.category), _inventory_hover
    else:
        days, describe = rates_by_day(plan, selection), _rates_hover
    days = days.loc[pd.Timestamp(first) : pd.Timestamp(last)]
    if days.empty:
        return None
    values, hover = days[name], pd.Series(describe(plan, days), index=days.index)
    if not weekly:
        values = values.reindex(pd.date_range(first, last, unit="us"))
    marks = None if measure.of_inventory else days["filled"].eq(days["rates"]).map({True: FILLED, False: ""})
    return flagged(values, measure, hover, marks, flags, weekly and _one_a_week(values.index))


def flagged(
    values: pd.Series,
    measure: Measure,
    hover: pd.Series,
    marks: pd.Series | None,
    flags: pd.DataFrame | None,
    weekly: bool = False,
) -> go.Figure:
    """A calendar. `flags` is as `heatmaps.calendar` takes it, with the `words` that end each date's hover."""
    if flags is not None:
        hover = hover + flags["words"].reindex(hover.index).fillna("")
    return heatmaps.calendar(values, measure.legend, measure.scale, measure.write, hover, weekly, marks, flags)


def _one_a_week(days: pd.Index) -> bool:
    dates = pd.DatetimeIndex(days)
    return not pd.MultiIndex.from_arrays([dates.year, dates.month, (dates.day - 1) // 7]).has_duplicates


def grid_chart(plan: Plan, name: str, selection: Selection, first: date, last: date) -> go.Figure | None:
    kind, measure = plan.inputs.kind, measures(plan)[name]
    rows = rates_by_day_and_length(plan, selection).reset_index()
    rows = rows[rows[kind.start].between(pd.Timestamp(first), pd.Timestamp(last))]
    if rows.empty:
        return None
    days, lengths = rows[kind.start].map(day_name), rows[kind.length]
    status = pd.Series("open", rows.index).mask(rows["closed"] + rows["limited"] > 0, "limited")
    status = status.mask(rows["closed"] == rows["rates"], "closed")
    cells = {
        "row": days,
        "column": lengths,
        "value": rows[name],
        "words": list(map(marked, rows[name].map(measure.write), status, rows["filled"] == rows["rates"])),
        "hover": [
            f"<b>{day}, {text.length(kind, length)}</b><br>{detail}"
            for day, length, detail in zip(days, lengths, _rates_hover(plan, rows), strict=True)
        ],
        "target": rows[kind.start].dt.strftime("%Y-%m-%d"),
    }
    return heatmaps.grid(pd.DataFrame(cells), length_title(plan), measure.legend, measure.scale, measure.write)


def length_title(plan: Plan) -> str:
    words = plan.inputs.kind.words
    return f"{text.sentence(words.length)} in {words.billing_period}s"


def marked(figure: str, status: str, filled: bool) -> str:
    """A cell's words as Plotly HTML. Marks carry the status, so that colour never has to alone."""
    words = text.html(figure) + FILLED * filled
    return {"open": words, "limited": f"{words} {LIMITED}", "closed": f"<s>{words}</s> {CLOSED}"}[status]


def filled_key(plan: Plan) -> str:
    return f" {FILLED} no forecast: priced to complete the card." if plan.products["filled"].any() else ""


def _rates_hover(plan: Plan, rows: pd.DataFrame) -> list[str]:
    words, currency = plan.inputs.kind.words, plan.inputs.settings.currency
    return [
        f"{text.sentence(words.rate)} {text.html(text.money(row['rate'], currency))}, "
        f"{text.percent(row['change'], signed=True)} on the reference of {text.money(row['reference_rate'], '')}<br>"
        f"Demand {row['demand']:,.1f}, of which {row['denied']:,.1f} turned away<br>"
        f"{counted(row['rates'], words.rate)}: {row['closed']:,} closed, {row['limited']:,} limited"
        + (f", {row['filled']:,} with no forecast" if row["filled"] else "")
        for row in rows.to_dict("records")
    ]


def _inventory_hover(plan: Plan, rows: pd.DataFrame) -> list[str]:
    return [
        f"Occupancy {text.percent(day['occupancy'])}; at reference, {text.percent(day['baseline_occupancy'])}<br>"
        f"{day['booked']:,.0f} on the books and {day['sold']:,.1f} to come, of {day['stock']:,.0f}<br>"
        + (
            f"{day['cancellations']:,.0f} of those on the books are likely to cancel<br>"
            * (day["cancellations"] >= 0.5)
        )
        + f"Bid price {text.html(text.money(day['bid_price'], plan.inputs.settings.currency))}"
        for day in rows.to_dict("records")
    ]
