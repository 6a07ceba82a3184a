"""The rooms on the books, and how many of them will cancel or not show."""

import numpy as np
import pandas as pd

from ..books import GROUP_ROOMS, Books, by_night, ratio, sum_at
from .comparables import YEAR

LONGEST_LEAD = 365
PADDING_BOOKINGS = 20  # a class with fewer bookings than this to go by leans mostly on the wider one
LEAD_BANDS = (8, 31, 91, 181)  # a booking that has stood for months is safer than a new one for the same date


def cancel_chance(books: Books) -> np.ndarray:
    """For each row, the chance that it will not come: 1 if it is cancelled, and 0 if it has arrived.

    It is the share of like room nights, on the books as far ahead, that never came. Like means of the same segment,
    then also a group or not, then also booked about as early.
    """
    rows, past = books.rows, books.past
    room_nights = past["rooms"] * past["nights"] * 0.5 ** ((books.past_days[-1] - past["day"]) / YEAR)
    segment = rows["segment"].to_numpy()
    group = 2 * segment + (rows["block_rooms"].to_numpy() >= GROUP_ROOMS)
    band = (len(LEAD_BANDS) + 1) * group + np.searchsorted(LEAD_BANDS, rows["lead"], "right")
    left, chance = rows["day"].clip(0, LONGEST_LEAD).to_numpy(), np.zeros(len(rows))
    for padding, kind in ((0, 0 * segment), *((PADDING_BOOKINGS, kind) for kind in (segment, group, band))):
        own, kinds = kind[past.index], kind.max() + 1
        everything, lost = (
            _held(past, own, kinds, amounts)[kind, left]
            for amounts in (room_nights, room_nights * past["notice"].notna())
        )
        # A block is one decision, however many rooms it holds.
        size = ratio(*(np.bincount(own, each, kinds) for each in (room_nights, past["rooms"] / past["block_rooms"])))
        chance = ratio(lost + padding * size[kind] * chance, everything + padding * size[kind], chance)
    return np.where(rows["notice"].notna(), 1, np.where(rows["day"] < 0, 0, chance.clip(0, 1)))


def on_the_books(books: Books, chance: np.ndarray, nights: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Nights by room types: the rooms on the books, those expected to cancel, and the variance of that number."""
    booked = books.on_the_books
    held = by_night(booked[["day", "nights", "rooms", "room_type", "block_rooms"]].assign(chance=chance[booked.index]))
    shape, places = (nights, len(books.room_types)), (held["night"], held["room_type"])
    lost = held["rooms"] * held["chance"]
    variance = lost * (1 - held["chance"]) * held["block_rooms"]
    return sum_at(shape, places, held["rooms"]), sum_at(shape, places, lost), sum_at(shape, places, variance)


def _held(past: pd.DataFrame, kind: np.ndarray, kinds: int, amounts: pd.Series) -> np.ndarray:
    """Kinds by days left. A reservation is on the books on the mornings with `notice` <= days left < `lead`."""
    shape = (kinds, LONGEST_LEAD + 1)
    joins = sum_at(shape, (kind, past["notice"].fillna(0)), amounts)
    return (joins - sum_at(shape, (kind, past["lead"]), amounts)).cumsum(axis=1).round(6)
