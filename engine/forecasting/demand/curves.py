"""What each arrival day has booked so far, beside what it usually would have."""

from dataclasses import dataclass

import numpy as np

from ..books import GROUP_ROOMS, sum_at
from .comparables import History
from .pickup import LONGEST_LEAD, past_demand

MOST_ROOMS = GROUP_ROOMS - 1  # a block is one decision, and counts as this many rooms at most
PADDING_ROOMS = 0.05


@dataclass(frozen=True, eq=False)
class Curves:
    """Arrival days, past and coming, by leads. `made` and `usual` are 0 on mornings still to come or sold out."""

    days: np.ndarray
    made: np.ndarray  # rooms booked that came, or are expected to
    usual: np.ndarray
    to_come: np.ndarray  # for coming days only: the usual rooms on the mornings still to come

    @property
    def booking_day(self) -> np.ndarray:
        return self.days[:, None] - np.arange(LONGEST_LEAD + 1)


def booking_curves(history: History, chance: np.ndarray, full: np.ndarray) -> Curves:
    books = history.books
    rows, past_days = books.rows, books.past_days
    days = past_days[0] + np.arange(len(full))
    rooms = rows["demand"] * (MOST_ROOMS / rows["block_rooms"]).clip(upper=1) * (1 - chance) * (rows["rate"] > 0)
    made = sum_at(full.shape, (rows["day"] - days[0], rows["lead"].clip(upper=LONGEST_LEAD)), rooms)

    past = past_demand(history, rooms[books.paid_stays.index], full).sum(axis=0)
    held = past[:, ::-1].cumsum(axis=1).T
    usually_held = history.comparables(days).expect(lambda weights: held @ weights.T, PADDING_ROOMS)
    usual = np.diff(usually_held, axis=0, prepend=0)[::-1].T

    over = days[:, None] - np.arange(LONGEST_LEAD + 1) <= past_days[-1]
    # An export may stop at some arrival date, and the empty days beyond it are no slump.
    counted = over & ~full & (days <= rows["day"].max())[:, None]
    # Nor is an event that is over a boom.
    counted[: len(past_days)] &= ~books.calendar.event[past_days - books.calendar.first, None]
    made, so_far = made * counted, usual * counted

    # What an event's `demand_pct` accounts for is added later, so it is no surplus here.
    found, expected = made.sum(axis=1), so_far.sum(axis=1).clip(0)
    stated = expected * (books.calendar.uplift[days - books.calendar.first] - 1)
    explained = (found - expected).clip(np.minimum(stated, 0), np.maximum(stated, 0))
    made -= so_far * (explained / np.maximum(expected, PADDING_ROOMS))[:, None]
    return Curves(days, made, so_far, (usual * ~over).clip(0)[days >= 0])
