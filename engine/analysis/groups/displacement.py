"""The hotel with and without a block of rooms. Both are optima before rounding and holding, whose noise could
exceed a small block's effect."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from ...optimize.arrays import Floats
from ...optimize.daily.card import Card
from ...optimize.daily.solve import solve_unrounded
from ...optimize.problem import Problem, Solution
from ...plans.plan import Plan
from ...plans.planning import solve_what_if

REACH_DAYS = 14
LEAST_ROOM_NIGHTS = 0.005  # a segment that loses fewer is not listed, unless its margin moves


@dataclass(frozen=True, eq=False)
class Business:
    """The stays that a block can displace, and their optimum without it."""

    products: pd.DataFrame
    problem: Problem
    before: Solution
    solve: Callable[[Problem], Solution]
    card: Card | None = None

    @classmethod
    def around(cls, plan: Plan, first: pd.Timestamp, last: pd.Timestamp, days: int = 0) -> Self:
        """For a block between these nights, or up to `days` away from them.

        A daily card is solved to a tolerance that, over a year, is worth more than a small block. So only the stays
        near the block are solved again, and the others keep the rooms that the plan gives them.
        """
        market, products = plan.market, plan.products
        if market.daily is None:
            return cls(products, market.problem, plan.optimum, partial(solve_what_if, plan))
        whole, card, reach = (
            market.problem,
            market.daily.card,
            pd.Timedelta(days=max(REACH_DAYS, days + REACH_DAYS // 2)),
        )
        leaves = products["arrival"] + pd.to_timedelta(products["nights"], "D")
        near = ((leaves > first - reach) & (products["arrival"] <= last + reach)).to_numpy()
        near = near if near.any() else ~near
        left = np.maximum(whole.capacity - whole.sold(products["sales"].to_numpy() * ~near), 0)
        problem = replace(whole, capacity=left).part(near, np.ones(len(left), bool))
        card = replace(card, stays=card.stays.among(near), guaranteed=card.guaranteed[near])
        return cls(products[near], problem, solve_unrounded(problem, card), partial(solve_unrounded, card=card), card)

    def without(self, taken: Floats) -> tuple[Problem, Solution]:
        """With these rooms taken away."""
        smaller = replace(self.problem, capacity=np.maximum(self.problem.capacity - taken, 0))
        needed = smaller.sold(self.before.sales) + (0 if self.card is None else self.card.reserve * (taken > 0))
        fits = (needed <= smaller.capacity + 1e-9).all()  # in rooms that would stay empty
        return smaller, self.before if fits else self.solve(smaller)

    def losses(self, taken: Floats, after: Solution) -> tuple[float, pd.DataFrame]:
        """The margin lost, and the segments that lose it."""
        before, unit_margin = self.before, self.problem.unit_margin
        bookings = before.sales - after.sales
        margin = unit_margin(before.prices) * before.sales - unit_margin(after.prices) * after.sales
        lost = self.products[["segment"]].assign(
            bookings=bookings, room_nights=bookings * self.products["nights"], margin=margin
        )
        lost = lost.groupby("segment", as_index=False).sum()
        moved = (lost["room_nights"].abs() >= LEAST_ROOM_NIGHTS) | (lost["margin"].abs() >= 0.005)
        # No room is worth less than the last one. That bounds the error in the difference of two inexact optima.
        least = 0.0 if self.card is None else float(taken @ before.bid_prices)
        return max(float(margin.sum()), least), lost[moved].sort_values("margin", ascending=False, ignore_index=True)
