"""A dated plan's rates summed up for a calendar: by start date, and by start date and length."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..plans.ladder import by_price
from ..plans.plan import Plan
from .daily.nights import public_rate


@dataclass(frozen=True)
class Selection:
    """Some of a plan's products. None means all."""

    segment: str | None = None
    category: str | None = None
    length: int | None = None


def choices(plan: Plan) -> tuple[list[str], list[str], list[int]]:
    """The segments, categories and lengths that the plan has. Categories go from the cheapest to the dearest."""
    kind, products = plan.inputs.kind, plan.products
    segments, lengths = (products[key].unique().tolist() for key in ("segment", kind.length))
    sold = set(products[kind.category].unique())
    return sorted(segments), [name for name in categories_by_price(plan) if name in sold], sorted(lengths)


def categories_by_price(plan: Plan) -> list[str]:
    """Room or unit types, cheapest first. Types that have no rate come last."""
    kind = plan.inputs.kind
    if plan.nights is None:
        priced = by_price(plan.products, None, kind.start, kind.category)
    else:
        priced = by_price(plan.nights, public_rate(plan)[0])
    return list(dict.fromkeys([*priced, *plan.resources[kind.category].unique()]))


def start_dates(plan: Plan) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(plan.products[plan.inputs.kind.start].unique()).sort_values()


def selected(plan: Plan, selection: Selection, day: pd.Timestamp | None = None) -> pd.DataFrame:
    kind, rows = plan.inputs.kind, plan.products
    wanted = {
        kind.start: day,
        kind.length: selection.length,
        "segment": selection.segment,
        kind.category: selection.category,
    }
    for key, value in wanted.items():
        if value is not None:
            rows = rows[rows[key] == value]
    return rows


def rates_by_day(plan: Plan, selection: Selection) -> pd.DataFrame:
    return summed_up(selected(plan, selection), [plan.inputs.kind.start])


def rates_by_day_and_length(plan: Plan, selection: Selection) -> pd.DataFrame:
    return summed_up(selected(plan, selection), [plan.inputs.kind.start, plan.inputs.kind.length])


def summed_up(products: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """For each group: rate, reference_rate, change, demand, denied, and counts of rates, closed, limited and filled.

    Both rates are weighted by the forecast, which the plan cannot move, so `change` is of prices and never of mix.
    Where nothing is forecast, the rates count equally.
    """
    weight = (products["reference_demand"] * products["periods"]).to_numpy()
    rates = products[["rate", "reference_rate"]]
    parts = pd.concat([rates.mul(weight, axis=0), rates.add_prefix("plain_")], axis=1).assign(
        weight=weight,
        demand=products["demand"],
        denied=(products["demand"] - products["sales"]).clip(lower=0),
        rates=1,
        closed=products["status"] == "closed",
        limited=products["status"] == "limited",
        filled=products["filled"],
    )
    groups = parts.groupby([products[key] for key in keys]).sum()
    total = groups.pop("weight")
    for name in rates:
        groups[name] = np.where(total > 0, groups[name] / total, groups.pop(f"plain_{name}") / groups["rates"])
    return groups.assign(change=groups["rate"] / groups["reference_rate"] - 1)
