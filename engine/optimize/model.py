"""The model, stated once for CVXPY. Every formulation is built from these parts.

Kuyumcu and Popescu (2006), "Deterministic price-inventory management for substitutable products",
Journal of Revenue and Pricing Management 4(4); docs/model.md links to it. With prices p and sales q:

    maximise    (net_periods * p - cost) . q                                `margin`
    subject to  q <= demand(p) = forecast + response @ (p - reference)      `within_demand`     DEMAND
                usage @ q <= capacity, after upgrades                       `within_capacity`   CAPACITY
                floor <= p <= ceiling, and linked rates keep their order    `Prices`            RATE_ORDER

Price times sales is not concave, so each formulation maximises a concave stand-in for the margin: an exact one in
`independent/` and `substitutes/`, and `margin_near` in `nonconvex/`. Build and solve inside `with modelling():`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self, TypeAlias

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask
from .certificate import valid_bid_prices
from .noise import snap_prices
from .problem import Problem
from .solvers.backend import LIBRARY_SOLVERS, Solver, run_first

Constraints: TypeAlias = dict[str, cp.Constraint]  # by name; join them with |
Duals: TypeAlias = dict[str, Floats]  # by constraint name: the margin that one more unit would bring

DEMAND, CAPACITY, FOOTPRINT_TOTALS, RATE_ORDER = "demand", "capacity", "footprint totals", "rate order"


def demand(problem: Problem, prices: cp.Expression, products: Ints | Mask) -> cp.Expression:
    """The demand lines of some products, at the prices of all. They are not cut off at 0."""
    return problem.forecast[products] + problem.response[products] @ (prices - problem.reference)


def margin(problem: Problem, prices: Floats, sales: cp.Expression, products: Ints | Mask) -> cp.Expression:
    """What the sales of some products earn at fixed prices."""
    return problem.unit_margin(prices)[products] @ sales


def margin_near(
    problem: Problem, plan: tuple[Floats, Floats], prices: cp.Expression, sales: cp.Expression, products: Ints
) -> cp.Expression:
    """A concave function that is never above the margin, and equals it at `plan`: the prices and sales of all products.

    For any weight w > 0,  change in price x change in sales  >=  -(w change in price - change in sales / w)^2 / 4.
    With w^2 the demand's slope, the two sides are equal for a move along the demand line.
    """
    plan_prices, plan_sales = plan
    price_change, sales_change = (prices - plan_prices)[products], sales - plan_sales[products]
    weight = np.sqrt(np.where(problem.slope > 0, problem.slope, problem.forecast / problem.reference))[products]
    scale = (np.sqrt(problem.net_periods / problem.money_scale) / 2 * (problem.ceiling > problem.floor))[products]
    deviation = cp.multiply(scale * weight, price_change) - cp.multiply(scale / weight, sales_change)
    return (
        margin(problem, plan_prices, sales, products)
        + (problem.net_periods * plan_sales)[products] @ price_change
        - problem.money_scale * cp.sum_squares(deviation)
    )


def within_demand(problem: Problem, prices: cp.Expression, sales: cp.Expression, products: Ints | Mask) -> Constraints:
    """Some products sell at most their demand. Without rationing they sell all of it: the paper's pure pricing."""
    excess = sales - demand(problem, prices, products)
    return {DEMAND: excess <= 0 if problem.rationing else excess == 0}


def within_capacity(
    problem: Problem, sales: cp.Expression, footprint: Ints, capacity: Floats | cp.Expression
) -> Constraints:
    """Sales with these footprints fit, after upgrades. The duals of CAPACITY are the bid prices.

    Where many products share a footprint, summing their sales first leaves the solver far fewer entries.
    """
    used = np.flatnonzero(np.bincount(footprint))
    entries, constraints = np.diff(problem.usage.indptr), {}
    if entries[footprint].sum() <= entries[used].sum() + len(footprint) + len(used):
        load = problem.usage[:, footprint] @ sales
    else:
        row = np.zeros(problem.usage.shape[1], dtype=np.int32)
        row[used] = np.arange(len(used))
        ones = (np.ones(len(footprint)), row[footprint], np.arange(len(footprint) + 1, dtype=np.int32))
        totals = cp.Variable(len(used))
        constraints[FOOTPRINT_TOTALS] = totals == sp.csc_array(ones, shape=(len(used), len(footprint))) @ sales
        load = problem.usage[:, used] @ totals
    if problem.upgrades.shape[1]:
        load = load + problem.upgrades @ cp.Variable(problem.upgrades.shape[1], bounds=[0, None])
    return constraints | {CAPACITY: load <= capacity}


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices within their bounds and links. Each free rate has a position from 0, its floor, to 1, its ceiling."""

    problem: Problem
    position: cp.Variable
    spread: sp.csr_array  # prices = floor + spread @ position
    constraints: Constraints
    edges: sp.csr_array  # picks and scales the edges that are in RATE_ORDER

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """For a problem whose bounds are finite, and already as tight as its links make them."""
        links = problem.rate_links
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
        order = {RATE_ORDER: rows @ widths @ position >= edges @ links.gap - rows @ low} if needed.any() else {}
        return cls(problem, position, sp.csr_array(links.ties @ widths), order, edges)

    @property
    def expression(self) -> cp.Expression:
        return self.spread @ self.position + self.problem.floor

    def value(self) -> Floats:
        """The solved prices, keeping every bound and link exactly."""
        problem = self.problem
        position = np.zeros(self.position.size) if self.position.value is None else self.position.value
        prices = snap_prices(problem.floor + self.spread @ position, problem.floor, problem.ceiling)
        return prices if problem.links is None else problem.nearest_allowed(prices)

    def order_duals(self, duals: Duals) -> Floats:
        """For each edge of the links, the margin lost for each unit of money on its gap."""
        return self.edges.T @ np.maximum(duals.get(RATE_ORDER, np.zeros(0)), 0)


def maximise(
    problem: Problem, objective: cp.Expression, constraints: Constraints, solvers: Iterable[Solver] = LIBRARY_SOLVERS
) -> Duals:
    """Solve for an objective in money, and leave the answer in its variables. Raises SolverFailed if no solver can."""
    money = problem.money_scale
    run_first(cp.Problem(cp.Maximize(objective * (1 / money)), list(constraints.values())), solvers)
    duals = {name: constraint.dual_value * money for name, constraint in constraints.items()}
    if CAPACITY in duals:
        duals[CAPACITY] = valid_bid_prices(problem, duals[CAPACITY])
    return duals


def minimise(objective: cp.Expression, constraints: Constraints, solvers: Iterable[Solver] = LIBRARY_SOLVERS) -> None:
    """Solve a side problem, such as the least shortfall, whose duals are not needed."""
    run_first(cp.Problem(cp.Minimize(objective), list(constraints.values())), solvers)
