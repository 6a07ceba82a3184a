"""What a plan earns over a period, against the reference rates within the same capacity.

The inputs give no rate for what is already on the books. So occupancy counts it, and every amount of money leaves it
out: ADR is revenue to come over room nights to come, and RevPAR is that revenue over the rooms still to sell.
A hotel's money falls on the nights that are stayed. A lease counts whole, on its move-in date.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..kinds import HOTEL
from ..plans.plan import Plan
from .daily.nights import stays_of

SIDES = ("", "baseline_")  # the prefixes of the plan's columns, and of the reference rates'
NOISE = 0.005  # of a unit or of money


@dataclass(frozen=True)
class Figures:
    """A ratio with nothing to divide by is NaN."""

    revenue: float
    margin: float
    sales: float  # room nights for a hotel; otherwise leases, or sales
    occupancy: float
    average_rate: float
    revpar: float  # hotels only


@dataclass(frozen=True)
class Performance:
    planned: Figures
    reference: Figures
    booked: float  # room nights, or unit weeks, on the books


def horizon(plan: Plan) -> tuple[date, date]:
    """The first and last arrival or move-in."""
    starts = plan.products[plan.inputs.kind.start]
    return starts.min().date(), starts.max().date()


def ratio(top: pd.Series, bottom: pd.Series) -> pd.Series:
    return top / bottom.where(bottom > 0)


def _staying(units: pd.DataFrame) -> pd.Series:
    """On the books, and expected to come."""
    return units["booked"] - units.get("cancellations", 0.0)


def inventory_by_day(plan: Plan, category: str | None = None) -> pd.DataFrame:
    """For each night or week: stock, booked, cancellations, sold, occupancy, and the bid price of the average unit."""
    kind, rows = plan.inputs.kind, plan.resources_with_books
    if category is not None:
        rows = rows[rows[kind.category] == category]
    weight = rows["stock"] + 1e-9
    amounts = rows[["stock", "booked", "cancellations", "available", "sold", "baseline_sold"]]
    days = amounts.assign(weight=weight, bid_price=weight * rows["bid_price"]).groupby(rows[kind.period]).sum()
    days["bid_price"] /= days.pop("weight")
    for side in SIDES:
        days[f"{side}occupancy"] = ratio(_staying(days) + days[f"{side}sold"], days["stock"])
    return days


def earnings_by_day(plan: Plan) -> pd.DataFrame:
    """For each date of the horizon, under both `SIDES`: revenue, margin, sales, billed periods and average_rate.

    It also has the demand `denied`, and the `gain` in margin over leaving the date at its reference rates.
    """
    kind, products = plan.inputs.kind, plan.products
    amounts = _amounts(plan)
    if kind != HOTEL:
        days = amounts.groupby(products[kind.start]).sum()
    else:
        stays = amounts.groupby([products["arrival"], products["nights"]]).sum()
        arrival, nights = (stays.index.get_level_values(key).to_numpy() for key in ("arrival", "nights"))
        counts = [f"{side}sales" for side in SIDES] + ["denied"]  # a stay takes a whole room on each of its nights
        nightly = stays.div(nights, axis=0).assign(**{name: stays[name] for name in counts})
        stay = np.repeat(np.arange(len(stays)), nights)
        offset = np.arange(len(stay)) - np.repeat(np.cumsum(nights) - nights, nights)
        days = nightly.iloc[stay].groupby(arrival[stay] + offset.astype("timedelta64[D]")).sum()
        days = days.reindex(pd.date_range(*horizon(plan), unit="us"), fill_value=0.0)
        if plan.nights is not None:
            days = days.add(_uneven(plan, plan.nights).reindex(days.index), fill_value=0.0)
        days["gain"] = days["margin"] - days["baseline_margin"]
    for side in SIDES:
        days[f"{side}average_rate"] = ratio(days[f"{side}revenue"], days[f"{side}periods"])
    return days


def _uneven(plan: Plan, nights: pd.DataFrame) -> pd.DataFrame:
    """By date: the money that moves between a stay's nights when each is paid at its own rate, not at their mean."""
    products, stays, moved = plan.products, stays_of(plan), {}
    for side, column in zip(SIDES, ("rate", "reference_rate"), strict=True):
        rates = nights[column].to_numpy()
        over = rates[stays.cell] / (stays.means @ rates)[stays.stay] - 1
        revenue = over * (products[f"{side}revenue"] / products["nights"]).to_numpy()[stays.stay]
        margin = revenue * (1 - products["commission"].to_numpy()[stays.stay])
        for name, amount in (("revenue", revenue), ("margin", margin)):
            moved[side + name] = np.bincount(stays.cell // stays.lanes, amount, stays.nights)
    return pd.DataFrame(moved, nights["date"].unique())


def _amounts(plan: Plan) -> pd.DataFrame:
    """For each product. `gain` charges extra sales their hurdle, so that moving units about gains nothing."""
    products = plan.products
    amounts = products[[f"{side}{name}" for side in SIDES for name in ("revenue", "margin", "sales")]]
    extra_sales = products["sales"] - products["baseline_sales"]
    return amounts.assign(
        **{f"{side}periods": products[f"{side}sales"] * products["periods"] for side in SIDES},
        denied=(products["demand"] - products["sales"]).clip(lower=0),
        gain=products["margin"] - products["baseline_margin"] - products["hurdle"] * extra_sales,
    )


def measure_performance(plan: Plan, first: date | None = None, last: date | None = None) -> Performance:
    """The figures from `first` to `last`, both included. By default, and for a network, the whole horizon."""
    kind = plan.inputs.kind
    if kind.dated:
        start, end = horizon(plan)
        period = slice(pd.Timestamp(max(first or start, start)), pd.Timestamp(min(last or end, end)))
        earned, units = earnings_by_day(plan).loc[period].sum(), inventory_by_day(plan).loc[period]
    else:
        earned, units = _amounts(plan).sum(), plan.resources
    booked, stock = float(units["booked"].sum()), float(units["stock"].sum())
    to_sell = float((units["stock"] - _staying(units)).clip(lower=0).sum())

    def figures(side: str) -> Figures:
        revenue = float(earned[f"{side}revenue"])
        return Figures(
            revenue=revenue,
            margin=float(earned[f"{side}margin"]),
            sales=float(earned[f"{side}sales"]),
            occupancy=_share(_staying(units).sum() + units[f"{side}sold"].sum(), stock),
            average_rate=_share(revenue, earned[f"{side}periods"]),
            revpar=_share(revenue, to_sell) if kind == HOTEL else np.nan,
        )

    return Performance(figures(""), figures("baseline_"), booked)


def _share(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom > 0 else np.nan


def needing_attention(plan: Plan, first: date | None = None, last: date | None = None) -> pd.DataFrame:
    """Dates, or a network's products by their row in the plan, with the largest gain over the reference rates first.

    It has `gain`, `denied`, and the `change` in the average rate. Dates also have `occupancy`.
    """
    if plan.inputs.kind.dated:
        rows = earnings_by_day(plan).loc[first and pd.Timestamp(first) : last and pd.Timestamp(last)]
        occupancy = inventory_by_day(plan)["occupancy"]
        rows = rows.assign(
            change=ratio(rows["average_rate"], rows["baseline_average_rate"]) - 1,
            occupancy=occupancy.reindex(rows.index, method="nearest", tolerance=_slack(plan)),
        )[["gain", "denied", "change", "occupancy"]]
    else:
        change = plan.products["rate"] / plan.products["reference_rate"] - 1
        rows = _amounts(plan)[["gain", "denied"]].assign(change=change)
    return rows[rows["gain"] > NOISE].sort_values("gain", ascending=False, kind="stable")


def _slack(plan: Plan) -> pd.Timedelta:
    """A move-in counts to the nearest start of a week."""
    return pd.Timedelta(days=3 if plan.inputs.kind.words.period == "week" else 0)


def resources_on(plan: Plan, day: date) -> pd.DataFrame:
    """Each room or unit type on the night or in the week of `day`, with its occupancy."""
    rows = plan.resources_with_books
    return with_occupancy(rows[(rows[plan.inputs.kind.period] - pd.Timestamp(day)).abs() <= _slack(plan)])


def with_occupancy(resources: pd.DataFrame) -> pd.DataFrame:
    return resources.assign(occupancy=ratio(_staying(resources) + resources["sold"], resources["stock"]))


def trend_by_day(plan: Plan, first: date, last: date, most_days: int) -> tuple[pd.DataFrame, pd.DataFrame, bool]:
    """Occupancy and the average rate through a period, and whether a hotel's days were summed into weeks.

    Both frames have the columns `planned` and `reference`. Occupancy also has `booked`.
    """
    period = slice(pd.Timestamp(first), pd.Timestamp(last))
    units, earned = inventory_by_day(plan).loc[period], earnings_by_day(plan).loc[period]
    if weekly := plan.inputs.kind == HOTEL and len(earned) > most_days:
        units, earned = units.resample("7D").sum(), earned.resample("7D").sum()
    sides = dict(zip(("planned", "reference"), SIDES, strict=True))
    occupancy = {name: ratio(_staying(units) + units[f"{side}sold"], units["stock"]) for name, side in sides.items()}
    rates = {name: ratio(earned[f"{side}revenue"], earned[f"{side}periods"]) for name, side in sides.items()}
    return pd.DataFrame(occupancy).assign(booked=ratio(units["booked"], units["stock"])), pd.DataFrame(rates), weekly
