"""The morning's figures for a hotel that has reservations, and the warnings that should not wait."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..forecasting import pace
from ..forecasting.calendars import names_by_date
from ..kinds import HOTEL
from ..notes import Note
from ..plans.plan import Plan
from ..tables import as_of
from .performance import horizon, ratio

MONTHS = 3
URGENT_KINDS = ("capacity", "edits", "rule", "rate", "other")


@dataclass(frozen=True, eq=False)
class Morning:
    """`months` is `pace.by_month`, with `occupancy` as forecast and `last_year_occupancy` as it ended, and the changes
    on the same time last year: `rooms_change`, `adr_change` and `revenue_change`. What is not known is NaN."""

    day: date
    house: float  # rooms in service
    yesterday: pace.Yesterday
    last_night: dict[str, tuple[float, float]]  # occupancy, adr and revenue, each with last year's
    months: pd.DataFrame


def morning(plan: Plan) -> Morning:
    rows, day = plan.inputs.tables["reservations"], as_of(plan.inputs).date()
    house = float(plan.resources.groupby("date")["stock"].sum().max()) or np.nan
    past, months = pace.yesterday(rows, day), pace.by_month(rows, day, MONTHS, plan.outlook)
    last_year_adr = past.last_year_revenue / past.last_year_rooms if past.last_year_rooms else np.nan
    last_night = {
        "occupancy": (past.rooms / house, past.last_year_rooms / house),
        "adr": (past.adr, last_year_adr),
        "revenue": (past.revenue, past.last_year_revenue),
    }
    a_year_ago = months["month"] - pd.DateOffset(years=1)
    months = months.assign(
        occupancy=months["forecast"] / (house * months["month"].dt.days_in_month),
        last_year_occupancy=months["last_year_final"] / (house * a_year_ago.dt.days_in_month),
        rooms_change=ratio(months["on_the_books"], months["last_year"]) - 1,
        adr_change=ratio(months["adr"], months["last_year_adr"]) - 1,
        revenue_change=ratio(months["revenue_on_the_books"], months["last_year_revenue"]) - 1,
    )
    return Morning(day, house, past, last_night, months)


def urgent_notes(plan: Plan) -> list[Note]:
    """Those to read before deciding anything, with incomplete books first. The others are background."""
    incomplete = [note for note in plan.notes if note.kind in ("missing", "incomplete")]
    return incomplete + [note for note in plan.notes if note.kind in URGENT_KINDS]


def occasions(plan: Plan) -> pd.Series:
    """The events and public holidays of a hotel's plan, by date. Ordinary dates are left out."""
    if plan.inputs.kind != HOTEL:
        return pd.Series(index=pd.DatetimeIndex([]), dtype="str")
    names = names_by_date(plan.inputs.tables["events"], plan.inputs.settings.country, *horizon(plan))
    return names[names["name"] != ""].set_index("date")["name"]
