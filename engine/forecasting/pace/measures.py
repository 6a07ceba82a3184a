"""A pace report in one measure, and in total."""

from typing import Literal

import pandas as pd

from .reports import ADRS, FIGURES

Measure = Literal["rooms", "revenue", "adr"]
NAMES = [rooms for rooms, _ in FIGURES]
SOURCES = {
    "rooms": {name: name for name in (*NAMES, "expected_cancellations", "forecast", "low", "high")},
    "revenue": {revenue: rooms for rooms, revenue in FIGURES},
    "adr": {adr: rooms for adr, (rooms, _) in ADRS.items()},
}


def in_measure(report: pd.DataFrame, measure: Measure) -> pd.DataFrame:
    """The report's key and one measure, under the names that rooms have. `ahead` is of the same time last year."""
    sources = {name: shown for name, shown in SOURCES[measure].items() if name in report}
    table = report[[report.columns[0], *sources]].rename(columns=sources)
    table.insert(list(table).index("last_year") + 1, "ahead", table["on_the_books"] - table["last_year"])
    return table


def in_total(report: pd.DataFrame) -> pd.DataFrame:
    """One row for all. A figure that is missing from any row is missing, and ranges do not add up."""
    sums = report.iloc[:, 1:].drop(columns=["low", "high"], errors="ignore").sum(skipna=False).to_frame().T
    adrs = {name: sums[revenue] / sums[rooms].where(sums[rooms] > 0) for name, (rooms, revenue) in ADRS.items()}
    return pd.DataFrame({report.columns[0]: ["Total"]}).join(sums.assign(**adrs))
