"""From a reservations export to a hotel's forecast and rooms on the books. The method is in docs/forecast.md."""

from ..tables.reservations.columns import COLUMN_PREFIX, is_reservations
from ..tables.reservations.reader import (
    Reservations,
    export_settings,
    find_columns,
    read_reservations,
    with_answers,
)
from .build import DAYS, MOST_DAYS, Forecast, forecast
from .calendars import names_by_date
from .pace import (
    Measure,
    booking_curve,
    by_date,
    by_month,
    by_segment,
    errors_by_days_out,
    in_measure,
    in_total,
    past_forecasts,
)
from .refresh import with_new_forecast
from .reservations.hotel import with_forecast
from .reservations.rooms import WHOLE_HOUSE, counts_of, is_whole_house, room_counts
from .starting_values import illustrative

__all__ = [
    "COLUMN_PREFIX",
    "DAYS",
    "MOST_DAYS",
    "WHOLE_HOUSE",
    "Forecast",
    "Measure",
    "Reservations",
    "booking_curve",
    "by_date",
    "by_month",
    "by_segment",
    "counts_of",
    "errors_by_days_out",
    "export_settings",
    "find_columns",
    "forecast",
    "illustrative",
    "in_measure",
    "in_total",
    "is_reservations",
    "is_whole_house",
    "names_by_date",
    "past_forecasts",
    "read_reservations",
    "room_counts",
    "with_answers",
    "with_forecast",
    "with_new_forecast",
]
