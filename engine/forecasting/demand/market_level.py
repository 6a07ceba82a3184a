"""A slump or a boom, seen in the rooms booked on recent days for any arrival."""

from dataclasses import dataclass

import numpy as np

from ..books import ratio
from .comparables import YEAR
from .curves import Curves
from .pickup import LONGEST_LEAD

SLOW_DAYS, FAST_DAYS = 60, 14  # over which a booking day's weight falls to 37%
FAST_FADE_DAYS = 60  # a change seen only lately says less about bookings that are months off
LEAD_REACH = 0.8  # in the logarithm of the lead plus a week
HALF_BELIEVED = 2  # standard errors
PRIOR_SPREAD = 0.1  # of the market, a season and a date, until the books show their own


@dataclass(frozen=True, eq=False)
class MarketLevel:
    ahead: np.ndarray  # by coming arrival day: the factor on its pick-up
    variance: float  # of the level from month to month
    so_far: np.ndarray  # the level at each place in the curves


def market_level(curves: Curves, last_day: int) -> MarketLevel:
    """Each lead goes by the bookings made about as far ahead: guests who have taken to booking earlier are no boom."""
    leads, ages = np.arange(LONGEST_LEAD + 1), np.arange(364)
    age = (last_day - curves.booking_day).clip(0, len(ages))
    cell, shape = (age * len(leads) + leads).ravel(), (len(ages) + 1, len(leads))
    made, usual = (
        np.bincount(cell, rooms.ravel(), np.prod(shape)).reshape(shape)[:-1] for rooms in (curves.made, curves.usual)
    )
    made_by_day, usual_by_day = made.sum(axis=1), usual.sum(axis=1).clip(0)
    steps = np.diff(made_by_day - usual_by_day)
    dispersion = max(float(ratio(steps @ steps / 2, usual_by_day.sum())), 1)
    stretched = np.log(leads + 7)
    alike = np.exp(-(((stretched[:, None] - stretched) / LEAD_REACH) ** 2))

    def believed(start: np.ndarray, memory: float) -> np.ndarray:
        weight = np.exp(-ages / memory)
        expected = (weight @ usual @ alike).clip(0)
        change = (weight @ made @ alike - start * expected) / (expected + 1)
        noise = dispersion * ((weight**2 @ usual @ alike**2).clip(0) + 1) / (expected + 1) ** 2
        # The change is its own measure of how far this market moves. So a quiet market stays still from day to day,
        # and one that has never slumped before is believed when it does.
        return start + change**3 / (change**2 + HALF_BELIEVED**2 * noise)

    slow = believed(np.ones(len(leads)), SLOW_DAYS)
    fast = believed(slow, FAST_DAYS)
    wait = curves.booking_day[curves.days >= 0].clip(0)
    level = 1 + (slow - 1) * np.exp(-wait / YEAR) + (fast - slow) * np.exp(-wait / FAST_FADE_DAYS)
    ahead = ratio((curves.to_come * level).sum(axis=1), curves.to_come.sum(axis=1), 1)

    padding = dispersion / PRIOR_SPREAD
    around, lately = np.exp(-np.abs(ages[:, None] - ages) / FAST_DAYS), np.exp(-ages / (2 * SLOW_DAYS))
    by_day = (around @ made_by_day + padding) / (around @ usual_by_day + padding)
    by_lead = (lately @ made @ alike + padding) / (((lately * by_day) @ usual @ alike).clip(0) + padding)
    variance = np.average(np.append(by_day - 1, PRIOR_SPREAD) ** 2, weights=np.append(usual_by_day, padding))
    return MarketLevel(ahead, float(variance), np.append(by_day, 1)[age] * by_lead)
