"""What is on the books, against yesterday, last week and last year. Pure functions of the reservations' rows."""

from .accuracy import errors_by_days_out, past_forecasts
from .curves import booking_curve
from .measures import Measure, in_measure, in_total
from .reports import COLUMNS, Yesterday, by_date, by_month, by_segment, pace_table, yesterday

__all__ = [
    "COLUMNS",
    "Measure",
    "Yesterday",
    "booking_curve",
    "by_date",
    "by_month",
    "by_segment",
    "errors_by_days_out",
    "in_measure",
    "in_total",
    "pace_table",
    "past_forecasts",
    "yesterday",
]
