"""Write the synthetic seaside hotel: `python data/generate_seaside.py [FOLDER]`. The output is seeded."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

AS_OF = pd.Timestamp("2027-05-03")  # a Monday, and day 0, so that day % 7 is the weekday
PAST, AHEAD = 735, 330
ROOMS = {"Classic": 46, "Sea view": 30, "Suite": 8}
PREMIUMS, ROOM_MIX = np.array([1, 1.25, 1.9]), np.array([0.56, 0.36, 0.08])
CONTRACT_RATES = np.array([96, 119, 179])
LEISURE, BUSINESS = (0.8, 0.7, 0.8, 1.1, 1.7, 1.2, 0.7), (2, 1.9, 1.5, 0.8, 0.2, 0.1, 0.5)
# Arrivals a day, by weekday, share by nights from 1, mean lead, share that cancels, share of the public rate.
SEGMENTS = {
    "Direct": (8.6, LEISURE, (22, 32, 22, 11, 6, 2, 5), 34, 0.09, 1),
    "Online agency": (13.2, LEISURE, (30, 33, 20, 9, 4, 1, 3), 30, 0.22, 1),
    "Tour operator": (1.7, (0.6, 0.6, 0.6, 1, 1, 2.2, 1), (0, 0, 20, 20, 10, 0, 50), 75, 0.08, 0.8),
    "Corporate": (3.6, BUSINESS, (50, 32, 18), 9, 0.07, 0),
}
GROUP_SHARE = 0.88  # of the public rate
EVENTS = {"Regatta": (24, 3, 1.7), "Jazz festival": (73, 4, 1.5)}  # first day this year, nights, lift


def season(day: np.ndarray) -> np.ndarray:
    return np.cos(2 * np.pi * (day - 95) / 364)


def lift(day: np.ndarray) -> np.ndarray:
    factor = np.ones(len(day))
    for first, nights, by in EVENTS.values():
        factor[(day - first) % 364 < nights] = by
    return factor


def public_rate(day: np.ndarray) -> np.ndarray:
    return 122 * (1 + 0.2 * season(day)) * np.where(np.isin(day % 7, (4, 5)), 1.14, 1) * lift(day) ** 0.4


def requests(rng: np.random.Generator) -> pd.DataFrame:
    """Everybody who asks for a room, in the order of asking."""
    days = np.arange(-PAST, AHEAD)
    luck = np.exp(0.07 * np.convolve(rng.normal(size=len(days)), np.ones(4), "same")) * (1 + 0.04 * days / 364)
    parts = []
    for name, (arrivals, weekdays, stays, lead, cancels, share) in SEGMENTS.items():
        leisure = (1 + 0.33 * season(days)) * lift(days) if share else 1
        day = np.repeat(days, rng.poisson(arrivals * np.take(weekdays, days % 7) * leisure * luck))
        nights = 1 + rng.choice(len(stays), len(day), p=np.divide(stays, sum(stays)))
        ahead = rng.gamma(1.2, lead / 1.2, len(day)).astype(int).clip(0, 300)
        columns = {"day": day, "nights": nights, "booked": day - ahead, "rooms": 1, "cancels": cancels, "share": share}
        parts.append(pd.DataFrame({**columns, "segment": name, "kind": rng.choice(3, len(day), p=ROOM_MIX)}))
    day = rng.choice(days, len(days) // 12)
    booked = day - rng.integers(30, 180, len(day))
    # One comes in on each of the last days, so that any morning of the demo has news.
    day, booked = np.append(day, [46, 39, 60, 32, 53, 88, 81]), np.append(booked, np.arange(-7, 0))
    sizes = {"nights": rng.integers(2, 4, len(day)), "rooms": rng.integers(9, 19, len(day))}
    terms = {"cancels": np.where(booked < -7, 0.15, 0), "share": GROUP_SHARE, "segment": "Groups", "kind": 0}
    parts.append(pd.DataFrame({"day": day, "booked": booked, **sizes, **terms}))
    rows = pd.concat(parts).query("booked < 0").sample(frac=1, random_state=rng)
    rows = rows.sort_values("booked", kind="stable", ignore_index=True)
    when = rows["booked"] + (rng.random(len(rows)) * (rows["day"] - rows["booked"] + 1)).astype(int)
    return rows.assign(cancelled=when.where((rng.random(len(rows)) < rows["cancels"]) & (when < 0)))


def reservations(rng: np.random.Generator) -> pd.DataFrame:
    """The hotel takes what fits, and asks a little more for nights that are filling."""
    rows, counts = requests(rng), list(ROOMS.values())
    usual = public_rate(np.arange(-PAST, AHEAD + 7))
    held, rates, leaving = np.zeros((len(usual), len(ROOMS))), np.full(len(rows), np.nan), []
    today = None
    for row in rows.itertuples():
        if row.booked != today:
            today = row.booked
            for _, place, rooms in (stay for stay in leaving if stay[0] < today):
                held[place] -= rooms
            leaving = [stay for stay in leaving if stay[0] >= today]
        nights = slice(row.day + PAST, row.day + PAST + row.nights)
        if held[nights, row.kind].max() + row.rooms > counts[row.kind]:
            continue
        asked = usual[nights] * np.where(held[nights].sum(axis=1) > 0.75 * sum(counts), 1.1, 1) * PREMIUMS[row.kind]
        rates[row.Index] = round(asked.mean() * row.share) if row.share else CONTRACT_RATES[row.kind]
        held[nights, row.kind] += row.rooms
        if not np.isnan(row.cancelled):
            leaving.append((row.cancelled, (nights, row.kind), row.rooms))
    rows = rows.assign(rate=rates).dropna(subset="rate")
    return pd.DataFrame(
        {
            "id": 100_001 + np.arange(len(rows)),
            "booked_on": on(rows["booked"]),
            "arrival": on(rows["day"]),
            **rows[["nights", "rooms", "rate", "segment"]],
            "room_type": np.take(list(ROOMS), rows["kind"]),
            "cancelled_on": on(rows["cancelled"]),
        }
    )


def on(day: pd.Series | np.ndarray | int) -> pd.Series:
    return AS_OF + pd.to_timedelta(day, "D")


def competitors(rng: np.random.Generator) -> pd.DataFrame:
    day = np.arange(-7, 120)
    levels = {"Cliff House": 1.18, "Marina Inn": 0.97, "Old Town Rooms": 0.82}
    rates = {
        name: (level * public_rate(day) * rng.lognormal(0, 0.04, len(day))).round() for name, level in levels.items()
    }
    return pd.DataFrame({"date": on(day), **rates}).melt("date", var_name="competitor", value_name="rate")


def seaside() -> dict[str, pd.DataFrame]:
    rng = np.random.default_rng(14)
    events = [
        (name, on(first - 364 * years), on(first - 364 * years + nights - 1))
        for years in (2, 1, 0)
        for name, (first, nights, _) in EVENTS.items()
    ]
    settings = {
        "name": "Demo seaside hotel",
        "currency": "EUR",
        "as_of": AS_OF.date(),
        "roll_dates": "yes",
        "country": "PT",
        "lowest_rate": 69,
        "highest_rate": 490,
    }
    segments = {"segment": [*SEGMENTS, "Groups"], "cost": 22, "commission_pct": [0, 16, 0, 0, 0]}
    return {
        "reservations.csv.gz": reservations(rng),
        "capacity.csv": pd.DataFrame(ROOMS.items(), columns=["room_type", "rooms"]),
        "segments.csv": pd.DataFrame({**segments, "elasticity": [1.1, 1.45, 1.5, 0, 1.3]}),
        "events.csv": pd.DataFrame(events, columns=["name", "date_from", "date_to"]),
        "competitors.csv": competitors(rng),
        "settings.csv": pd.DataFrame(settings.items(), columns=["setting", "value"]),
    }


def main(folder: Path) -> None:
    (folder / "seaside").mkdir(parents=True, exist_ok=True)
    for name, table in seaside().items():
        packing = {"method": "gzip", "mtime": 0} if name.endswith(".gz") else None
        table.to_csv(
            folder / "seaside" / name, index=False, float_format="%g", lineterminator="\n", compression=packing
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
