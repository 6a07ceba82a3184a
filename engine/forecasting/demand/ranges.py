"""Each night's expected rooms, with the spread of what is still to come and an 80% range."""

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, ndtr

from ..books import Books, by_night, ratio, sum_at
from .pickup import FULL_SHARE, LONGEST_LEAD

DEVIATIONS = 1.2816  # on each side of a normal's mean, for 80%
CANCELLATION_SPREAD = 0.2  # of the expected cancellations: their rate is itself an estimate, and it drifts
HALVINGS, TINY = 32, 1e-9


def to_come(books: Books, stays: pd.DataFrame, spread: np.ndarray, nights: int) -> tuple[np.ndarray, np.ndarray]:
    """By night: the mean and the variance of the rooms still to be booked. `spread` is each arrival day's level's.

    Bookings come by chance, a block at a time: the variance is the mean times the size of the usual room's block.
    """
    past = books.paid_stays
    shape, places = (len(books.segments), LONGEST_LEAD + 1), (past["segment"], past["lead"].clip(upper=LONGEST_LEAD))
    sizes, rooms = (sum_at(shape, places, past["rooms"] * each).cumsum(axis=1) for each in (past["block_rooms"], 1))
    size = ratio(sizes, rooms, 1)[stays["segment"], stays["day"].clip(upper=LONGEST_LEAD)]
    coming = by_night(stays[["day", "nights", "demand"]].assign(size=size, spread=spread[stays["day"]]))
    mean, chance, level = (
        sum_at((nights,), (coming["night"],), coming["demand"] * each) for each in (1, coming["size"], coming["spread"])
    )
    return mean, chance + level**2


def level_spread(nights: pd.DataFrame) -> pd.Series:
    """The part of `to_come_sd` that is more than single bookings' chance, as a share of `to_come`."""
    return (nights["to_come_sd"] ** 2 - nights["to_come"]).clip(0) ** 0.5 / nights["to_come"].clip(1)


def with_ranges(nights: pd.DataFrame, sold: np.ndarray, sellable: float) -> pd.DataFrame:
    """Adds the rooms occupied: their median `forecast`, `low` and `high`. `sold` is that of each past night.

    They are the lesser of two normal variables: the rooms wanted, and the level at which the house sells out. That
    is a little under its size, because stays do not fit together exactly and some cancel too late to be resold.
    """
    kept = (nights["on_the_books"] - nights["cancellations"]).to_numpy()
    wanted = kept + nights["to_come"].to_numpy()
    spread = np.hypot(nights["to_come_sd"], nights["cancellations_sd"]).to_numpy() + TINY
    least = (kept - DEVIATIONS * nights["cancellations_sd"].to_numpy()).clip(0)
    most = np.maximum(nights["rooms"].to_numpy(), kept)
    # The two ends of what counts as full stand in for a hotel that has seldom been.
    full = np.append(sold[sold >= FULL_SHARE * sellable], [FULL_SHARE * sellable, sellable])
    level, scatter = np.median(full), max(full.std(), 1)

    def chance_above(rooms: np.ndarray) -> np.ndarray:
        room_left = log_ndtr((level - rooms) / scatter) - log_ndtr((level - least) / scatter)
        return ndtr((wanted - rooms) / spread) * np.exp(room_left.clip(max=0))

    below, above = np.zeros((3, len(nights))), np.tile(most, (3, 1))
    for _ in range(HALVINGS):
        middle = (below + above) / 2
        higher = chance_above(middle) > np.array([[0.9], [0.5], [0.1]])
        below, above = np.where(higher, middle, below), np.where(higher, above, middle)
    low, forecast, high = below.round(4)
    forecast = np.maximum(forecast, kept)
    low, high = np.maximum(low, np.minimum(least, FULL_SHARE * sellable)).round(), high.round()
    return nights.assign(forecast=forecast, low=np.minimum(low, forecast), high=np.maximum(high, forecast))
