"""A small hotel whose export is known for any morning."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from engine import tables

DAY = date(2024, 6, 12)
RATES = {"Direct": 100, "Online agency": 97, "Wholesale": 80, "Corporate": 70}
PREMIUMS = {"Twin": 1.0, "Attic": 1.2, "Suite": 1.5}
CAPACITY = b"room_type,rooms\nTwin,12\nAttic,6\nSuite,3\n"
SETTINGS = b"setting,value\nname,Inn\nforecast_days,14\ncomplete_nights,2\n"


def _guests(count=1500):
    rng = np.random.default_rng(0)
    arrival = pd.Timestamp(DAY) + pd.to_timedelta(rng.integers(-170, 40, count), "D")
    lead = rng.integers(0, 30, count)
    rows = pd.DataFrame(
        {
            "id": [f"R{n}" for n in range(count)],
            "booked_on": arrival - pd.to_timedelta(lead, "D"),
            "arrival": arrival,
            "nights": rng.integers(1, 3, count),
            "segment": rng.choice(list(RATES), count),
            "room_type": rng.choice(list(PREMIUMS), count, p=[0.6, 0.3, 0.1]),
            "guest_name": "Ada Lovelace",
        }
    )
    noise = np.where(rows["segment"] == "Corporate", 1, rng.uniform(0.99, 1.01, count))
    rows["rate"] = (rows["segment"].map(RATES) * rows["room_type"].map(PREMIUMS) * noise).round(2)
    return rows.assign(cancelled_on=(arrival - pd.to_timedelta(lead // 2, "D")).where(rng.random(count) < 0.15))


GUESTS = _guests()


def day(later=0):
    return DAY + timedelta(later)


def export(later=0, ids=True):
    morning = pd.Timestamp(day(later))
    rows = GUESTS[GUESTS["booked_on"] < morning]
    rows = rows.assign(cancelled_on=rows["cancelled_on"].where(rows["cancelled_on"] < morning))
    return rows if ids else rows.drop(columns="id")


def csv(rows):
    return rows.to_csv(index=False).encode()


def files(rows):
    return {"reservations.csv": csv(rows), "capacity.csv": CAPACITY, "settings.csv": SETTINGS}


def hotel(rows=None, **more):
    given = {f"{name}.csv": text.encode() for name, text in more.items()}
    return tables.read_files(files(export() if rows is None else rows) | given)


def folder(path, rows):
    path.mkdir(exist_ok=True)
    for name, data in files(rows).items():
        (path / name).write_bytes(data)
    return path


def count(rows, first=DAY, nights=14):
    """Rooms by night, as the hotel's own system counts them in one export."""
    live = rows[rows["cancelled_on"].isna()]
    leaves = live["arrival"] + pd.to_timedelta(live["nights"], "D")
    return [
        int(((live["arrival"] <= night) & (leaves > night)).sum()) for night in pd.date_range(first, periods=nights)
    ]


def held(prop, morning, first=DAY, nights=14):
    """The same from the books, by the rule for versions."""
    rows, morning = prop.tables["reservations"], pd.Timestamp(morning)
    begun = rows[["booked_on", "changed_on"]].max(axis=1) < morning
    rows = rows[begun & ~(rows["cancelled_on"] < morning) & ~(rows["replaced_on"] < morning)]
    return count(rows.assign(cancelled_on=pd.NaT), first, nights)


def coming(rows):
    return rows.index[rows["cancelled_on"].isna() & (rows["arrival"] > pd.Timestamp(day(3)))]
