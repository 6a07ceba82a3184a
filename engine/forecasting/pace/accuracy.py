"""How past forecasts did: the method run again on the hotel's own books, as they stood on earlier mornings."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from ...errors import InputError
from ...tables import Settings
from ..build import forecast
from .reports import by_date

DAYS = 90
MORNINGS = (15, 45, 75, 105, 135, 165)  # days before `as_of`, on different weekdays
BANDS = (0, 7, 30, 60, DAYS)
COLUMNS = ["made_on", "date", "days_out", "forecast", "low", "high", "actual", "last_year"]


def past_forecasts(
    rows: pd.DataFrame,
    as_of: date,
    counts: pd.DataFrame,
    settings: Settings | None = None,
    events: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """`COLUMNS`, for each earlier morning and each night since. Empty if the history is too short.

    It takes as long as six forecasts, so it is for when the user asks.
    """
    results = by_date(rows, as_of, as_of - timedelta(max(MORNINGS)), as_of - timedelta(1))
    results = results[["date"]].assign(actual=results["on_the_books"], last_year=results["last_year_final"])
    parts = []
    for morning in (as_of - timedelta(days) for days in MORNINGS):
        try:
            nights = forecast(rows, morning, counts, DAYS + 1, settings, events=events).nights
        except InputError:
            break  # the history was too short then
        nights = nights.assign(made_on=pd.Timestamp(morning), days_out=np.arange(DAYS + 1)).iloc[1:]
        parts.append(nights.merge(results, on="date")[COLUMNS])
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)


def errors_by_days_out(past: pd.DataFrame) -> pd.DataFrame:
    """By band of `days_out`: the `nights` compared, the mean absolute `error` and the `bias` in rooms, the share
    `in_range`, and the `last_year_error` of simply repeating last year."""
    error = past["forecast"] - past["actual"]
    scores = pd.DataFrame(
        {
            "error": error.abs(),
            "bias": error,
            "in_range": past["actual"].between(past["low"], past["high"]),
            "last_year_error": (past["last_year"] - past["actual"]).abs(),
        },
        dtype=float,
    )
    labels = [f"{first + 1}-{last}" for first, last in pairwise(BANDS)]
    bands = scores.groupby(pd.cut(past["days_out"].astype(int), BANDS, labels=labels), observed=True)
    return bands.size().to_frame("nights").join(bands.mean()).reset_index()
