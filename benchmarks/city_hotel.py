"""A made-up city hotel's reservations, so that the forecast is not judged on one resort alone."""

import numpy as np
import pandas as pd

START = pd.Timestamp("2025-01-06")  # a Monday
DAYS = 900


def city_hotel(seed: int, rooms: int = 230, slump_from: int = DAYS) -> pd.DataFrame:
    """Short stays, about 40% cancelled, and group blocks that cancel together. The house turns guests away when full.

    Each date, each season and each booking month has luck of its own. Bookings made from `slump_from` fall by 30%.
    """
    random = np.random.default_rng(seed)
    day = np.arange(DAYS)

    def luck(spread: float, days: int) -> np.ndarray:
        return np.exp(spread * np.convolve(random.normal(size=DAYS + days - 1), np.full(days, days**-0.5), "valid"))

    season = (1 - 0.3 * np.cos(2 * np.pi * day / 365.25)) * 1.08 ** (day / 365)
    level = rooms * season * np.array([1, 0.9, 0.9, 1.1, 1.25, 1.05, 0.8])[day % 7] * luck(0.15, 4) * luck(0.08, 45)
    market = luck(0.1, 30)
    parts = []
    # Bookings a day for each room, mean lead, rooms in a booking, share cancelled, rate.
    for name, asks, lead, size, cancels, rate in (
        ("Online", 0.26, 70, 1, 0.36, 120),
        ("Direct", 0.05, 40, 1, 0.17, 125),
        ("Corporate", 0.04, 12, 1, 0.15, 90),
        ("Groups", 0.006, 150, 22, 0.65, 85),
    ):
        arrival = np.repeat(day, random.poisson(1.5 * asks * level))
        ahead = random.gamma(0.8 if size == 1 else 2, lead / (0.8 if size == 1 else 2), len(arrival)).astype(int)
        booked = arrival - ahead
        lost = random.random(len(arrival)) < cancels * 1.4 * (1 - np.exp(-(ahead + 3) / 25))
        stays = pd.DataFrame(
            {
                "booked": booked,
                "day": arrival,
                "nights": 1 + random.poisson(1.7, len(arrival)),
                "rooms": random.geometric(1 / size, len(arrival)),
                "rate": (rate * season[arrival] ** 0.7 * random.lognormal(0, 0.15, len(arrival))).round(2),
                "segment": name,
                "cancelled": np.where(lost, booked + (random.beta(0.7, 1, len(arrival)) * (ahead + 1)) // 1, np.nan),
            }
        )
        wanted = market[booked.clip(0)] * np.where(booked >= slump_from, 0.7, 1) / 1.5
        parts.append(stays[random.random(len(stays)) < wanted])
    asked = pd.concat(parts).sort_values("booked", kind="stable", ignore_index=True)

    # The hotel overbooks by exactly what will cancel.
    held, taken = np.zeros(DAYS + 30), []
    for first, nights, size, cancelled in asked[["day", "nights", "rooms", "cancelled"]].itertuples(index=False):
        taken.append(held[first : first + nights].max() + size <= rooms)
        if taken[-1] and np.isnan(cancelled):
            held[first : first + nights] += size
    rows = asked[taken]
    rows = rows.loc[rows.index.repeat(rows["rooms"])].reset_index(drop=True)
    dates = {"booked_on": "booked", "arrival": "day", "cancelled_on": "cancelled"}
    return rows[["nights", "rate", "segment"]].assign(
        rooms=1,
        room_type="Room",
        undated=False,
        **{name: START + pd.to_timedelta(rows[column], unit="D") for name, column in dates.items()},
    )
