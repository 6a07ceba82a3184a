"""Which past days a coming day resembles, and how far the hotel has moved on since."""

import numpy as np

from ..books import ratio

YEAR = 365.25
SEASON_DAYS = 10  # a day's weight falls to 37% this far from the same time of year
OFF_SEASON_WEIGHT = 0.001  # so that a season which the history lacks takes the average of all of it
TREND_DAYS = 56
TREND_TRUST = 0.5  # the power to which the change on last year is raised
TREND_LIMIT = 2.0


def weights(days: np.ndarray, past_days: np.ndarray, season_days: float = SEASON_DAYS) -> np.ndarray:
    """Days by past days: the same weekday, near the same time of year, each year half the next. Rows sum to 1."""
    age = days[:, None] - past_days
    apart = np.abs((age + YEAR / 2) % YEAR - YEAR / 2)
    weight = (np.exp(-apart / season_days) + OFF_SEASON_WEIGHT) * 0.5 ** (age / YEAR) * (age % 7 == 0)
    return ratio(weight, weight.sum(axis=1, keepdims=True))


def trend(amounts: np.ndarray, past_days: np.ndarray, padding: float, counts: np.ndarray | None = None) -> np.ndarray:
    """Segments by past days: the factor that brings days over half a year old up to date.

    It compares the last weeks' `amounts` with their comparable days a year before, per one of `counts` if given.
    `padding` is added to both sides, so that a small segment's luck is not taken for a trend.
    """
    old = past_days < past_days[-1] - YEAR / 2
    if len(past_days) < 364 + TREND_DAYS / 2:
        return np.ones(amounts.shape)
    recent = past_days >= max(past_days[-1] - TREND_DAYS + 1, past_days[0] + 364)
    like = weights(past_days[recent], past_days[old]).T
    now, before = amounts[:, recent], amounts[:, old] @ like
    if counts is not None:
        before = ratio(before * counts[:, recent], counts[:, old] @ like, now)
    change = (now.sum(axis=1) + padding) / (before.sum(axis=1) + padding)
    return np.where(old, change.clip(1 / TREND_LIMIT, TREND_LIMIT)[:, None] ** TREND_TRUST, 1)
