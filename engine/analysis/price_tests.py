"""Price tests and what they have found, as the pages show them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ..forecasting.elasticity.design import signs
from ..forecasting.elasticity.measurement import USEFUL_INFORMATION
from ..plans.plan import Plan
from ..plans.price_tests import sides
from ..tables import as_of

WEEKS_A_MONTH = 52 / 12
CONTRAST = 0.85  # of a booking's information: the rest goes to nights that fill, and to each week's own level
SETTLED_WEEKS = 12  # after this long, the hotel's own record says how fast it learns
WIDEST = 4  # a segment whose interval spans more than this factor has said little of itself


@dataclass(frozen=True)
class Prospects:
    """For this hotel and its `price_test_pct`, whether or not tests are on. Resting tests have learnt enough."""

    state: Literal["off", "running", "resting"]
    nights: int  # that can be tested this week
    cost_share: float  # of the margin of the bookings that they reach
    cost_a_month: float
    bookings_a_week: float
    weeks_run: float
    weeks_to_go: float  # to a useful answer: 0 if there is one, and infinite if no rate has room to move


@dataclass(frozen=True, eq=False)
class Findings:
    """`segments` has the columns of elasticities.csv, `too_early`, and a `verdict` in words.

    `progress` and `sides` are those of `Measurement`, and None until a test has reached guests.
    """

    segments: pd.DataFrame
    progress: pd.DataFrame | None
    sides: pd.DataFrame | None


def prospects(plan: Plan) -> Prospects | None:
    """None unless the hotel has reservations and a daily card, which tests need."""
    prop = plan.inputs
    if plan.nights is None or "testing" not in prop.derived or (daily := plan.market.daily) is None:
        return None
    card, problem, facts = daily.card, plan.market.problem, prop.derived["testing"].iloc[0]
    rates = plan.nights["rate"].to_numpy()[card.own_cell]
    sign, low, high = sides(prop, daily, rates)
    prices, move = card.prices(rates), card.spread @ (sign * (high - low) / 2)
    in_reach = card.spread @ np.abs(signs("", as_of(prop).date(), daily.cells.dates))[card.night] > 0
    sales, demand = plan.products["sales"].to_numpy() * in_reach, plan.products["demand"].to_numpy()

    # Up and down are as likely, so only the margin's curvature is left.
    lost = float(sales / np.maximum(demand, 1e-12) * problem.net_periods * problem.slope @ move**2)
    share = lost / margin if (margin := problem.margin(prices, sales)) > 0 else 0.0
    weekly = CONTRAST * facts["bookings"] * float(sales @ (move / prices) ** 2) / max(sales.sum(), 1e-12)
    if facts["weeks"] >= SETTLED_WEEKS and weekly:
        weekly = (weekly + facts["information"] / facts["weeks"]) / 2
    lacking = max(USEFUL_INFORMATION - facts["information"], 0)
    return Prospects(
        state="off" if not prop.settings.price_tests else "resting" if facts["enough"] else "running",
        nights=len(np.unique(card.night[high > low])),
        cost_share=share,
        cost_a_month=share * float(facts["margin"]) * WEEKS_A_MONTH,
        bookings_a_week=float(facts["bookings"]),
        weeks_run=float(facts["weeks"]),
        weeks_to_go=float(lacking / weekly if weekly else np.inf if lacking else 0),
    )


def findings(plan: Plan) -> Findings | None:
    """None unless the hotel has reservations."""
    derived = plan.inputs.derived
    if (table := plan.elasticities) is None:
        return None
    early = derived["elasticities"]["too_early"] | (table["high"] > WIDEST * table["low"])
    table = table.assign(too_early=early)
    verdicts = [_verdict(row) for _, row in table.iterrows()]
    return Findings(table.assign(verdict=verdicts), derived.get("test_progress"), derived.get("test_sides"))


def _verdict(row: pd.Series) -> str:
    if pd.isna(row["measured"]):
        return (
            "Not measured: no price test has reached its guests." if row["too_early"] else "A contract: never tested."
        )
    interval = f"between {row['low']:.1f} and {row['high']:.1f}, from {row['bookings']:,} bookings under test"
    if row["too_early"]:
        return f"Too early to tell: it could be anywhere {interval}."
    text = f"Measured at {row['measured']:.1f}, and very likely {interval}."
    if row["source"] == "entered" and not row["low"] <= row["used"] <= row["high"]:
        text += f" Your {row['used']:g} is outside that range. Empty it to use the measurement."
    return text
