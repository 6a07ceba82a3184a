"""Where a daily plan's stays lie on its nights. It reads the plan's frames alone, so a stored plan needs no solver."""

from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ...errors import UsageError
from ...optimize.arrays import Floats, Ints
from ...optimize.daily.card import Stays
from ...plans.ladder import public_pair
from ...plans.plan import Plan
from ...tables import name_key
from ...wording import day_name

DAY = np.timedelta64(1, "D")
T = TypeVar("T")


def per_plan(work: Callable[[Plan], T]) -> Callable[[Plan], T]:
    """Remember the result while the plan lives."""
    known: WeakKeyDictionary[Plan, T] = WeakKeyDictionary()

    @wraps(work)
    def remembered(plan: Plan) -> T:
        if plan not in known:
            known[plan] = work(plan)
        return known[plan]

    return remembered


def nights_of(plan: Plan) -> pd.DataFrame:
    if plan.nights is None:
        raise UsageError("This plan prices stays, not nights. Set rate_card to daily, and solve again.")
    return plan.nights


@per_plan
def lanes_of(plan: Plan) -> pd.DataFrame:
    """The segments and room types, in the order that each date repeats."""
    nights = nights_of(plan)
    return nights.loc[nights["date"] == nights["date"].iloc[0], ["segment", "room_type"]]


def rows_at(plan: Plan, dates: pd.Series, names: pd.DataFrame) -> Ints:
    """The rows of `plan.nights` on these dates with these segments and room types, or -1."""
    nights, lanes = nights_of(plan), lanes_of(plan)
    row = (dates.to_numpy() - nights["date"].iloc[0].to_datetime64()) // DAY
    found = row >= 0
    for key in ("segment", "room_type"):
        known, (codes, given) = pd.Index(lanes[key].unique()), pd.factorize(names[key])
        place = known.get_indexer(given)[codes]
        row, found = row * len(known) + place, found & (place >= 0)
    return np.where(found & (row < len(nights)), row, -1)


def night_row(plan: Plan, day: date, segment: str | None = None, room_type: str | None = None) -> int:
    """Its row in `plan.nights`. A name that is left out is the public rate's."""
    public = public_rate(plan)
    names = pd.DataFrame({"segment": [segment or public[0]], "room_type": [room_type or public[1]]})
    if (row := int(rows_at(plan, pd.Series([pd.Timestamp(day)]), names)[0])) < 0:
        raise UsageError(f"The plan has no rate for {', '.join(names.iloc[0])} on {day_name(day)}. Choose another.")
    return row


@per_plan
def stays_of(plan: Plan) -> Stays:
    products, lanes = plan.products, len(lanes_of(plan))
    arrival = rows_at(plan, products["arrival"], products)
    return Stays(arrival, products["nights"].to_numpy(), len(nights_of(plan)) // lanes, lanes)


@per_plan
def public_rate(plan: Plan) -> tuple[str, str]:
    """The segment and room type whose rate the most room nights pay or follow."""
    return public_pair(nights_of(plan))


@per_plan
def scales_of(plan: Plan) -> Floats:
    """How far each row's rate moves for one unit of money on its leader's."""
    nights = nights_of(plan)
    rate, follows = nights["unrounded_rate"].to_numpy(), nights["follows"].to_numpy()
    ratio = np.where((nights["role"] == "derived") & (follows >= 0), rate / rate[follows], 1.0)
    scale, parent = ratio, follows
    while (parent >= 0).any():
        scale, parent = scale * np.where(parent >= 0, ratio[parent], 1), np.where(parent >= 0, follows[parent], -1)
    return scale


def events_on(plan: Plan, rows: pd.DataFrame) -> np.ndarray:
    """For rows with a `date` and a `segment`: the name of the last event that covers each, or ""."""
    names, dates = np.full(len(rows), "", object), rows["date"].to_numpy()
    segment, segments = pd.factorize(rows["segment"])
    for event in plan.inputs.tables["events"].to_dict("records"):
        covered = (dates >= event["date_from"].to_datetime64()) & (dates <= event["date_to"].to_datetime64())
        if pd.notna(event["segment"]):
            covered &= (segments.map(name_key) == name_key(event["segment"]))[segment]
        names[covered] = event["name"]
    return names
