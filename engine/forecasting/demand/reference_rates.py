"""Reference rates, from what comparable past stays paid."""

import numpy as np
import pandas as pd

from ..books import Books, by_night, ratio, sum_at
from . import comparables

OUTLIER_FACTOR = 10  # a rate further than this from the median for its week and segment counts as this far
PADDING_NIGHTS = 1.0  # room nights per comparable night below which a segment leans on the whole house
TREND_PADDING_NIGHTS = 50
FITTING_ROUNDS = 10


def reference_rates(books: Books, stays: pd.DataFrame) -> np.ndarray:
    """Each stay's rate per night: its segment's level over its nights, times its room type's factor."""
    sold = _nights_sold(books)
    shape = (len(books.segments), len(books.past_days), len(books.room_types))
    places = (sold["segment"], sold["night"] - books.past_days[0], sold["room_type"])
    rooms, revenue = sum_at(shape, places, sold["rooms"]), sum_at(shape, places, sold["rooms"] * sold["rate"])
    segment_factor, type_factor = _factors(rooms, revenue)

    rooms, revenue = rooms @ type_factor, revenue.sum(axis=2)
    trend = comparables.trend(revenue, books.past_days, TREND_PADDING_NIGHTS * revenue.sum() / rooms.sum(), rooms)
    revenue = revenue * trend
    first, last = stays["day"].to_numpy(), (stays["day"] + stays["nights"]).to_numpy()
    like = comparables.weights(np.arange(last.max()), books.past_days).T
    house_revenue, house_rooms = revenue.sum(axis=0), segment_factor @ rooms
    hotel_rate = ratio(house_revenue @ like, house_rooms @ like, house_revenue.sum() / house_rooms.sum())
    level = (revenue @ like + PADDING_NIGHTS * np.outer(segment_factor, hotel_rate)) / (rooms @ like + PADDING_NIGHTS)

    # Late bookers pay more than early ones in some seasons and less in others, and only late ones are still to come.
    def booked_as_late(amounts: pd.Series) -> np.ndarray:
        ahead = sold["night"] - sold["day"] + sold["lead"]
        return sum_at((*shape[:2], last.max()), (*places[:2], ahead), amounts).cumsum(axis=2)

    late_revenue = np.einsum("spd,sp,pd->sd", booked_as_late(sold["rooms"] * sold["rate"]), trend, like)
    late_rooms = np.einsum("spd,pd->sd", booked_as_late(sold["rooms"] * type_factor[sold["room_type"]]), like)
    level = (late_revenue + PADDING_NIGHTS * level) / (late_rooms + PADDING_NIGHTS)

    running = np.pad(level.cumsum(axis=1), ((0, 0), (1, 0)))
    over_stay = (running[stays["segment"], last] - running[stays["segment"], first]) / (last - first)
    return over_stay * type_factor[stays["room_type"]]


def _nights_sold(books: Books) -> pd.DataFrame:
    stays = books.paid_stays
    usual = stays.groupby([stays["day"] // 7, "segment"])["rate"].transform("median")
    return by_night(stays.assign(rate=stays["rate"].clip(usual / OUTLIER_FACTOR, usual * OUTLIER_FACTOR)))


def _factors(rooms: np.ndarray, revenue: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit rate = night x segment x room type, so that a type sold mostly in high season is not taken to be dear."""
    segment, room_type = np.ones(rooms.shape[0]), np.ones(rooms.shape[2])
    for _ in range(FITTING_ROUNDS):
        night = ratio(revenue.sum(axis=(0, 2)), np.einsum("snt,s,t->n", rooms, segment, room_type))
        segment = ratio(revenue.sum(axis=(1, 2)), np.einsum("snt,n,t->s", rooms, night, room_type), 1)
        room_type = ratio(revenue.sum(axis=(0, 1)), np.einsum("snt,s,n->t", rooms, segment, night), 1)
    return segment, room_type
