"""Why a night is closed, closed to arrival, or has a minimum stay."""

import numpy as np
import pandas as pd

from ...plans.plan import Plan
from ...wording import counted, day_name, money
from .nights import nights_of, stays_of


def restriction_sentence(plan: Plan, row: int) -> str:
    """For a row of `plan.nights`. Empty if it has no restriction."""
    night = nights_of(plan).iloc[row]
    if not night["restricted_by"]:
        return ""
    if night["restricted_by"] == "sold out":
        return "Closed: no room is left on this night, even by upgrade."
    if night["restricted_by"] == "override":
        return f"{_name(night)}: an override sets this, and it stays until that is removed."
    return f"{_name(night)}: {_against_hurdles(plan, row, night)}."


def _name(night: pd.Series) -> str:
    if night["closed"]:
        return "Closed"
    return (
        "Closed to arrival"
        if night["closed_to_arrival"]
        else f"Minimum stay of {counted(night['min_nights'], 'night')}"
    )


def _against_hurdles(plan: Plan, row: int, night: pd.Series) -> str:
    """What the stays that it turns away would earn, and what their rooms are worth to others."""
    stays, products, currency = stays_of(plan), plan.products, plan.inputs.settings.currency
    if night["closed"]:
        shut, who = stays.including(np.arange(stays.cells) == row), "stays that include this night"
    elif night["closed_to_arrival"]:
        shut, who = stays.arrival == row, "stays that begin on this night"
    else:
        shut, who = (stays.arrival == row) & (stays.length < night["min_nights"]), "shorter stays from this night"
    demand = products["demand"].to_numpy() * shut
    if not demand.any():
        return "none of these stays is forecast, but its rate is low for a night on which others are restricted"
    margin = products["nights"] * (products["rate"] * (1 - products["commission"]) - products["cost"])
    earns, hurdle = (demand @ side.to_numpy() / demand.sum() for side in (margin, products["hurdle"]))
    if earns >= hurdle:
        return "it stays as published, because lifting it would gain too little"
    if not hurdle:
        return f"{who} would not cover their cost and commission"
    dearest = nights_of(plan)["date"].iloc[(stays.by_cell(demand) * nights_of(plan)["hurdle"].to_numpy()).argmax()]
    return (
        f"{who} would earn {money(earns, currency)} on average, and their rooms are worth {money(hurdle, currency)} "
        f"to other guests, most of all on {day_name(dearest)}"
    )
