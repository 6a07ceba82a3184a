"""Bookings still to come, net of cancellations, from what comparable days picked up."""

import numpy as np
import pandas as pd

from ..books import Books, by_night, ratio, sum_at
from .comparables import Comparables, History

FULL_SHARE = 0.95  # with this share of its rooms on the books, a night is taken to be turning guests away
PLATEAU_WIDTH, PLATEAU_NIGHTS_SHARE = 0.03, 0.1  # this near its peak on this share of nights, a house is at its limit
LEAST_PLATEAU = 0.8  # of the rooms counted
OPEN_SEASON_DAYS = 30  # days that were still open are scarce in high season, so look further for them
TREND_LEAD_DAYS = 90
TREND_PADDING_ROOMS = 50
PADDING_ROOMS = 0.01  # a day, so that a segment with next to no bookings has no season of its own
LONGEST_LEAD = 365  # earlier bookings count as this early


def pickup(history: History, like: Comparables, full: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Segments by arrival days: the rooms that will still be booked and will come, and those in all."""
    so_far = past_demand(history, history.books.paid_stays["demand"], full)
    so_far.cumsum(axis=2, out=so_far)
    # The arrival that is d days away can still pick up bookings with a lead of d days or less.
    days = len(like.trust)
    left = so_far[:, :, :days] if days <= LONGEST_LEAD else so_far.take(np.arange(days), axis=2, mode="clip")
    return (
        like.expect(lambda weights: np.einsum("pd,spd->sd", weights.T.copy(), left), PADDING_ROOMS),
        like.expect(lambda weights: so_far[:, :, -1] @ weights.T, PADDING_ROOMS),
    )


def past_demand(history: History, rooms: pd.Series, full: np.ndarray) -> np.ndarray:
    """Segments by past days by leads: the paid stays' `rooms`, with what full nights hid, brought up to date."""
    books, stays = history.books, history.books.paid_stays
    shape = (len(books.segments), len(books.past_days), LONGEST_LEAD + 1)
    wanted = sum_at(shape, (stays["segment"], stays["position"], stays["lead"].clip(upper=LONGEST_LEAD)), rooms)
    _add_hidden(history, wanted, full)
    wanted *= history.trend(wanted[:, :, : TREND_LEAD_DAYS + 1].sum(axis=2), TREND_PADDING_ROOMS)[:, :, None]
    return wanted


def rooms_sold(books: Books) -> np.ndarray:
    """On each past night."""
    nights = by_night(books.past.loc[books.past["notice"].isna(), ["day", "nights", "rooms"]])
    return sum_at((len(books.past_days),), (nights["night"] - books.past_days[0],), nights["rooms"])


def house_size(sold: np.ndarray, rooms: float) -> float:
    """The rooms that the hotel really sells: its count, or a little less if sales often stop just short of that."""
    peak = float(np.quantile(sold, 0.99, method="higher"))
    at_limit = np.mean(sold >= (1 - PLATEAU_WIDTH) * peak) >= PLATEAU_NIGHTS_SHARE
    return peak if at_limit and LEAST_PLATEAU * rooms <= peak < FULL_SHARE * rooms else rooms


def full_nights(books: Books, chance: np.ndarray, days: int, rooms: float) -> np.ndarray:
    """Nights from the first past one, by days ahead: whether the house was full that morning.

    It goes by the guests who then came, or who are expected to.
    """
    rows = books.rows[["day", "nights", "lead"]].assign(rooms=books.rows["rooms"] * (1 - chance))
    nights, first = by_night(rows[chance < 1]), books.past_days[0]
    ahead = (nights["night"] - nights["day"] + nights["lead"]).clip(upper=LONGEST_LEAD + 1)
    made = sum_at((days - first, LONGEST_LEAD + 2), (nights["night"] - first, ahead), nights["rooms"])
    return made[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:] >= FULL_SHARE * rooms


def _add_hidden(history: History, seen: np.ndarray, full: np.ndarray) -> None:
    """Add the demand that full nights hid: while full, a day is owed what comparable open days picked up."""
    past_days = history.books.past_days
    full = full[: len(past_days)]
    days, leads = np.flatnonzero(full[:, 0]), int(full.any(axis=0).sum())
    like, shut = history.weights(past_days[days], OPEN_SEASON_DAYS), full[:, :leads]
    usual = ratio(like @ (seen[:, :, :leads] * ~shut), like @ ~shut) * shut[days]
    taken = (seen[:, days, :leads] * shut[days]).sum(axis=(0, 2))
    # Compared over all segments and the whole time it was full. Cell by cell, noise alone would add demand.
    hidden_share = (1 - ratio(taken, usual.sum(axis=(0, 2)), 1)).clip(0)
    seen[:, days, :leads] += usual * hidden_share[:, None]
