"""Back-test the forecast on a real resort's reservations: `python -m benchmarks.backtest`.

Each method sees only the export that could have been taken on the morning of the date, and predicts the rooms
occupied on each night 1 to 90 days later. Exits 1 if the error or the 80% ranges miss their marks.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.city_hotel import START, city_hotel
from engine.forecasting import forecast, read_reservations
from engine.forecasting.books import books_on
from engine.forecasting.demand.reference_rates import reference_rates
from engine.forecasting.reservations.rooms import whole_house

EXPORT = Path(__file__).resolve().parents[2] / "shared/data/bookings/resort.csv.gz"
# Every first of a month that has a whole year before it and 90 days after it in the file.
DATES = pd.date_range("2016-08-01", "2017-06-01", freq="MS")
DAYS_OUT = np.arange(1, 91)
BANDS = ((1, 7), (8, 30), (31, 60), (61, 90), (1, 90))
YEAR = pd.Timedelta(weeks=52)
OURS, LAST_YEAR, PICK_UP = "Rackrate", "same weekday last year", "on the books plus last year's pick-up"
DEMAND = "Rackrate's demand, capped"
MOST_ERROR = 11.5  # rooms a night: that of plain pick-up from comparable days


def export_on(rows: pd.DataFrame, day: pd.Timestamp) -> pd.DataFrame:
    made = rows[rows["booked_on"] < day]
    return made.assign(cancelled_on=made["cancelled_on"].where(made["cancelled_on"] < day))


def occupied(stays: pd.DataFrame, column: str = "rooms") -> pd.Series:
    """Rooms by night."""
    stays = stays.reset_index(drop=True)
    nights = stays.loc[stays.index.repeat(stays["nights"])]
    night = nights["arrival"] + pd.to_timedelta(nights.groupby(level=0).cumcount(), unit="D")
    return nights[column].groupby(night.to_numpy()).sum()


def standing(rows: pd.DataFrame, nights: pd.DatetimeIndex) -> np.ndarray:
    return occupied(rows[rows["cancelled_on"].isna()]).reindex(nights, fill_value=0).to_numpy()


def errors(rows: pd.DataFrame, dates: pd.DatetimeIndex, rooms: int | None = None) -> pd.DataFrame:
    """Each method's error by night. Without `rooms`, the house's size is taken as its fullest night so far."""
    parts = []
    for day in dates:
        known, nights = export_on(rows, day), day + pd.to_timedelta(DAYS_OUT, unit="D")
        house = rooms or standing(known, pd.date_range(known["arrival"].min(), day, inclusive="left")).max()
        ours = forecast(known, day.date(), whole_house(house), len(nights) + 1).nights.iloc[1:]
        last_year, actual = standing(known, nights - YEAR), standing(rows, nights)
        predicted = {
            OURS: ours["forecast"],
            DEMAND: ours["on_the_books"] - ours["cancellations"] + ours["to_come"],
            PICK_UP: standing(known, nights) + last_year - standing(export_on(known, day - YEAR), nights - YEAR),
            LAST_YEAR: last_year,
        }
        found = {method: np.minimum(np.asarray(each), house) - actual for method, each in predicted.items()}
        inside = ((ours["low"] <= actual) & (actual <= ours["high"])).to_numpy()
        parts.append(pd.DataFrame({"date": day.date(), "days_out": DAYS_OUT, "in range": inside, **found}))
    return pd.concat(parts, ignore_index=True)


def city_errors() -> pd.DataFrame:
    cases = {
        "230 rooms": (city_hotel(10), 230, range(400, 800, 67)),
        "230 rooms, bookings fall by 30%": (city_hotel(11, slump_from=560), 230, range(430, 800, 67)),
        "36 rooms": (city_hotel(12, 36), 36, range(400, 800, 67)),
        "100 rooms, under a year of history": (city_hotel(13, 100), 100, range(70, 330, 50)),
    }
    table = {}
    for name, (rows, rooms, days) in cases.items():
        found = errors(rows, START + pd.to_timedelta(days, unit="D"), rooms)
        table[name] = found[[OURS, PICK_UP, "in range"]].astype(float).abs().mean()
    return pd.DataFrame(table).T


def rate_errors(rows: pd.DataFrame, day: pd.Timestamp) -> pd.Series:
    """By week of arrival: the reference rates of the stays that were booked later, against what they paid."""
    books = books_on(export_on(rows, day), day.date())
    later = rows[(rows["booked_on"] >= day) & rows["cancelled_on"].isna() & (rows["rate"] > 0)]
    stays = later.assign(
        day=(later["arrival"] - day).dt.days,
        segment=books.segments.get_indexer(later["segment"]),
        room_type=books.room_types.get_indexer(later["room_type"]),
    ).query(f"day <= {DAYS_OUT[-1]} and segment >= 0 and room_type >= 0")
    expected, paid = (
        (rate * stays["nights"] * stays["rooms"]).groupby(stays["day"] // 7).sum()
        for rate in (reference_rates(books, (stays["day"] + stays["nights"]).max()).of(stays), stays["rate"])
    )
    return expected / paid - 1


def main() -> int:
    if not EXPORT.exists():
        sys.exit(f"The resort's reservations are not at {EXPORT}.")
    rows = read_reservations(EXPORT.name, EXPORT.read_bytes()).rows
    found, methods = errors(rows, DATES), [OURS, DEMAND, PICK_UP, LAST_YEAR]
    size = found[[*methods, "in range"]].astype(float).abs()
    table = pd.DataFrame({f"{a}-{b}": size[found["days_out"].between(a, b)].mean() for a, b in BANDS})
    table["bias"] = found[methods].mean()
    print("Mean absolute error in rooms a night, by days out", table.round(2).to_string(), sep="\n", end="\n\n")
    print("By date", size.groupby(found["date"]).mean().round(1).to_string(), sep="\n")
    rates = pd.concat(rate_errors(rows, day) for day in DATES)
    print(f"\nReference rates, by week: mean absolute error {rates.abs().mean():.1%}, bias {rates.mean():+.1%}")
    print("\nMade-up city hotels", city_errors().round(2).to_string(), sep="\n")
    overall = table["1-90"]
    return 0 if overall[OURS] < MOST_ERROR and 0.7 <= overall["in range"] <= 0.9 else 1


if __name__ == "__main__":
    sys.exit(main())
