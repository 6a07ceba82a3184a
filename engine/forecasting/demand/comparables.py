"""Which past days a day resembles, and how far the hotel has moved on since."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..books import Books, ratio

YEAR = 365.25
SEASON_DAYS = 10  # a day's weight falls to 37% this far from the same time of year
WEEKDAY_DAYS = 30  # a weekday comes round only once a week, so its pattern is taken from further afield
OFF_SEASON_WEIGHT = 0.001  # so that a season which the history lacks takes the average of all of it
OWN_DAYS = 6  # a past day is judged without the days this near to it, which shared its luck
TREND_DAYS = 56
TREND_TRUST = 0.5  # the power to which the change on last year is raised
TREND_LIMIT = 2.0
LEAST_WEIGHT = 1e-9  # of a day that is not ordinary, for a history that has no other

Mean = Callable[[np.ndarray], np.ndarray]  # from weights, days by past days, to an estimate with the days last


@dataclass(frozen=True, eq=False)
class Comparables:
    """Weights, days by past days. Each row sums to 1, except in `namesakes` where a day has none."""

    weekday: np.ndarray  # ordinary days of the same weekday, over a wide season
    wide: np.ndarray  # those of every weekday, over the same season
    near: np.ndarray  # those of every weekday, close to the same time of year
    namesakes: np.ndarray  # the same day of the same holiday or event
    trust: np.ndarray  # by day: how far its namesakes take the place of ordinary days
    shift: np.ndarray  # by day: its season's level over that of its namesakes, as when Easter moves into spring

    def expect(self, mean: Mean, padding: float = 0.0) -> np.ndarray:
        """The weekday's mean, moved to the level of the days close by. Holidays and events follow their namesakes."""
        ordinary = mean(self.weekday) * ratio(mean(self.near) + padding, mean(self.wide) + padding, 1)
        if not self.trust.any():
            return ordinary
        return (1 - self.trust) * ordinary + self.trust * self.shift * mean(self.namesakes)

    @property
    def blend(self) -> np.ndarray:
        """One set of weights, for shares, which have no level."""
        return (1 - self.trust[:, None]) * self.weekday + self.trust[:, None] * self.namesakes


@dataclass(frozen=True, eq=False)
class History:
    """The past days, with how unusual each holiday and event proved in one figure, such as arrivals or the rate."""

    books: Books
    trust: np.ndarray  # by occasion, with a last 0 for ordinary days
    ordinary: np.ndarray  # by past day: how far it counts as an ordinary one
    level: Mean  # of the figure

    def weights(self, days: np.ndarray, season_days: float, weekday: bool = True) -> np.ndarray:
        return _weights(days, self.books.past_days, self.ordinary, season_days, weekday)

    def comparables(self, days: np.ndarray) -> Comparables:
        calendar, past_days = self.books.calendar, self.books.past_days
        at, past = days - calendar.first, past_days - calendar.first
        special = np.flatnonzero(calendar.occasion[at] >= 0)
        own, age = at[special, None], days[special, None] - past_days
        progress = (calendar.offset[own] + 0.5) / calendar.length[own]
        same_day = (progress * calendar.length[past]).astype(int) == calendar.offset[past]
        alike = (calendar.occasion[own] == calendar.occasion[past]) & same_day & (age > calendar.offset[own])
        namesakes = np.zeros((len(days), len(past_days)))
        weight = alike * 0.5 ** (age / YEAR)
        namesakes[special] = ratio(weight, weight.sum(axis=1, keepdims=True))

        near = self.weights(days, SEASON_DAYS, False)
        then = np.flatnonzero(namesakes.any(axis=0))
        seasons = namesakes[:, then] @ self.level(self.weights(past_days[then], SEASON_DAYS, False))
        return Comparables(
            self.weights(days, WEEKDAY_DAYS),
            self.weights(days, WEEKDAY_DAYS, False),
            near,
            namesakes,
            self.trust[calendar.occasion[at]] * namesakes.any(axis=1),
            ratio(self.level(near), seasons, 1).clip(1 / TREND_LIMIT, TREND_LIMIT),
        )

    def trend(self, amounts: np.ndarray, padding: float, counts: np.ndarray | None = None) -> np.ndarray:
        """Segments by past days: the factor that brings days over half a year old up to date.

        It compares the last weeks' `amounts` with their comparable days a year before, per one of `counts` if given.
        `padding` is added to both sides, so that a small segment's luck is not taken for a trend.
        """
        past_days = self.books.past_days
        old = past_days < past_days[-1] - YEAR / 2
        # Weights that taper keep a day's leaving the window from moving the whole forecast.
        taper = (2 - (past_days[-1] - past_days) / (0.75 * TREND_DAYS)).clip(0, 1) * self.ordinary
        recent = (taper > 0) & (past_days >= past_days[0] + 364)
        if not recent.any():
            return np.ones(amounts.shape)
        like = _weights(past_days[recent], past_days[old], self.ordinary[old], SEASON_DAYS, True).T
        now, before = amounts[:, recent], amounts[:, old] @ like
        if counts is not None:
            before = ratio(before * counts[:, recent], counts[:, old] @ like, now)
        change = (now @ taper[recent] + padding) / (before @ taper[recent] + padding)
        trust = TREND_TRUST * min(1, recent.sum() / TREND_DAYS)
        return np.where(old, change.clip(1 / TREND_LIMIT, TREND_LIMIT)[:, None] ** trust, 1)


