"""A checked plan: plain data, so that it can be stored and reopened without a solver."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from ..tables.property import Property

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

    @property
    def rates(self) -> pd.DataFrame:
        marks = ["filled"] if self.inputs.settings.complete_nights else []
        return self.products[self.inputs.kind.product_keys + RATE_COLUMNS + marks]

    @property
    def bid_prices(self) -> pd.DataFrame:
        return self.resources[self.inputs.kind.resource_keys + BID_PRICE_COLUMNS]
