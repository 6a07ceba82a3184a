"""Write the synthetic hotel and rental-car demos: `python data/generate.py [FOLDER]`. The output is seeded."""

import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

Tables = dict[str, pd.DataFrame]

FIRST_DAY = pd.Timestamp("2027-01-04")  # a Monday, so that day % 7 is the weekday
DAYS = 365
LONGEST_STAY = 7
ROOMS = {"Standard": 90, "Deluxe": 48, "Suite": 12}
BASE_RATES = {"Standard": 139, "Deluxe": 179, "Suite": 289}
EVENTS = ((17, 2, 1.5), (71, 2, 1.55), (113, 3, 1.7), (193, 2, 1.8), (267, 3, 1.45), (327, 2, 1.7))  # day, days, lift
REPAIRS = (("Standard", 24, 10, 6), ("Deluxe", 3, 4, 2), ("Deluxe", 175, 14, 8), ("Suite", 8, 5, 1))  # day, days, rooms


@dataclass(frozen=True)
class Segment:
    arrivals: tuple[float, ...]  # by weekday, from Monday
    stays: tuple[float, ...]  # share by nights, from 1
    room_mix: tuple[float, ...]
    rate_factor: float
    lead_days: float  # how far ahead it typically books
    seasonality: float  # 1 follows the seasons fully; 0 also means a fixed rate


SEGMENTS = {
    "Business": Segment((19, 22, 15, 6, 3, 2, 4), (0.55, 0.3, 0.15), (0.5, 0.41, 0.09), 1.08, 9, 0.6),
    "Corporate": Segment((11, 11, 8, 4, 1, 0.5, 4), (0.45, 0.3, 0.17, 0.08), (0.8, 0.2), 0.85, 12, 0),
    "Direct": Segment((7, 6, 7, 10, 25, 18, 4), (0.36, 0.36, 0.16, 0.08, 0.04), (0.5, 0.37, 0.13), 1, 28, 1),
    "Online agency": Segment((9, 8, 9, 11, 26, 21, 5), (0.45, 0.33, 0.15, 0.07), (0.66, 0.29, 0.05), 1, 22, 1.1),
    "Package": Segment((2, 1, 1, 2.5, 4, 2, 2), (0, 0.3, 0.35, 0.2, 0, 0, 0.15), (0.65, 0.35), 0.9, 55, 1.4),
}
SEGMENT_ROWS = [
    ("Business", None, None, 0.75, 85, 130, 24, 0),
    ("Corporate", None, None, 0, None, None, 24, 0),
    ("Direct", None, None, 1.3, 75, 140, 24, 0),
    ("Direct", 0, 13, 1.0, 75, 140, 24, 0),
    ("Online agency", None, None, 1.6, 75, 140, 24, 15),
    ("Online agency", 0, 13, 1.2, 75, 140, 24, 15),
    ("Online agency", 14, 59, 1.4, 75, 140, 24, 15),
    ("Package", None, None, 2.0, 75, 130, 32, 0),
]


def hotel() -> Tables:
    stays = _stays(np.random.default_rng(7))
    to_come = stays.assign(demand=(stays["total"] * (1 - stays["booked_share"])).round(2))
    forecast = to_come[(to_come["day"] >= 0) & (to_come["demand"] > 0)]
    forecast = forecast.assign(arrival=FIRST_DAY + pd.to_timedelta(forecast["day"], unit="D"))
    columns = ["arrival", "nights", "segment", "room_type", "demand", "rate"]
    narrowing = ["segment", "days_left_from", "days_left_to"]
    terms = ["elasticity", "floor_pct", "ceiling_pct", "cost", "commission_pct"]
    return {
        "forecast": forecast[columns].sort_values(columns[:3], kind="stable"),
        "capacity": _capacity(stays),
        "segments": pd.DataFrame(SEGMENT_ROWS, columns=narrowing + terms),
        "rooms": pd.DataFrame({"room_type": list(ROOMS), "upgrade_to": ["Deluxe", "Suite", None]}),
        "settings": _settings(
            name="Demo hotel", currency="EUR", round_to=1, complete_nights=7, rule_conflicts="widen", roll_dates="yes"
        ),
    }


