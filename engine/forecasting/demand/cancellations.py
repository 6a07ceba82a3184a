"""The rooms on the books, and how many of them will cancel or not show."""

import numpy as np
import pandas as pd

from ..books import Books, by_night, ratio, sum_at

LONGEST_LEAD = 365
PADDING_ROOMS = 20  # a segment with fewer rooms than this to go by leans mostly on the whole house


def on_the_books(books: Books, nights: int) -> tuple[np.ndarray, np.ndarray]:
    """Nights by room types: the rooms on the books, and those of them that are expected to cancel."""
    booked = books.on_the_books
    chance = cancel_chance(books)[booked["segment"], booked["day"].clip(0, LONGEST_LEAD)]
    held = by_night(booked.assign(lost=booked["rooms"] * np.where(booked["day"] < 0, 0, chance)))
    shape, places = (nights, len(books.room_types)), (held["night"], held["room_type"])
    return sum_at(shape, places, held["rooms"]), sum_at(shape, places, held["lost"])


def cancel_chance(books: Books) -> np.ndarray:
    """Segments by days left: of the room nights that were on the books that far ahead, the share that never came."""
    past = books.past
    room_nights, cancelled = past["rooms"] * past["nights"], past["notice"].notna()
    shape = (len(books.segments), LONGEST_LEAD + 1)

    def held(amounts: pd.Series) -> np.ndarray:
        # A reservation is on the books on the mornings with `notice` <= days left < `lead`.
        joins = sum_at(shape, (past["segment"], past["notice"].fillna(0)), amounts)
        return (joins - sum_at(shape, (past["segment"], past["lead"]), amounts)).cumsum(axis=1)

    everything, lost = held(room_nights), held(room_nights * cancelled)
    hotel_chance = ratio(lost.sum(axis=0), everything.sum(axis=0))
    return ((lost + PADDING_ROOMS * hotel_chance) / (everything + PADDING_ROOMS)).clip(0, 1)
