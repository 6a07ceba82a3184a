"""Which nights are tested up, and which down, in each booking week.

It is a switchback in tiles of two runs of nights by two booking weeks. One coin decides a tile: the runs go opposite
ways, and swap in the second week. So a date's luck and a week's luck each fall on both sides. Runs are long because a
stay pays the mean of its nights, and would average short ones away.
"""

import hashlib
from datetime import date, timedelta

import numpy as np
import pandas as pd

MONDAY = date(2001, 1, 1)  # weeks start on Mondays, because few stays run on from a Sunday night
RUN_WEEKS = 2
TESTED_DAYS = 182  # later nights book too slowly to be worth a change each week


def week_of(day: date) -> int:
    return (day - MONDAY).days // 7


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())


def signs(seed: str, day: date, nights: pd.DatetimeIndex) -> np.ndarray:
    """1, -1 or 0 for each night, for bookings in the week of `day`."""
    pair, second = divmod(week_of(day), 2)
    weeks = (nights - pd.Timestamp(MONDAY)).days.to_numpy() // 7
    # Tiles are counted from the pair's first week, so that the two busiest runs always face each other.
    tile, half = np.divmod((weeks - 2 * pair) // RUN_WEEKS, 2)
    tiles, position = np.unique(tile, return_inverse=True)
    coins = np.array([hashlib.sha256(f"{seed} {pair} {each}".encode()).digest()[0] % 2 for each in tiles], int)
    return np.where(weeks - 2 * pair < TESTED_DAYS // 7, 1 - 2 * ((coins[position] + half + second) % 2), 0)
