"""Pace by date, month and segment.

Each report has these columns, in room nights. Last year's are missing where the history does not reach, and its
final figure also where that night is still to come.

    rooms                                   revenue                     ADR
    on_the_books                            revenue_on_the_books        adr
    pickup_1, pickup_7 (net change)         revenue_pickup_1, _7
    last_year (as many days out)            last_year_revenue           last_year_adr
    last_year_final                         last_year_final_revenue     last_year_final_adr

For a night that is over, what is on the books is its result.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from .ledger import LAST_YEAR, Ledger, ledger_of

COLUMNS = (
    "date",
    "on_the_books",
    "revenue_on_the_books",
    "pickup_1",
    "pickup_7",
    "last_year",
    "last_year_final",
    "expected_cancellations",
    "forecast",
)
FIGURES = (
    ("on_the_books", "revenue_on_the_books"),
    ("pickup_1", "revenue_pickup_1"),
    ("pickup_7", "revenue_pickup_7"),
    ("last_year", "last_year_revenue"),
    ("last_year_final", "last_year_final_revenue"),
)
ADRS = {"adr": FIGURES[0], "last_year_adr": FIGURES[3], "last_year_final_adr": FIGURES[4]}


@dataclass(frozen=True)
class Yesterday:
    """Last night's result, and what yesterday did to the books, in room nights."""

    rooms: float
    revenue: float
    adr: float  # NaN for an empty house
    last_year_rooms: float  # NaN where the history does not reach
    last_year_revenue: float
    new: float
    cancelled: float
    changed: float  # the net effect of stays that were altered, or that left the export
    new_revenue: float
    cancelled_revenue: float
    changed_revenue: float

    @property
    def pickup(self) -> float:
        return self.new - self.cancelled + self.changed

    @property
    def revenue_pickup(self) -> float:
        return self.new_revenue - self.cancelled_revenue + self.changed_revenue


def by_date(
    rows: pd.DataFrame, as_of: date, first: date, last: date, outlook: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each `date` from `first` to `last`, which may be past.

    `outlook` is `Forecast.nights`. It adds `expected_cancellations`, `forecast`, `low` and `high`.
    """
    dates = pd.date_range(first, last, unit="us")
    figures = _figures(ledger_of(rows, as_of), _nights(as_of, first, last))
    table = _frame("date", dates, figures.sum(axis=2))
    if outlook is None:
        return table
    ahead = outlook.set_index("date").reindex(dates).reset_index(drop=True)
    over = dates < pd.Timestamp(as_of)
    expected = {name: ahead[name].mask(over, table["on_the_books"]) for name in ("forecast", "low", "high")}
    return table.assign(expected_cancellations=ahead["cancellations"].mask(over, 0), **expected)


def pace_table(rows: pd.DataFrame, as_of: date, outlook: pd.DataFrame) -> pd.DataFrame:
    """The contents of pace.csv, for the nights of `outlook`, which is `Forecast.nights`."""
    return by_date(rows, as_of, as_of, outlook["date"].max().date(), outlook)[list(COLUMNS)]


def by_segment(rows: pd.DataFrame, as_of: date, first: date, last: date) -> pd.DataFrame:
    """A row for each `segment`, over the nights from `first` to `last`, the largest first."""
    ledger = ledger_of(rows, as_of)
    table = _frame("segment", ledger.segments, _figures(ledger, _nights(as_of, first, last)).sum(axis=3))
    return table.sort_values("on_the_books", ascending=False, kind="stable", ignore_index=True)


def by_month(rows: pd.DataFrame, as_of: date, months: int = 12, outlook: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each whole `month` (its first day), from that of `as_of`, with the nights already gone.

    Last year is the same calendar month, seen from the same calendar date, so that it matches the hotel's accounts.
    `outlook` adds `expected_cancellations` and `forecast`, which are missing for a month that it does not cover.
    """
    ledger, year = ledger_of(rows, as_of), pd.DateOffset(years=1)
    starts = pd.date_range(as_of.replace(day=1), periods=months + 1, freq="MS", unit="us")
    now, before = (((days - pd.Timestamp(as_of)).days).to_numpy() for days in (starts, starts - year))
    then = (pd.Timestamp(as_of) - year - pd.Timestamp(as_of)).days
    parts = (
        np.add.reduceat(figures.sum(axis=2), edges[:-1] - edges[0], axis=2)
        for figures, edges in (
            (_this_year(ledger, np.arange(now[0], now[-1])), now),
            (_last_year(ledger, np.arange(before[0], before[-1]), then), before),
        )
    )
    table = _frame("month", starts[:-1], np.concatenate(list(parts)))
    if outlook is None:
        return table
    nights = by_date(rows, as_of, starts[0].date(), starts[-1].date(), outlook).iloc[:-1]
    names = ("expected_cancellations", "forecast")
    return table.assign(**{name: np.add.reduceat(nights[name].to_numpy(), now[:-1] - now[0]) for name in names})


def yesterday(rows: pd.DataFrame, as_of: date) -> Yesterday:
    ledger = ledger_of(rows, as_of)
    result, *_, last_year = _figures(ledger, np.array([-1])).sum(axis=(2, 3)).tolist()
    nights = (ledger.departure - np.maximum(ledger.arrival, -1)).clip(0)
    amounts = np.stack([ledger.rooms, ledger.revenue]) * nights
    before, now = ledger.held(-1), ledger.held(0)
    current = (ledger.since < 0) & (ledger.replaced >= 0)
    new = amounts @ (current & (ledger.booked == -1))
    cancelled = amounts @ (current & (ledger.cancelled == -1))
    changed = (amounts @ now - amounts @ before - new + cancelled).round(6) + 0.0
    adr = result[1] / result[0] if result[0] else np.nan
    return Yesterday(result[0], result[1], adr, *last_year, *np.transpose([new, cancelled, changed]).ravel().tolist())


def _nights(as_of: date, first: date, last: date) -> np.ndarray:
    return np.arange((first - as_of).days, (last - as_of).days + 1)


def _figures(ledger: Ledger, nights: np.ndarray) -> np.ndarray:
    """`FIGURES` by rooms and revenue, by segments, by nights."""
    return np.concatenate([_this_year(ledger, nights), _last_year(ledger, nights - LAST_YEAR, -LAST_YEAR)])


def _this_year(ledger: Ledger, nights: np.ndarray) -> np.ndarray:
    now = ledger.count(0, nights)
    return np.stack([now, now - ledger.count(-1, nights), now - ledger.count(-7, nights)])


def _last_year(ledger: Ledger, nights: np.ndarray, morning: int) -> np.ndarray:
    reached = nights >= ledger.first_night()
    then = np.where(reached, ledger.count(morning, nights), np.nan)
    return np.stack([then, np.where(reached & (nights < 0), ledger.count(0, nights), np.nan)])


def _frame(key: str, labels: pd.Index, figures: np.ndarray) -> pd.DataFrame:
    columns = dict(zip(np.ravel(FIGURES).tolist(), figures.reshape(2 * len(FIGURES), len(labels)), strict=True))
    table = pd.DataFrame({key: labels, **columns})
    adrs = {name: table[revenue] / table[rooms].where(table[rooms] > 0) for name, (rooms, revenue) in ADRS.items()}
    return table.assign(**adrs)