def _stays(random: np.random.Generator) -> pd.DataFrame:
    """All demand, booked or still to come. It starts a week early, for the guests in house on the first day."""
    day = np.arange(-LONGEST_STAY, DAYS)
    # Two high seasons a year and no holidays: the demo's dates move, and this is believable from any start.
    season = 0.19 * np.cos(4 * np.pi * (day - 42) / 364) + 0.05 * np.cos(2 * np.pi * (day - 110) / 364)
    event = np.ones(len(day))
    for first, days, lift in EVENTS:
        event[(day >= first) & (day < first + days)] = lift
    mood = random.lognormal(0, 0.05, len(day))
    usual_rate = (1 + 0.6 * season) * np.where(np.isin(day % 7, (4, 5)), 1.06, 1) * event**0.3

    parts = []
    for name, segment in SEGMENTS.items():
        arrivals = np.take(segment.arrivals, day % 7) * (1 + segment.seasonality * season) * event * mood
        booked_share = np.where(day < 0, 1, 0.8 * np.exp(-((day.clip(0) / (1.6 * segment.lead_days)) ** 0.8)))
        rooms = zip(ROOMS, segment.room_mix, strict=False)
        for (nights, stay_share), (room_type, room_share) in product(enumerate(segment.stays, 1), rooms):
            nightly = pd.Series(usual_rate if segment.seasonality else np.ones(len(day)))
            over_stay = nightly[::-1].rolling(nights, min_periods=1).mean()[::-1]
            part = {
                "day": day,
                "nights": nights,
                "segment": name,
                "room_type": room_type,
                "total": 1.5 * arrivals * stay_share * room_share * random.lognormal(0, 0.1, len(day)),
                "booked_share": booked_share,
                "rate": (BASE_RATES[room_type] * segment.rate_factor * over_stay).round(),
            }
            parts.append(pd.DataFrame(part))
    return pd.concat(parts, ignore_index=True)


def _capacity(stays: pd.DataFrame) -> pd.DataFrame:
    nights = stays.loc[stays.index.repeat(stays["nights"])]
    nights = nights.assign(day=nights["day"] + nights.groupby(level=0).cumcount())
    booked = (nights["total"] * nights["booked_share"]).groupby([nights["day"], nights["room_type"]]).sum()
    table = pd.DataFrame(product(range(DAYS + LONGEST_STAY - 1), ROOMS), columns=["day", "room_type"])
    table["rooms"] = table["room_type"].map(ROOMS)
    table["out_of_order"] = 0
    for room_type, first, days, rooms in REPAIRS:
        table.loc[(table["room_type"] == room_type) & table["day"].between(first, first + days - 1), "out_of_order"] = (
            rooms
        )
    wanted = booked.reindex(pd.MultiIndex.from_frame(table[["day", "room_type"]]), fill_value=0).to_numpy()
    table["booked"] = np.minimum(wanted, 0.9 * (table["rooms"] - table["out_of_order"])).round()
    table["date"] = FIRST_DAY + pd.to_timedelta(table["day"], unit="D")
    return table[["date", "room_type", "rooms", "booked", "out_of_order"]]


CARS = {  # fleet, daily rate, elasticity, cost per day
    "Economy": (62, 39, 1.5, 7),
    "Compact": (52, 47, 1.4, 8),
    "Full-size": (34, 62, 1.25, 10),
    "SUV": (20, 84, 1.1, 13),
}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
PICK_UPS = (0.54, 0.44, 0.34, 0.42, 0.72, 0.4, 0.22)  # per car in the fleet
RENTAL_DAYS = {1: 0.3, 2: 0.32, 3: 0.26, 5: 0.12}
SWITCHING = 0.2  # the cross elasticity of the smaller of two neighbouring classes


def rental_cars() -> Tables:
    """A typical week at one station. Rentals that run past Sunday use the cars of the week's first days."""
    random = np.random.default_rng(11)
    products, usage, cross_effects = [], [], []
    for day, (length, share) in product(range(7), RENTAL_DAYS.items()):
        smaller = None
        for car, (fleet, daily, elasticity, cost) in CARS.items():
            name = f"{car}, {WEEKDAYS[day]}, {length} day{'s' * (length > 1)}"
            demand = round(fleet * PICK_UPS[day] * share * random.lognormal(0, 0.1), 2)
            rate = round(daily * length**0.93)
            products.append((name, demand, rate, elasticity, round(0.7 * rate), round(1.5 * rate), cost * length))
            usage += [(name, f"{car}, {WEEKDAYS[(day + later) % 7]}", 1) for later in range(length)]
            if smaller:
                # Equal slopes both ways, well below each class's own slope, keep revenue concave.
                other, other_demand, other_rate = smaller
                slope = SWITCHING * demand / other_rate
                cross_effects += [(name, other, SWITCHING), (other, name, round(slope * rate / other_demand, 3))]
            smaller = name, demand, rate
    fleet_by_day = [(f"{car}, {weekday}", terms[0]) for car, terms in CARS.items() for weekday in WEEKDAYS]
    return {
        "products": pd.DataFrame(
            products, columns=["product", "demand", "rate", "elasticity", "floor", "ceiling", "cost"]
        ),
        "resources": pd.DataFrame(fleet_by_day, columns=["resource", "capacity"]),
        "usage": pd.DataFrame(usage, columns=["product", "resource", "units"]),
        "cross_effects": pd.DataFrame(cross_effects, columns=["product", "other_product", "cross_elasticity"]),
        "settings": _settings(name="Demo rental cars", currency="EUR", round_to=1),
    }


def _settings(**values: object) -> pd.DataFrame:
    return pd.DataFrame(values.items(), columns=["setting", "value"])


def main(folder: Path) -> None:
    for demo, tables in {"hotel": hotel(), "rental-cars": rental_cars()}.items():
        (folder / demo).mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            table.to_csv(folder / demo / f"{name}.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
