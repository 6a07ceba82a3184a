"""Events and holidays: their names by date, and the occasions that the forecast compares with themselves."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
from dateutil.easter import easter

from ..tables import name_key
from ..tables.countries import public_holidays

EASTER_DAYS = (-8, 6)  # the weeks on either side of Easter Sunday, when schools are closed
YEAR_END_DAYS = (-8, 2)  # around 31 December
EARLY_ARRIVAL_DAYS = 2  # an event's guests start to arrive before its first night
YEARS_AHEAD = 3


@dataclass(frozen=True, eq=False)
class Calendar:
    """Arrays by day. A day belongs to one occasion at most: an event, else Easter or the year's end, else a holiday."""

    first: int  # the day at position 0, counted from `as_of`
    occasion: np.ndarray  # a number for each name, or -1 on an ordinary day
    offset: np.ndarray  # days since this occurrence began
    length: np.ndarray  # of this occurrence
    event: np.ndarray  # whether the hotel listed it
    uplift: np.ndarray  # the factor on demand that events state


def names_by_date(events: pd.DataFrame | None, country: str | None, first: date, last: date) -> pd.DataFrame:
    """A row for each `date`, with its `events`, its `holidays` and both as `name`. Each is text, and may be empty."""
    dates = pd.date_range(first, last, unit="us")
    found: dict[str, dict[date, list[str]]] = {"events": defaultdict(list), "holidays": defaultdict(list)}
    for name, start, end, _ in _events(events):
        for night in pd.date_range(max(start, first), min(end, last)):
            found["events"][night.date()].append(name)
    for day, name in public_holidays(country, first.year, last.year):
        found["holidays"][day].append(name)
    found["name"] = {day: found["events"][day] + found["holidays"][day] for day in dates.date}
    texts = {kind: [", ".join(dict.fromkeys(names[day])) for day in dates.date] for kind, names in found.items()}
    return pd.DataFrame({"date": dates, **texts})


def calendar_on(as_of: date, first_day: int, events: pd.DataFrame | None, country: str | None) -> Calendar:
    """Easter and the year's end are always in it: the hotel's history decides whether they matter."""
    days = np.arange(first_day, 366 * YEARS_AHEAD)
    occasion, offset, length = np.full(len(days), -1), np.zeros(len(days), int), np.ones(len(days), int)
    event, uplift = np.zeros(len(days), bool), np.ones(len(days))
    numbers: dict[tuple[str, str], int] = {}

    def mark(key: tuple[str, str], first: int, last: int, where: np.ndarray | bool = True) -> None:
        within = (days >= first) & (days <= last) & where
        occasion[within] = numbers.setdefault(key, len(numbers))
        offset[within], length[within] = days[within] - first, last - first + 1

    years = range((as_of + timedelta(first_day)).year - 1, as_of.year + YEARS_AHEAD + 1)
    for name, start, end in _holiday_breaks(country, years):
        mark(("holiday", name), (start - as_of).days, (end - as_of).days)
    for year in years:
        for name, day, (before, after) in (
            ("Easter", easter(year), EASTER_DAYS),
            ("year's end", date(year, 12, 31), YEAR_END_DAYS),
        ):
            mark(("season", name), (day - as_of).days + before, (day - as_of).days + after)

    listed = [(_series(name), (a - as_of).days, (b - as_of).days, pct) for name, a, b, pct in _events(events)]
    listed.sort(key=lambda row: row[1] - row[2])  # a short event within a long one keeps its days
    for part in ("before", "during"):
        for name, first, last, pct in listed:
            since, until = (first - EARLY_ARRIVAL_DAYS, first - 1) if part == "before" else (first, last)
            # A coming event that states its demand, or has no past, leaves the day as it was: perhaps a holiday.
            learns = np.isnan(pct) and any(other == name and began < min(first, 0) for other, began, _, _ in listed)
            within = (days >= since) & (days <= until)
            mark((part, name), since, until, learns | (days < 0))
            event |= within
            uplift[within] *= 1 + np.nan_to_num(pct) / 100
    return Calendar(int(days[0]), occasion, offset, length, event, uplift)


def _events(events: pd.DataFrame | None) -> Iterator[tuple[str, date, date, float]]:
    for row in [] if events is None else events.to_dict("records"):
        yield row["name"], row["date_from"].date(), row["date_to"].date(), row["demand_pct"]


def _series(name: str) -> str:
    """Equal for "Marathon 2026" and "12th marathon"."""
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"\d+(st|nd|rd|th)\b", "", name_key(name)))) or name


def _holiday_breaks(country: str | None, years: range) -> Iterator[tuple[str, date, date]]:
    """Each holiday from its eve. One that keeps its weekday takes in the weekend next to it."""
    runs: dict[str, list[list[date]]] = defaultdict(list)
    for day, name in public_holidays(country, years[0], years[-1]):
        if runs[name] and (day - runs[name][-1][1]).days == 1:
            runs[name][-1][1] = day
        else:
            runs[name].append([day, day])
    for name, spans in runs.items():
        weekdays = {start.weekday() for start, _ in spans}
        weekday = weekdays.pop() if len(weekdays) == 1 else -1
        before, after = {0: 3, 1: 4}.get(weekday, 1), {3: 2, 4: 1}.get(weekday, 0)
        if len(spans) <= 2 * len(years):  # some calendars list every Sunday
            yield from ((name, start - timedelta(before), end + timedelta(after)) for start, end in spans)
