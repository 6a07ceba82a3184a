"""The reason for each night's rate in a few words: what pushes it most, and what stops it."""

from typing import Any

import numpy as np
import pandas as pd

from ...plans.plan import Plan
from .condition import PUSHES, rate_steps
from .nights import events_on, lanes_of, nights_of, per_plan

NOTABLE = 0.03  # of the rate
FULL, SOFT = 0.95, 0.6  # planned occupancy
WHOLE_HOUSE = 0.85  # of the rooms: with this many in types that are short, the hotel is likely to sell out
CAUSES = {  # when the rate is above its usual level, and when it is below
    "competitors": ("Competitors are dearer", "Competitors are cheaper"),
    "sensitivity": ("Guests will pay more", "Rooms to fill"),
    "cost": ("Higher rate nets more", "Rooms to fill"),
    "scarcity": ("Likely to sell out", "Likely to sell out"),
    "followers": ("Other segments pay more", "Other segments pay less"),
    "cross": ("Steers demand to other rates", "Draws demand from other rates"),
    "neighbours": ("Stronger nights nearby", "Softer nights nearby"),
}


@per_plan
def night_reasons(plan: Plan) -> pd.Series:
    """Such as "Likely to sell out, at your ceiling", for each row of `plan.nights`."""
    nights, steps = nights_of(plan), rate_steps(plan)
    binds = nights["binds"]
    cause, stop = _causes(plan, steps), _stops(nights, steps)
    reason = np.where((cause == "") & (stop == ""), "Near the usual rate", cause + stop)
    joined = (cause != "") & (stop != "")
    reason[joined] = cause[joined] + ", " + stop[joined]

    leads = nights[["segment", "room_type"]].iloc[: len(lanes_of(plan))].to_numpy(object)
    follows = nights["follows"].to_numpy()
    base = leads[follows % len(leads)]
    closed = nights["closed"].to_numpy()
    special: list[tuple[Any, Any]] = [
        (closed & (nights["restricted_by"] == "sold out"), "Sold out"),
        (closed & (nights["restricted_by"] == "override"), "Closed by your override"),
        (closed, np.where(nights["hurdle"] > 0, "Closed for better business", "Closed: earns too little")),
        ((follows >= 0) & (nights["role"] == "derived"), "Follows " + base[:, 0]),
        (follows >= 0, "Supplement on " + base[:, 1]),
        (binds == "contract", "Contract rate"),
        (binds == "override", "Your override"),
    ]
    for where, words in special[::-1]:
        reason = np.where(where, words, reason)
    codes, found = pd.factorize(reason)
    return pd.Series(pd.array([words[0].upper() + words[1:] for words in found], "str").take(codes), name="reason")


def _house(plan: Plan) -> np.ndarray:
    """For each row of `plan.nights`: the planned occupancy, and the share of rooms whose type is short or gone."""
    rows = plan.resources
    short = (rows["bid_price"] > 0) | (rows["available"] < 1)
    rooms = pd.DataFrame({"occupied": rows["booked"] + rows["sold"], "short": rows["stock"] * short})
    shares = rooms.groupby(rows["date"]).sum().div(rows.groupby("date")["stock"].sum(), axis=0)
    return shares.reindex(nights_of(plan)["date"]).to_numpy().T


def main_push(steps: pd.DataFrame, rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the cause that says most about its rate, or "", and whether that pushes it up.

    Sensitivity and cost are much the same on every night, so they count as one, and a shortage of rooms comes first.
    """
    pushes = steps[list(PUSHES)].to_numpy().copy()
    sensitivity, cost = PUSHES.index("sensitivity"), PUSHES.index("cost")
    both = pushes[:, sensitivity] + pushes[:, cost]
    by_cost = (both > 0) & (pushes[:, cost] > pushes[:, sensitivity])
    pushes[:, sensitivity], pushes[:, cost] = both * ~by_cost, both * by_cost
    up, scarce = pushes.sum(axis=1) > 0, steps["scarcity"].to_numpy() >= NOTABLE * rates
    largest = np.array(PUSHES, object)[(pushes * np.where(up, 1, -1)[:, None]).argmax(axis=1)]
    largest[np.abs(pushes.sum(axis=1)) < NOTABLE * rates] = ""
    return np.where(scarce, "scarcity", largest), up | scarce


def _causes(plan: Plan, steps: pd.DataFrame) -> np.ndarray:
    nights = nights_of(plan)
    occupancy, short = _house(plan)
    push, up = main_push(steps, nights["rate"].to_numpy())
    cause = np.full(len(nights), "", object)
    for name, (higher, lower) in CAUSES.items():
        cause[push == name] = np.where(up[push == name], higher, lower)
    scarce = push == "scarcity"
    cause[scarce & (occupancy < FULL)] = "May sell out"
    cause[scarce & (short < WHOLE_HOUSE)] = "Room type may sell out"
    cause[(cause == "Rooms to fill") & (occupancy < SOFT)] = "Soft demand"
    demand = np.bincount(nights["leader"], nights["reference_demand"], len(nights))
    cause[~scarce & (demand == 0)] = "No demand forecast"
    events = events_on(plan, nights)
    named = scarce & (events != "")
    cause[named] = [f"{event}: {words.lower()}" for event, words in zip(events[named], cause[named], strict=True)]
    return cause


def _stops(nights: pd.DataFrame, steps: pd.DataFrame) -> np.ndarray:
    stop = np.full(len(nights), "", object)
    matters = steps[["floor", "ceiling", "order", "held"]].abs().ge(0.005)
    stop[matters["order"] & (steps["order"].abs() >= NOTABLE * nights["rate"])] = "keeps room order"
    for side, way in (("floor", "falling"), ("ceiling", "rising")):
        words = {"move limit": f"{way} at your move limit", "room order": "keeps room order"}
        source = nights[f"at_{side}"][matters[side]].astype(object)
        stop[matters[side]] = source.map(words).fillna(f"at your {side}").to_numpy(object)
    stop[matters["held"]] = "not worth changing"
    return stop
