"""Spread each arrival day's pick-up over room types and stay lengths."""

import numpy as np
import pandas as pd

from ..books import Books, ratio, sum_at
from . import comparables

LONGEST_STAY = 28  # longer stays count as this long, with their room nights kept
MIX_SEASON_DAYS = 30  # a mix has many cells to fill, so it draws on more days than a total does
PADDING_ROOMS = 0.05  # of the segment's all-year mix, per comparable day
LEAST_DEMAND = 0.1  # bookings: a stay length with fewer is pooled with its neighbour
LEAST_ROOM_NIGHTS = 0.05  # likewise for a room type


def spread(books: Books, pickup: np.ndarray) -> pd.DataFrame:
    """Rows of `day`, `nights`, `segment`, `room_type` and `demand`, with the room nights of the pick-up."""
    stays, days = books.paid_stays, pickup.shape[1]
    lengths = np.arange(1, LONGEST_STAY + 1)
    counted = stays["nights"].clip(upper=LONGEST_STAY)
    by_length = _mix(books, days, counted - 1, stays["rooms"] * stays["nights"] / counted, LONGEST_STAY)
    by_type = _mix(books, days, stays["room_type"], stays["rooms"], len(books.room_types))

    room_nights = pickup[:, :, None] * by_length * lengths
    total = room_nights.sum(axis=2, keepdims=True)
    kept = by_type * ((by_type * total >= LEAST_ROOM_NIGHTS) | _largest(by_type))
    cells = ratio(kept, kept.sum(axis=2, keepdims=True))[:, :, :, None] * room_nights[:, :, None, :]

    demand = pool_lengths(cells.reshape(-1, LONGEST_STAY)).reshape(cells.shape)
    segment, day, room_type, length = places = np.nonzero(demand)
    columns = {"day": day, "nights": length + 1, "segment": segment, "room_type": room_type, "demand": demand[places]}
    return pd.DataFrame(columns).sort_values(list(columns)[:4], ignore_index=True)


def pool_lengths(room_nights: np.ndarray) -> np.ndarray:
    """Bookings by stay length, from room nights by stay length. Rare lengths join the nearest one that is kept."""
    position = np.arange(room_nights.shape[1])
    kept = (room_nights / (position + 1) >= LEAST_DEMAND) | _largest(room_nights)
    far = 2 * len(position)
    shorter = np.maximum.accumulate(np.where(kept, position, -far), axis=1)
    longer = np.minimum.accumulate(np.where(kept, position, far)[:, ::-1], axis=1)[:, ::-1]
    nearest = np.where(position - shorter <= longer - position, shorter, longer)
    pooled = np.zeros(room_nights.shape)
    np.add.at(pooled, (np.arange(len(pooled))[:, None], nearest), room_nights)
    return pooled / (position + 1)


def _mix(books: Books, days: int, choice: pd.Series, amounts: pd.Series, choices: int) -> np.ndarray:
    """Segments by days by choices: `amounts` per room, on comparable days and among bookings made as late."""
    stays, segments = books.paid_stays, len(books.segments)
    like = comparables.weights(np.arange(days), books.past_days, MIX_SEASON_DAYS)
    segment, position, lead, rooms = (stays[name].to_numpy() for name in ("segment", "position", "lead", "rooms"))
    cell, amount = segment * choices + choice.to_numpy(), amounts.to_numpy()
    on_weekday = [np.flatnonzero(stays["day"] % 7 == weekday) for weekday in range(7)]

    all_year = sum_at((segments, choices), (segment, choice), amounts)
    all_year = ratio(all_year, np.bincount(segment, rooms, segments)[:, None])
    mix = np.empty((segments, days, choices))
    for day in range(days):
        rows = on_weekday[day % 7]
        weight = like[day, position[rows]] * (lead[rows] <= day)
        found = np.bincount(cell[rows], weight * amount[rows], segments * choices).reshape(segments, choices)
        among = np.bincount(segment[rows], weight * rooms[rows], segments)[:, None]
        mix[:, day] = (found + PADDING_ROOMS * all_year) / (among + PADDING_ROOMS)
    return mix


def _largest(values: np.ndarray) -> np.ndarray:
    return np.arange(values.shape[-1]) == values.argmax(axis=-1)[..., None]