def history_of(books: Books, amounts: np.ndarray, counts: np.ndarray | None = None) -> History:
    """`amounts` by past day are a count, or with `counts` the top of a ratio.

    An occasion is trusted by the share of its distance from ordinary days that their own scatter does not explain.
    """
    calendar, past_days = books.calendar, books.past_days
    occasion, event = (values[past_days - calendar.first] for values in (calendar.occasion, calendar.event))
    per = np.ones(len(amounts)) if counts is None else counts

    def level(weights: np.ndarray) -> np.ndarray:
        return ratio(weights @ amounts, weights @ per)

    plain, special = (occasion < 0) & (per > 0), (occasion >= 0) & (per > 0)
    untrusted = np.zeros(calendar.occasion.max() + 2)
    usual = (
        History(books, untrusted, np.maximum(occasion < 0, LEAST_WEIGHT), level).comparables(past_days).expect(level)
    )
    errors = ratio((ratio(amounts, per) - usual) ** 2, usual + 1 if counts is None else usual**2)
    scatter = errors[plain].mean() if plain.any() else 0.0
    days, total = (np.bincount(occasion[special], each, len(untrusted)) for each in (None, errors[special]))
    # One more day's scatter is asked for, so that a short holiday is not trusted on luck.
    trust = (1 - ratio((days + 1) * scatter, total, 1)).clip(0)
    return History(books, trust, np.maximum(np.where(event, 0, 1 - trust[occasion]), LEAST_WEIGHT), level)


def _weights(
    days: np.ndarray, past_days: np.ndarray, ordinary: np.ndarray, season_days: float, weekday: bool
) -> np.ndarray:
    """Near the same time of year, each year half the next. Either one weekday, or each of the seven equally."""
    if not len(days):
        return np.zeros((0, len(past_days)))
    age = np.arange(days.min() - past_days[-1], days.max() - past_days[0] + 1)
    by_age = np.exp(-np.abs((age + YEAR / 2) % YEAR - YEAR / 2) / season_days) + OFF_SEASON_WEIGHT
    by_age *= 0.5 ** (np.abs(age) / YEAR) * (age % 7 == 0 if weekday else 1)
    # Past days are consecutive, so a day's weights are a window on those by age: for a coming day, or one that is over.
    windows = sliding_window_view(np.flip([by_age, by_age * (np.abs(age) > OWN_DAYS)], 1), len(past_days), 1)
    weight = windows[1 * (days <= past_days[-1]), days.max() - days]
    weight *= ordinary
    totals = weight @ np.eye(7)[past_days % 7]
    weight *= ratio(np.ones(1), totals * (totals > 0).sum(axis=1, keepdims=True)).take(past_days % 7, axis=1)
    return weight
