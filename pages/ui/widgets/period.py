"""Choosing the dates that figures cover."""

from datetime import date, timedelta

import pandas as pd

from . import filters

CUSTOM = "custom"


def months(first: date, last: date) -> dict[str, tuple[str, date, date]]:
    """Each month's name and its part of these dates, by its name in the address."""
    return {
        str(month): (month.strftime("%B %Y"), max(month.start_time.date(), first), min(month.end_time.date(), last))
        for month in pd.period_range(first, last, freq="M")
    }


def choose(first: date, last: date) -> tuple[date, date]:
    options = {"all": ("The whole plan", first, last)}
    for days in (7, 30, 90):
        if (end := first + timedelta(days - 1)) < last:
            options[f"{days}-days"] = (f"First {days} days", first, end)
    options |= months(first, last) | {CUSTOM: ("Choose dates…", first, last)}
    choice = filters.select(
        "Period", list(options), "period", show=lambda key: options[key][0], label_visibility="collapsed", width=170
    )
    if choice != CUSTOM:
        return options[choice][1:]
    start = filters.day("From", "from", first, last, label_visibility="collapsed", width=125)
    return start, filters.day("To", "to", start, last, last, label_visibility="collapsed", width=125)
