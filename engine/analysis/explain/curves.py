"""One product's demand and margin against its own price, with every other rate and the bid prices as planned."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

POINTS = 81
FARTHEST = 4  # times the rate: a null price or ceiling beyond this would squash the rest of a chart


@dataclass(frozen=True)
class Curve:
    """Prices and `cost` are per billing period, and `hurdle` is for a whole sale."""

    reference: float
    rate: float
    floor: float
    ceiling: float
    null_price: float
    hurdle: float
    cost: float
    commission: float
    periods: float
    slope: float  # demand lost for each unit of money
    flat_demand: float  # for demand that ignores price
    has_forecast: bool  # if not, the curve is for a forecast of 1, which has the same best price

    @classmethod
    def of(cls, product: pd.Series) -> Self:
        """From a row of `Plan.products`."""
        forecast = product["reference_demand"]
        return cls(
            reference=product["reference_rate"],
            rate=product["rate"],
            floor=product["floor"],
            ceiling=product["ceiling"],
            null_price=product["null_price"],
            hurdle=product["hurdle"],
            cost=product["cost"],
            commission=product["commission"],
            periods=product["periods"],
            slope=(forecast or 1.0) * product["elasticity"] / product["reference_rate"],
            flat_demand=product["demand"] if forecast else 1.0,
            has_forecast=bool(forecast),
        )

    @property
    def hurdle_rate(self) -> float:
        """The price that just covers commission, cost and the hurdle."""
        return (self.cost + self.hurdle / self.periods) / (1 - self.commission)

    def at(self, prices: ArrayLike) -> pd.DataFrame:
        """Price, demand, revenue and margin if all that demand were accepted, and the `surplus` left after hurdles."""
        price = np.atleast_1d(np.asarray(prices, dtype=float))
        if self.slope:
            demand = self.slope * np.maximum(self.null_price - price, 0)
        else:
            demand = np.full(len(price), self.flat_demand)
        revenue = self.periods * price * demand
        margin = revenue * (1 - self.commission) - self.periods * self.cost * demand
        columns = {"price": price, "demand": demand, "revenue": revenue, "margin": margin}
        return pd.DataFrame(columns).assign(surplus=margin - self.hurdle * demand)

    def span(self) -> tuple[float, float]:
        """A range of prices that shows the marks which are within reach."""
        marks = [self.reference, self.rate, self.floor, self.ceiling, self.null_price, self.hurdle_rate]
        near = [mark for mark in marks if 0 < mark <= FARTHEST * max(self.rate, self.reference)]
        return 0.85 * min(self.rate, *near), 1.06 * max(near)

    def over(self, low: float, high: float) -> pd.DataFrame:
        """`at` evenly spaced prices, and at the recommendation and the kink where demand ends."""
        prices = np.r_[np.linspace(low, high, POINTS), self.rate, self.null_price]
        return self.at(np.unique(prices[(low <= prices) & (prices <= high)]))
