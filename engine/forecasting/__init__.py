"""From a reservations export to a hotel's forecast and rooms on the books. The method is in docs/forecast.md."""

from .build import Forecast, forecast
from .reservations.reading import Reservations, read_reservations

__all__ = ["Forecast", "Reservations", "forecast", "read_reservations"]
