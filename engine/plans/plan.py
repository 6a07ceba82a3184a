"""A checked plan: plain data, so that it can be stored and reopened without a solver."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ..notes import Note
from ..tables.property import Property

if TYPE_CHECKING:
    from ..markets.market import Market
    from ..optimize.problem import Problem, Solution

RATE_COLUMNS = ["reference_rate", "rate", "demand", "sales", "status", "hurdle"]
BID_PRICE_COLUMNS = ["available", "sold", "bid_price"]


@dataclass(frozen=True)
class Summary:
    """The contents of summary.json."""

    status: Literal["optimal", "feasible"]
    revenue: float
    margin: float
    upper_bound: float
    gap: float
    baseline_margin: float
    solver: str
    solve_seconds: float
    warnings: tuple[str, ...]
    baseline_revenue: float
    unrestricted_margin: float  # with the rate rules and rounding off; `margin` when there are none
    unrestricted_status: Literal["optimal", "feasible"]
    rationing: bool


@dataclass(frozen=True, eq=False)
class Plan:
    """Rates and controls for one property.

    `rates`, `bid_prices`, `protection` and `summary` are public, and match the result files. The two wide
    frames behind them are private to Rackrate. In both, money is per billing period (a night, a month, a
    sale) unless it says otherwise, and the index counts from 0 in the order of the optimiser's arrays.

    `products` has the product keys, `RATE_COLUMNS` (`hurdle` is for the whole stay), and:

        reference_demand            the forecast, at `reference_rate`
        periods                     billing periods in one sale: nights, months, or 1
        elasticity, cost            as they apply to this product
        commission                  as a fraction
        floor, ceiling              the bounds in force; no ceiling is infinite
        floor_from, ceiling_from    segment, row, contract, override, move limit or widened
        null_price                  where demand reaches 0 with the other rates as planned; may be infinite
        cross_effect                how far cross effects move the ideal rate
        rule                        the rule that ties or holds this rate, in words, or ""
        unrounded_rate              the rate before rounding
        filled                      the cell had no forecast, and was added to complete the card
        closed_by_override
        revenue, margin             totals for this product
        baseline_sales, baseline_revenue, baseline_margin   at the reference rates, with their best controls

    `resources` has the resource keys, `BID_PRICE_COLUMNS`, and:

        stock                       units in service: rooms less those out of order
        booked                      on the books
        baseline_sold
    """

    inputs: Property
    products: pd.DataFrame
    resources: pd.DataFrame
    protection: pd.DataFrame | None  # hotels only
    summary: Summary
    notes: tuple[Note, ...] = ()  # `summary.warnings`, with their kinds

    @property
    def rates(self) -> pd.DataFrame:
        marks = ["filled"] if self.inputs.settings.complete_nights else []
        return self.products[self.inputs.kind.product_keys + RATE_COLUMNS + marks]

    @property
    def bid_prices(self) -> pd.DataFrame:
        return self.resources[self.inputs.kind.resource_keys + BID_PRICE_COLUMNS]

    # A fresh plan comes with its market and optimum. A stored or unpickled one works each out when it is first
    # asked for, and only then imports the solver.

    @cached_property
    def market(self) -> "Market":
        """The optimisation problem that was solved."""
        from .planning import market_for

        return market_for(self.inputs, self.summary.rationing)

    @cached_property
    def optimum(self) -> "Solution":
        """The solution before rounding. What-ifs start here, because rounding's noise can exceed their effect."""
        from .planning import solve_what_if

        return solve_what_if(self, self.market.problem)

    @cached_property
    def demand_model(self) -> "Problem":
        """Demand at any rates, and the capacity that it takes. Unlike `market`, it never needs a solver."""
        from ..markets import demand_model

        return demand_model(self.inputs, self.products)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}
