"""Bookings still to come, net of cancellations, from what comparable days picked up."""

import numpy as np

from ..books import Books, by_night, ratio, sum_at
from . import comparables

FULL_SHARE = 0.95  # with this share of its rooms on the books, a night is taken to be turning guests away
PLATEAU_WIDTH, PLATEAU_NIGHTS_SHARE = 0.03, 0.1  # this near its peak on this share of nights, a house is at its limit
LEAST_PLATEAU = 0.8  # of the rooms counted
OPEN_SEASON_DAYS = 30  # days that were still open are scarce in high season, so look further for them
TREND_LEAD_DAYS = 90
TREND_PADDING_ROOMS = 50


def pickup(books: Books, days: int, full: np.ndarray) -> np.ndarray:
    """Segments by arrival days: rooms that will still be booked, and will come."""
    stays, past_days = books.paid_stays, books.past_days
    shape = (len(books.segments), len(past_days), full.shape[1])
    seen = sum_at(shape, (stays["segment"], stays["position"], stays["lead"]), stays["rooms"])
    so_far = _unconstrained(seen, full, past_days).cumsum(axis=2)
    trend = comparables.trend(so_far[:, :, TREND_LEAD_DAYS], past_days, TREND_PADDING_ROOMS)
    # The arrival that is d days away can still pick up bookings with a lead of d days or less.
    return np.einsum("dp,sp,spd->sd", comparables.weights(np.arange(days), past_days), trend, so_far[:, :, :days])


def house_size(books: Books, rooms: float) -> float:
    """The rooms that the hotel really sells: its count, or a little less if sales often stop just short of that."""
    nights = by_night(books.past.loc[books.past["notice"].isna(), ["day", "nights", "rooms"]])
    sold = sum_at((len(books.past_days),), (nights["night"] - books.past_days[0],), nights["rooms"])
    peak = float(np.quantile(sold, 0.99, method="higher"))
    at_limit = np.mean(sold >= (1 - PLATEAU_WIDTH) * peak) >= PLATEAU_NIGHTS_SHARE
    return peak if at_limit and LEAST_PLATEAU * rooms <= peak < FULL_SHARE * rooms else rooms


def full_nights(books: Books, days: int, rooms: float) -> np.ndarray:
    """Past nights by days ahead: whether the house was full that morning, going by the guests who then came."""
    nights = by_night(books.rows.loc[books.rows["notice"].isna(), ["day", "nights", "lead", "rooms"]])
    leads = max(days, TREND_LEAD_DAYS + 1)
    ahead = (nights["night"] - nights["day"] + nights["lead"]).clip(upper=leads)
    made = sum_at((len(books.past_days), leads + 1), (nights["night"] - books.past_days[0], ahead), nights["rooms"])
    return made[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:] >= FULL_SHARE * rooms


def _unconstrained(seen: np.ndarray, full: np.ndarray, past_days: np.ndarray) -> np.ndarray:
    """Add the demand that full nights hid: while full, a day is owed what comparable open days picked up."""
    like = comparables.weights(past_days, past_days, OPEN_SEASON_DAYS)
    usual = ratio(like @ (seen * ~full), like @ ~full) * full
    owed = usual.sum(axis=2, keepdims=True)
    taken = (seen * full).sum(axis=2, keepdims=True)
    # Compared over all segments and the whole time it was full. Cell by cell, noise alone would add demand.
    hidden_share = (1 - ratio(taken.sum(axis=0), owed.sum(axis=0), 1)).clip(0)
    return seen + usual * hidden_share
