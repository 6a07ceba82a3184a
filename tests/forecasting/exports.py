"""Small reservation exports whose right forecast can be worked out by hand."""

from datetime import date

import pandas as pd

from engine.forecasting import forecast, read_reservations
from engine.forecasting.reservations.rooms import whole_house

TODAY = date(2021, 3, 1)  # a Monday
RESORT_ROOMS = {"A": 75, "C": 13, "D": 53, "E": 33, "F": 13, "G": 9, "H": 4}


def day(offset):
    return pd.Timestamp(TODAY) + pd.to_timedelta(offset, unit="D")


def bookings(arrivals, lead, nights=1, rooms=1, rate=100.0, notice=None, **more):
    """The same booking for each arrival, given as days from TODAY. With `notice`, it cancels that far ahead."""
    arrival = day(list(arrivals))
    cancelled = pd.NaT if notice is None else arrival - pd.Timedelta(days=notice)
    return pd.DataFrame(
        {
            "Booked": arrival - pd.Timedelta(days=lead),
            "Arrival": arrival,
            "Nights": nights,
            "Rooms": rooms,
            "Rate": rate,
            "Status": "Confirmed" if notice is None else "Cancelled",
            "Cancel date": cancelled,
            **more,
        }
    )


def steady_hotel(days=500):
    """Each day, 2 rooms book on the day, 3 book 10 days ahead and 5 book 40 days ahead. All stay one night."""
    parts = [bookings(range(-days, lead), lead, rooms=rooms) for lead, rooms in ((0, 2), (10, 3), (40, 5))]
    return pd.concat(parts, ignore_index=True)


def csv(*parts, **options):
    return pd.concat(parts).to_csv(index=False, **options).encode()


def forecast_of(*parts, rooms=1000, days=60):
    counts = whole_house(rooms) if isinstance(rooms, int) else rooms
    return forecast(read_reservations("export.csv", csv(*parts)).rows, TODAY, counts, days)


def rows_of(*parts):
    """The reader's rows for these bookings, without the trip through a file."""
    given = pd.concat(parts, ignore_index=True).rename(columns={"Booked": "booked_on", "Cancel date": "cancelled_on"})
    given = given.rename(columns=str.lower).astype({"cancelled_on": "datetime64[us]"})
    return given.assign(undated=False, room_type="Room", segment=given.get("segment", "All"))
