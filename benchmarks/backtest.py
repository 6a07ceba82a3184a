"""Back-test the forecast on a real resort's reservations: `python -m benchmarks.backtest`.

Each method sees only the export that could have been taken on the morning of the date, and predicts the rooms
occupied on each night 1 to 90 days later. Exits 1 unless Rackrate beats one benchmark and matches the other.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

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


def predictions(known: pd.DataFrame, day: pd.Timestamp, nights: pd.DatetimeIndex) -> tuple[dict, float]:
    """Each method's rooms by night, and the house's size, taken as its fullest night so far."""
    house = standing(known, pd.date_range(known["arrival"].min(), day, inclusive="left")).max()
    tables = forecast(known, day.date(), whole_house(house)).property.tables
    books = tables["capacity"].set_index("date").loc[nights]
    to_come = occupied(tables["forecast"], "demand").reindex(nights, fill_value=0)
    last_year = standing(known, nights - YEAR)
    picked_up = last_year - standing(export_on(known, day - YEAR), nights - YEAR)
    return {
        OURS: (books["booked"] - books["overbook"] + to_come).to_numpy(),
        LAST_YEAR: last_year,
        PICK_UP: standing(known, nights) + picked_up,
    }, house


def errors(rows: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for day in DATES:
        nights = day + pd.to_timedelta(DAYS_OUT, unit="D")
        predicted, house = predictions(export_on(rows, day), day, nights)
        actual = standing(rows, nights)
        for method, rooms in predicted.items():
            error = {"error": np.minimum(rooms, house) - actual, "uncapped": rooms - actual}
            parts.append(pd.DataFrame({"date": day.date(), "method": method, "days_out": DAYS_OUT, **error}))
    return pd.concat(parts, ignore_index=True)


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
        for rate in (reference_rates(books, stays), stays["rate"])
    )
    return expected / paid - 1


def main() -> int:
    if not EXPORT.exists():
        sys.exit(f"The resort's reservations are not at {EXPORT}.")
    rows = read_reservations(EXPORT.name, EXPORT.read_bytes()).rows
    found = errors(rows)
    size, method = found["error"].abs(), found["method"]
    table = pd.DataFrame({f"{a}-{b}": size[found["days_out"].between(a, b)].groupby(method).mean() for a, b in BANDS})
    table["bias"] = found["error"].groupby(method).mean()
    table["uncapped"] = found["uncapped"].abs().groupby(method).mean()
    print("Mean absolute error in rooms a night, by days out", table.round(1).to_string(), sep="\n", end="\n\n")
    print("By date", size.groupby([found["date"], method]).mean().unstack().round(1).to_string(), sep="\n")
    rates = pd.concat(rate_errors(rows, day) for day in DATES)
    print(f"\nReference rates, by week: mean absolute error {rates.abs().mean():.1%}, bias {rates.mean():+.1%}")
    overall = table["1-90"]
    return 0 if overall[OURS] < overall[LAST_YEAR] and overall[OURS] <= overall[PICK_UP] else 1


if __name__ == "__main__":
    sys.exit(main())
