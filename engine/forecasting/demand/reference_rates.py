"""Reference rates, from what comparable past stays paid."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..books import Books, by_night, ratio, sum_at
from .comparables import history_of

OUTLIER_FACTOR = 10  # a rate further than this from the median for its week and segment counts as this far
PADDING_NIGHTS = 1.0  # room nights per comparable night below which a segment leans on the whole house
TREND_PADDING_NIGHTS = 50
PADDING_STAYS = 5
FITTING_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class ReferenceRates:
    level: np.ndarray  # segments by coming nights
    type_factor: np.ndarray

    def of(self, stays: pd.DataFrame) -> np.ndarray:
        """Each stay's rate per night: its segment's level over its nights, times its room type's factor."""
        first, last = stays["day"].to_numpy(), (stays["day"] + stays["nights"]).to_numpy()
        running = np.pad(self.level.cumsum(axis=1), ((0, 0), (1, 0)))
        over_stay = (running[stays["segment"], last] - running[stays["segment"], first]) / (last - first)
        return over_stay * self.type_factor[stays["room_type"]]


def reference_rates(books: Books, nights: int) -> ReferenceRates:
    sold = _nights_sold(books)
    shape = (len(books.segments), len(books.past_days), len(books.room_types))
    places = (sold["segment"], sold["night"] - books.past_days[0], sold["room_type"])
    rooms, revenue = sum_at(shape, places, sold["rooms"]), sum_at(shape, places, sold["rooms"] * sold["rate"])
    segment_factor, type_factor = _factors(rooms, revenue)

    rooms, revenue = rooms @ type_factor, revenue.sum(axis=2)
    history = history_of(books, revenue.sum(axis=0), segment_factor @ rooms)
    trend = history.trend(revenue, TREND_PADDING_NIGHTS * revenue.sum() / rooms.sum(), rooms)
    revenue = revenue * trend
    house_revenue, house_rooms = revenue.sum(axis=0), segment_factor @ rooms

    # Late bookers pay more than early ones in some seasons and less in others, and only late ones are still to come.
    def booked_as_late(amounts: pd.Series) -> np.ndarray:
        ahead = sold["night"] - sold["day"] + sold["lead"]
        sums = sum_at((*shape[:2], nights), (*places[:2], ahead), amounts)
        return sums.cumsum(axis=2, out=sums)

    late_revenue = booked_as_late(sold["rooms"] * sold["rate"])
    late_revenue *= trend[:, :, None]
    late_rooms = booked_as_late(sold["rooms"] * type_factor[sold["room_type"]])

    def mean_rate(weights: np.ndarray) -> np.ndarray:
        like = np.ascontiguousarray(weights.T)
        house = ratio(house_revenue @ like, house_rooms @ like, house_revenue.sum() / house_rooms.sum())
        level = (revenue @ like + PADDING_NIGHTS * np.outer(segment_factor, house)) / (rooms @ like + PADDING_NIGHTS)
        paid, sold_late = (np.einsum("spd,pd->sd", late, like) for late in (late_revenue, late_rooms))
        return (paid + PADDING_NIGHTS * level) / (sold_late + PADDING_NIGHTS)

    return ReferenceRates(history.comparables(np.arange(nights)).expect(mean_rate), type_factor)


def _nights_sold(books: Books) -> pd.DataFrame:
    """A row for each night sold. An export has one rate for a stay: dear weekdays get their larger share of it."""
    stays = books.paid_stays
    usual = stays.groupby([stays["day"] // 7, "segment"])["reference"].transform("median")
    rate = stays["reference"].clip(usual / OUTLIER_FACTOR, usual * OUTLIER_FACTOR)
    stays = stays[["day", "nights", "lead", "rooms", "segment", "room_type"]].assign(rate=rate)
    nights = stays["nights"].to_numpy()[:, None]
    shares = (nights + 6 - (np.arange(7) - stays["day"].to_numpy()[:, None]) % 7) // 7 / nights
    weekdays = _weekday_factors(stays, shares, len(books.segments))
    sold = by_night(stays.assign(rate=rate / (shares * weekdays[stays["segment"]]).sum(axis=1)))
    return sold.assign(rate=sold["rate"] * weekdays[sold["segment"], sold["night"] % 7])


def _weekday_factors(stays: pd.DataFrame, shares: np.ndarray, segments: int) -> np.ndarray:
    """Segments by weekdays, from a ridge regression of each stay's rate on the `shares` of its nights."""
    alike = [stays["day"] // 14, stays["segment"], stays["room_type"]]
    values = pd.DataFrame(np.column_stack([shares, np.log(stays["rate"].clip(0.01))]), stays.index)
    centred = (values - values.groupby(alike).transform("mean")).to_numpy()
    factors = np.ones((segments, 7))
    for segment in range(segments):
        own = centred[stays["segment"] == segment]
        moments = own.T @ own
        factors[segment] = np.exp(np.linalg.solve(moments[:7, :7] + PADDING_STAYS * np.eye(7), moments[:7, 7]))
    return factors


def _factors(rooms: np.ndarray, revenue: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit rate = night x segment x room type, so that a type sold mostly in high season is not taken to be dear."""
    segment, room_type = np.ones(rooms.shape[0]), np.ones(rooms.shape[2])
    for _ in range(FITTING_ROUNDS):
        night = ratio(revenue.sum(axis=(0, 2)), np.einsum("snt,s,t->n", rooms, segment, room_type))
        segment = ratio(revenue.sum(axis=(1, 2)), np.einsum("snt,n,t->s", rooms, night, room_type), 1)
        room_type = ratio(revenue.sum(axis=(0, 1)), np.einsum("snt,s,n->t", rooms, segment, night), 1)
    return segment, room_type
