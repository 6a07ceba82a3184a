"""What each stay earns over its hurdle, as a function of its own price."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..problem import Problem


@dataclass(frozen=True, eq=False)
class Surplus:
    """net * (price - break_even) * (intercept - slope * price), where both are positive, and 0 elsewhere.

    It is a parabola with a flat stretch on each side: below the break-even price the stay is denied, and above the
    null price nobody books it. Those two kinks are why the card's problem is not concave.
    """

    net: Floats
    break_even: Floats
    intercept: Floats
    slope: Floats
    sent: Floats  # what one unit of money on the price earns other stays, through cross effects

    @classmethod
    def of(cls, problem: Problem, bid_prices: Floats, prices: Floats) -> Self:
        """With cross effects taken at these prices."""
        net, hurdles = problem.net_periods, problem.hurdles(bid_prices)
        intercept = problem.forecast * problem.relative_demand(prices) + problem.slope * prices
        sent = np.zeros(problem.size)
        if problem.cross is not None:
            worth = np.maximum(problem.unit_margin(prices) - hurdles, 0) * (problem.demand(prices) > 0)
            sent = problem.cross.T @ (worth * problem.forecast) / problem.reference
        return cls(net, (problem.cost + hurdles) / net, intercept, problem.slope, sent)

    def __getitem__(self, stays: Ints | Mask) -> Self:
        return type(self)(*(values[stays] for values in vars(self).values()))

    def with_demand(self, more: Floats) -> Self:
        return replace(self, intercept=self.intercept + more)

    def demand(self, prices: Floats) -> Floats:
        return np.maximum(self.intercept - self.slope * prices, 0)

    def own(self, prices: Floats) -> Floats:
        return self.net * np.maximum(prices - self.break_even, 0) * self.demand(prices)

    def total(self, prices: Floats) -> Floats:
        return self.own(prices) + self.sent * prices

    def gradient(self, prices: Floats) -> Floats:
        """Of the parabola."""
        return self.net * (self.intercept + self.slope * (self.break_even - 2 * prices))

    def most(self, charge: Floats, low: Floats, high: Floats) -> Floats:
        """The most that `own` less `charge` times the price can be, between two prices."""
        bend = 2 * self.net * self.slope
        peak = np.clip(np.divide(self.gradient(0 * low) - charge, bend, out=low.copy(), where=bend > 0), low, high)
        return np.max([self.own(price) - charge * price for price in (low, peak, high)], axis=0)

    def envelope_slopes(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Between two prices, the least concave function above `own` has `gradient`, cut off at these two slopes."""
        with np.errstate(divide="ignore", invalid="ignore"):
            null = np.where(self.slope > 0, self.intercept / self.slope, np.inf)
            chord = np.where(high > low, (self.own(high) - self.own(low)) / (high - low), 0.0)
            rising = low + np.sqrt((self.break_even - low) * (null - low))
            falling = high - np.sqrt((high - self.break_even) * (high - null))
            steepest = np.where(rising < high, self.gradient(rising), chord)
            flattest = np.where(falling > low, self.gradient(falling), chord)
        never = np.maximum(low, self.break_even) >= np.minimum(high, null)
        least = np.where(never, 0.0, np.where(high > null, flattest, -np.inf))
        return least, np.where(never, 0.0, np.where(low < self.break_even, steepest, np.inf))
