"""Expiration management: which lease terms to encourage, and when leases end with and without the plan."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..markets.apartments.weeks import Calendar
from ..optimize.arrays import Floats, sum_by
from .plan import Plan

CHOICE = ["move_in", "segment", "unit_type"]  # one prospect chooses among the terms that share these
MATERIAL = 0.02  # of the reference rent


def lease_terms(plan: Plan) -> pd.DataFrame:
    """The product keys, `expires`, `rent`, `break_even_rent`, `leases` and `control`.

    The break-even rent covers a lease's costs and what it displaces. It is low for a term that hands the unit
    back when demand is high. A term is encouraged or discouraged when its break-even rent is materially below or
    above the average of the terms on offer beside it.
    """
    products = plan.products
    break_even = (products["cost"] + _smoothed_hurdles(plan) / products["term"]) / (1 - products["commission"])
    closed = (products["status"] == "closed").to_numpy()
    choice = products.groupby(CHOICE, sort=False).ngroup().to_numpy()
    weight, count = np.where(closed, 1e-18, products["reference_demand"] + 1e-9), choice.max() + 1
    average = (sum_by(choice, weight * break_even.to_numpy(), count) / sum_by(choice, weight, count))[choice]
    excess = (break_even - average) / products["reference_rate"]
    control = np.select(
        [closed, excess <= -MATERIAL, excess >= MATERIAL], ["closed", "encourage", "discourage"], "neutral"
    )
    return products[[*plan.inputs.kind.product_keys, "expires"]].assign(
        rent=products["rate"], break_even_rent=break_even, leases=products["sales"], control=control
    )


def _smoothed_hurdles(plan: Plan) -> Floats:
    """Each hurdle at the smoothed bid prices, over months of one length, so that the calendar favours no term."""
    products, calendar = plan.products, Calendar.of(plan.inputs)
    (start, end), average_end = calendar.held(products), calendar.average_end(products)
    if plan.resources["bid_price"].equals(plan.resources["exact_bid_price"]):  # a stored run that was never smoothed
        return products["hurdle"].to_numpy()
    hurdles = products["hurdle"].to_numpy().copy()
    for unit_type, weeks in plan.resources.groupby("unit_type"):
        own = (products["unit_type"] == unit_type).to_numpy()
        hurdles[own] += _total(weeks["bid_price"], start[own], average_end[own])
        hurdles[own] -= _total(weeks["exact_bid_price"], start[own], end[own])
    return hurdles


def _total(weekly: pd.Series, start: ArrayLike, end: ArrayLike) -> Floats:
    weeks, running = np.arange(len(weekly) + 1), np.r_[0, weekly.cumsum()]
    return np.asarray(np.interp(np.asarray(end), weeks, running) - np.interp(np.asarray(start), weeks, running))


def terms_to_offer(plan: Plan) -> pd.DataFrame:
    """A row for each move-in, segment and unit type, with its terms under `encourage`, `discourage` and `closed`."""
    terms = lease_terms(plan).sort_values("term")
    listed = terms["term"].astype(str).groupby([terms[key] for key in [*CHOICE, "control"]]).agg(", ".join)
    return (
        listed.unstack().reindex(columns=["encourage", "discourage", "closed"]).rename_axis(columns=None).reset_index()
    )


def expiration_profile(plan: Plan) -> pd.DataFrame:
    """By `month`: the `existing` leases that end, and all that end `before` and `after` the plan.

    Before is the reference rents with no controls: first come, first served. `demand` is the move-ins forecast
    for that month, and is missing past the forecast.
    """
    products, expirations = plan.products, plan.inputs.tables["expirations"]
    last = pd.concat([products["expires"], expirations["date"]]).max()
    months = pd.period_range(products["move_in"].min(), last, freq="M")

    def by_month(dates: pd.Series, counts: pd.Series | Floats) -> pd.Series:
        return pd.Series(np.asarray(counts, float)).groupby(dates.dt.to_period("M").array).sum().reindex(months)

    existing = by_month(expirations["date"], expirations["leases"]).fillna(0)
    profile = {
        "month": months.to_timestamp().as_unit("us"),
        "existing": existing,
        "before": existing + by_month(products["expires"], _first_come_first_served(plan)).fillna(0),
        "after": existing + by_month(products["expires"], products["sales"]).fillna(0),
        "demand": by_month(products["move_in"], products["reference_demand"]),
    }
    return pd.DataFrame(profile).reset_index(drop=True)


def _first_come_first_served(plan: Plan) -> Floats:
    """Leases signed at the reference rents if each week takes the same share of every term, while units last."""
    products = plan.products
    start, end = Calendar.of(plan.inputs).held(products)
    free = {name: weeks.to_numpy().copy() for name, weeks in plan.resources.groupby("unit_type")["available"]}
    signed = products["reference_demand"].to_numpy().copy()
    groups = products.groupby([np.maximum(start, 0), "unit_type"]).indices
    for (week, unit_type), leases in sorted(groups.items()):
        left = free[unit_type][week:]
        if (wanted := signed[leases].sum()) > 0:
            signed[leases] *= np.clip(left[0] / wanted, 0, 1)
            left -= signed[leases] @ (week + np.arange(len(left)) < end[leases, None])
    return signed
