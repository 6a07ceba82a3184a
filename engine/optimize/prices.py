"""Prices as CVXPY expressions, within their bounds and links."""

from dataclasses import dataclass
from typing import Self

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from .arrays import Floats
from .links import Links
from .problem import Problem
from .tidy import tidy_prices


@dataclass(frozen=True, eq=False)
class Prices:
    """prices = floor + spread @ position. Each free rate has a position from 0, its floor, to 1, its ceiling."""

    problem: Problem
    position: cp.Variable
    spread: sp.csr_array
    order: list[cp.Constraint]
    edges: sp.csr_array  # picks and scales the edges that are in `order`

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """For a problem whose bounds are finite, and already as tight as its links make them."""
        links = problem.links or Links.none(problem.size)
        low, high = links.bounds(problem.floor, problem.ceiling)
        free = np.flatnonzero(high > low)
        count = max(len(free), 1)  # CVXPY has no empty variables
        widths = sp.csr_array(((high - low)[free], (free, np.arange(len(free)))), shape=(links.count, count))
        position = cp.Variable(count, bounds=[0, 1])
        # Edges that the bounds already keep are left out: they would leave an interior-point method no interior.
        needed = low[links.upper] * (1 + 1e-9) < links.ratio * high[links.lower] + links.gap
        scale = 1 / np.maximum(high[links.upper], 1e-9)[needed]
        edges = sp.csr_array((scale, (np.arange(len(scale)), np.flatnonzero(needed))), shape=(len(scale), len(needed)))
        rows = edges @ links.order
        order = [rows @ widths @ position >= edges @ links.gap - rows @ low] if needed.any() else []
        return cls(problem, position, sp.csr_array(links.ties @ widths), order, edges)

    def change_from(self, prices: Floats) -> cp.Expression:
        return self.spread @ self.position + (self.problem.floor - prices)

    def demand(self, products: np.ndarray) -> cp.Expression:
        """The demand lines of some products. They are not cut off at 0."""
        problem = self.problem
        at_floor = problem.forecast * problem.relative_demand(problem.floor)
        return (problem.response @ self.spread)[products] @ self.position + at_floor[products]

    def value(self) -> Floats:
        problem = self.problem
        position = np.zeros(self.position.size) if self.position.value is None else self.position.value
        prices = tidy_prices(problem.floor + self.spread @ position, problem.floor, problem.ceiling)
        return prices if problem.links is None else keep_links(problem, prices)

    def edge_worth(self) -> Floats:
        """The duals of the order between rates, for each unit of money on a gap."""
        return self.edges.T @ (np.maximum(self.order[0].dual_value, 0) if self.order else np.zeros(0))


def keep_links(problem: Problem, prices: Floats) -> Floats:
    """Nearby prices that keep every bound and link exactly. Larger products count for more."""
    links = problem.links or Links.none(problem.size)
    weights = problem.net_periods * problem.forecast * (problem.elasticity + 1e-3) / problem.reference + 1e-12
    return links.prices(links.fit(links.average(prices, weights), *links.span(problem.floor, problem.ceiling)))
