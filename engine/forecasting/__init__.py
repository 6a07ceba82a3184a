"""From a reservations export to a hotel's forecast and rooms on the books. The method is in docs/forecast.md."""

from ..tables.reservations.columns import COLUMN_PREFIX, is_reservations
from ..tables.reservations.reader import (
    Reservations,
    read_reservations,
)
from .basis import DAYS
from .build import Forecast, forecast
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
from .reservations.hotel import with_forecast
from .reservations.rooms import WHOLE_HOUSE, counts_of, room_counts
from .starting_values import illustrative

__all__ = [
    "COLUMN_PREFIX",
    "DAYS",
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
    "forecast",
    "illustrative",
    "in_measure",
    "in_total",
    "is_reservations",
    "names_by_date",
    "past_forecasts",
    "read_reservations",
    "room_counts",
    "with_forecast",
]
