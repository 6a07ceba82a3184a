"""Spread each arrival day's pick-up over room types and stay lengths."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ..books import Books, ratio

LONGEST_STAY = 28  # longer stays count as this long, with their room nights kept
PADDING_ROOMS = 0.05  # of the segment's all-year mix, per comparable day
LEAST_DEMAND = 0.1  # bookings: a stay length with fewer is pooled with its neighbour
LEAST_ROOM_NIGHTS = 0.05  # likewise for a room type


def spread(books: Books, like: np.ndarray, to_come: np.ndarray, in_all: np.ndarray) -> pd.DataFrame:
    """Rows of `day`, `nights`, `segment`, `room_type` and `demand`, with the room nights of the pick-up `to_come`.

    The types and lengths that are listed follow a day's demand `in_all`, which does not shrink as the day draws
    near. So the same stays are listed from one morning to the next.
    """
    stays, lengths = books.paid_stays, np.arange(1, LONGEST_STAY + 1)
    counted = stays["nights"].clip(upper=LONGEST_STAY)
    by_length, all_lengths = _mix(books, like, counted - 1, stays["demand"] * stays["nights"] / counted, LONGEST_STAY)
    by_type, all_types = _mix(books, like, stays["room_type"], stays["demand"], len(books.room_types))

    usual, room_nights = in_all[:, :, None] * all_lengths * lengths, to_come[:, :, None] * by_length * lengths
    kept = by_type * ((all_types * usual.sum(axis=2, keepdims=True) >= LEAST_ROOM_NIGHTS) | _largest(all_types))
    segment, day, room_type = cells = np.nonzero(kept * room_nights.any(axis=2, keepdims=True))
    share = kept[cells] / kept.sum(axis=2)[segment, day]
    demand = pool_lengths(share[:, None] * room_nights[segment, day], all_types[cells][:, None] * usual[segment, day])

    cell, length = np.nonzero(demand)
    keys = {"day": day[cell], "nights": length + 1, "segment": segment[cell], "room_type": room_type[cell]}
    return pd.DataFrame(keys | {"demand": demand[cell, length]}).sort_values(list(keys), ignore_index=True)


def pool_lengths(room_nights: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Bookings by stay length, from room nights by stay length. Lengths that are rare in `usual` join the nearest."""
    position = np.arange(room_nights.shape[1])
    kept = (usual / (position + 1) >= LEAST_DEMAND) | _largest(usual)
    far = 2 * len(position)
    shorter = np.maximum.accumulate(np.where(kept, position, -far), axis=1)
    longer = np.minimum.accumulate(np.where(kept, position, far)[:, ::-1], axis=1)[:, ::-1]
    nearest = np.where(position - shorter <= longer - position, shorter, longer)
    cell = nearest + len(position) * np.arange(len(nearest))[:, None]
    return np.bincount(cell.ravel(), room_nights.ravel(), cell.size).reshape(cell.shape) / (position + 1)


def _mix(
    books: Books, like: np.ndarray, choice: pd.Series, amounts: pd.Series, choices: int
) -> tuple[np.ndarray, np.ndarray]:
    """Segments by days by choices: `amounts` per room on comparable days, among bookings made as late and among all."""
    stays, segments, days = books.paid_stays, len(books.segments), len(like)
    order = np.argsort(stays["lead"].to_numpy(), kind="stable")
    segment, position, lead, rooms = (
        stays[name].to_numpy()[order] for name in ("segment", "position", "lead", "demand")
    )
    chosen, amount = choice.to_numpy()[order], amounts.to_numpy(float)[order]

    # The last choice holds the rooms. Each day admits the bookings with one more day of lead.
    sums, late = np.zeros((like.shape[1], segments, choices + 1)), np.empty((days, segments, choices + 1))
    places = (position * segments + segment)[:, None] * (choices + 1) + np.c_[chosen, np.full(len(chosen), choices)]
    added, by_past_day = np.c_[amount, rooms], sums.reshape(len(sums), -1)
    for day, (first, last) in enumerate(pairwise([0, *np.searchsorted(lead, np.arange(days), "right"), len(lead)])):
        np.add.at(sums.reshape(-1), places[first:last].ravel(), added[first:last].ravel())
        if day < days:
            used = like[day].nonzero()[0]
            late[day].flat = like[day, used] @ by_past_day[used]
    all_year = ratio(sums.sum(axis=0), sums.sum(axis=0)[:, -1:])

    def shares(found: np.ndarray) -> np.ndarray:
        padded = (found + PADDING_ROOMS * all_year).transpose(1, 0, 2)
        return ratio(padded[:, :, :-1], padded[:, :, -1:])

    return shares(late), shares(np.tensordot(like, sums, 1))


def _largest(values: np.ndarray) -> np.ndarray:
    return np.arange(values.shape[-1]) == values.argmax(axis=-1)[..., None]
