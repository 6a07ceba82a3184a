"""How far a date books ahead of its usual curve, and how much of that to believe.

Three things can be ahead: the whole market, a season, and a date with its neighbours. Each is believed by its
variance against that of chance (Bühlmann credibility), and the variances are measured on the hotel's own books.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from ..books import Books, ratio
from .comparables import WEEKDAY_DAYS, YEAR, History
from .curves import Curves
from .market_level import FAST_DAYS, PRIOR_SPREAD, market_level

DATE_REACH, SEASON_REACH = 3, 45  # days over which two dates' likeness falls to 37%
RECENT_DAYS = 90  # past arrival days that still speak for their season
LEAST_SPREAD = 0.05  # a history cannot prove that dates never differ
UNSEEN_SPREAD = 0.25  # of a season that the history lacks
UNUSUAL_DEVIATIONS = 4  # a date this far out has something on that nobody listed
PRIOR_CARRY, PRIOR_CARRY_DAYS, LEAST_CARRY = 0.5, 90, 0.1
FACTOR_LIMIT = 3.0


@dataclass(frozen=True, eq=False)
class Adjustment:
    """By coming arrival day."""

    factor: np.ndarray  # on the usual pick-up
    spread: np.ndarray  # the standard deviation of the true factor, as a share of this one


@dataclass(frozen=True, eq=False)
class _Rooms:
    """By day: the rooms booked beyond the usual, and the usual."""

    surplus: np.ndarray
    usual: np.ndarray


def adjustment(history: History, curves: Curves) -> Adjustment:
    market = market_level(curves, int(history.books.past_days[-1]))
    date_variance, dispersion, carry = _from_past_dates(history, curves)

    # A date is judged against the market in which it was booking, so that nothing counts twice.
    recent = curves.days >= -RECENT_DAYS
    days, usual = curves.days[recent], (curves.usual * market.so_far)[recent].sum(axis=1).clip(0)
    rooms = _Rooms(curves.made[recent].sum(axis=1) - usual, usual)
    apart = np.abs(days[:, None] - days)
    season, date = np.exp(-apart / SEASON_REACH), np.exp(-apart / DATE_REACH)
    season_variance = _shared_variance(rooms, rooms, dispersion, date_variance, season * (apart > 2 * DATE_REACH))

    chance = dispersion * (usual + 1) + (date_variance + season_variance) * usual**2
    unusual = (rooms.surplus**2 - UNUSUAL_DEVIATIONS**2 * chance).clip(0) / (usual + 1) ** 2
    own = np.sqrt(date_variance + unusual.clip(max=UNSEEN_SPREAD**2))
    unseen = UNSEEN_SPREAD * _unseen(history.books, days)
    lasting = (carry * season_variance + np.outer(unseen, unseen)) * season + np.outer(own, own) * date
    passing = (1 - carry) * season_variance * season

    # The best linear estimate of the lasting part, from every date's surplus at once.
    precision = np.sqrt(usual / dispersion)
    root = np.linalg.cholesky(np.outer(precision, precision) * (lasting + passing) + np.eye(len(days)))
    shared = solve_triangular(root, precision[:, None] * lasting[:, days >= 0], lower=True)
    surplus = solve_triangular(root, precision * ratio(rooms.surplus, usual), lower=True)
    variance = (np.diag(lasting)[days >= 0] - (shared**2).sum(axis=0)).clip(0)
    factor = market.ahead * (1 + surplus @ shared).clip(1 / FACTOR_LIMIT, FACTOR_LIMIT)
    return Adjustment(factor.clip(1 / FACTOR_LIMIT**2, FACTOR_LIMIT), np.sqrt(variance + market.variance))


def _from_past_dates(history: History, curves: Curves) -> tuple[float, float, float]:
    """The variance of a date's level; that of chance, for each room expected; and the share of a season's early
    surplus that carries on.

    Only a surplus that lasts is demand, so these compare the first half of past dates' bookings with the second.
    """
    weight = history.ordinary[-2 * 364 :]
    past = np.arange(len(history.ordinary))[-2 * 364 :]
    surplus, usual = (rooms[past] * weight[:, None] for rooms in (curves.made - curves.usual, curves.usual))
    by_lead = usual.sum(axis=0).clip(0)
    early = ratio(by_lead.cumsum() - by_lead.sum() / 2, by_lead).clip(0, 1)
    first, second = (_Rooms(surplus @ part, (usual @ part).clip(0)) for part in (early, 1 - early))
    apart, rooms = np.abs(past[:, None] - past), np.append(first.usual, second.usual)

    scatter = max(float(ratio(np.sum(first.surplus**2 + second.surplus**2), rooms.sum())), 1)
    variance = max(_shared_variance(first, second, scatter, 0, np.exp(-apart / DATE_REACH)), LEAST_SPREAD**2)
    dispersion = max(scatter - variance * float(ratio(rooms @ rooms, rooms.sum())), 1)

    around, padding = np.exp(-apart / FAST_DAYS), scatter / PRIOR_SPREAD
    ahead, later = (np.log1p(around @ half.surplus / (around @ half.usual + padding)) for half in (first, second))
    weighted, prior = ahead * ratio(second.usual, second.usual.mean()), PRIOR_CARRY_DAYS * PRIOR_SPREAD**2
    carry = (weighted @ later + PRIOR_CARRY * prior) / (weighted @ ahead + prior)
    return variance, dispersion, float(np.clip(carry, LEAST_CARRY, 1))


def _shared_variance(one: _Rooms, other: _Rooms, dispersion: float, own_variance: float, likeness: np.ndarray) -> float:
    """The variance of a level that like days share, by weighted moments, drawn toward the prior."""
    weight, other_weight = (1 / (dispersion + own_variance * rooms.usual) for rooms in (one, other))
    evidence = (weight * one.surplus) @ likeness @ (other_weight * other.surplus)
    precision = (weight * one.usual) @ likeness**2 @ (other_weight * other.usual)
    prior = PRIOR_SPREAD**2
    return max(float((evidence + 1 / prior) / (precision + 1 / prior**2)), 0)


def _unseen(books: Books, days: np.ndarray) -> np.ndarray:
    """From 0 to 1: how far each day is from any time of year in the history."""
    since = (days - books.past_days[0]) % YEAR
    gap = np.minimum(since - len(books.past_days), YEAR - since).clip(0)
    return 1 - np.exp(-gap / WEEKDAY_DAYS)
