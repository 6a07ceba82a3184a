"""A checked plan: plain data, so that it can be stored and reopened without a solver."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ..matching import among
from ..notes import Note
from ..tables.property import Property
from .stays import DAILY_COLUMNS, stays_from_nights

if TYPE_CHECKING:
    from ..markets.market import Market
    from ..optimize.problem import Problem, Solution

RATE_COLUMNS = ["reference_rate", "rate", "demand", "sales", "status", "hurdle"]
BID_PRICE_COLUMNS = ["available", "sold", "bid_price"]
ELASTICITY_COLUMNS = ["segment", "used", "source", "measured", "low", "high", "bookings"]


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

    # The daily card only.
    by_stay_margin: float | None = None  # with each stay priced on its own, within what its nights allow
    holding_cost: float | None = None  # what the card would gain if nothing that is published were held
    first_come_margin: float | None = None  # if the card is left as it is, and every open stay is taken until full
    reserved_room_nights: float | None = None  # not counted on, as chance may leave them empty. They widen `gap`


@dataclass(frozen=True, eq=False)
class Plan:
    """Rates and controls for one property.

    `rates`, `daily_rates`, `bid_prices`, `protection` and `summary` are public, and match the result files. The wide
    frames behind them are private to Rackrate. In each, money is per billing period (a night, a month, a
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
        booked                      on the books, less the cancellations expected where there are reservations
        baseline_sold
        exact_bid_price             apartments only: the dual, of which `bid_price` is a moving average

    On the daily card `products` has the forecast's stays only, each open or closed. `nights` has a row for every
    date, segment and room type, in that order, with `DAILY_COLUMNS` and:

        role                        base, derived or contract
        follows                     the row whose rate it follows, as a derived rate or by a supplement, or -1
        leader                      the row at the head of that chain, or its own
        reference_rate
        floor, ceiling              the bounds in force. A row that follows has its leader's, at its own level.
        floor_from, ceiling_from    override, money, segment (a percentage), move limit, room order, contract, or
                                    held (a published rate a little outside its percentage bound)
        published_rate              missing if there is none
        best_rate                   what `rate` would be if nothing were held
        unrounded_rate              the optimum, before rounding, relative overrides and holding
        at_floor, at_ceiling        the source of the bound that stops the optimum, or ""
        in_order                    the room order stops the optimum
        binds                       derived, supplement, contract, override, held, ceiling, floor, room order or ""
        restricted_by               sold out, override, hurdle or ""
        hurdle                      the night's bid price
        reference_demand, sales     in rooms
        tested_rate, test_step      `rate` under this week's price test, and the random part of that, or `rate` and 0
        tested_published, published_step    the same for `published_rate`
    """

    inputs: Property
    products: pd.DataFrame
    resources: pd.DataFrame
    protection: pd.DataFrame | None  # hotels only
    summary: Summary
    notes: tuple[Note, ...] = ()  # `summary.warnings`, with their kinds
    nights: pd.DataFrame | None = None  # the daily card only

    @property
    def daily_rates(self) -> pd.DataFrame | None:
        return None if self.nights is None else self.nights[DAILY_COLUMNS]

    @property
    def rates(self) -> pd.DataFrame:
        if self.nights is not None:
            return self._every_stay
        marks = ["filled"] if self.inputs.settings.complete_nights else []
        return self.products[self.inputs.kind.product_keys + RATE_COLUMNS + marks]

    @property
    def bid_prices(self) -> pd.DataFrame:
        return self.resources[self.inputs.kind.resource_keys + BID_PRICE_COLUMNS]

    @cached_property
    def resources_with_books(self) -> pd.DataFrame:
        """Private, like `resources`: that with the true count as `booked`, and the `cancellations` expected of it."""
        from .books import resources_with_books

        return resources_with_books(self)

    # These three are None unless the hotel was forecast from its reservations.

    @property
    def outlook(self) -> pd.DataFrame | None:
        """`Forecast.nights`: by date, the true count `on_the_books`, `cancellations`, `forecast`, `low` and `high`."""
        return self.inputs.derived.get("nights")

    @property
    def elasticities(self) -> pd.DataFrame | None:
        """The contents of elasticities.csv."""
        table = self.inputs.derived.get("elasticities")
        return None if table is None else table[ELASTICITY_COLUMNS]

    @cached_property
    def pace(self) -> pd.DataFrame | None:
        """The contents of pace.csv."""
        from ..forecasting.pace import pace_table

        day = self.inputs.settings.as_of
        if self.outlook is None or day is None:
            return None
        table = pace_table(self.inputs.tables["reservations"], day, self.outlook)
        counts = ["on_the_books", "pickup_1", "pickup_7", "last_year", "last_year_final"]
        return table.assign(**table[counts].round().astype("Int64"))

    @cached_property
    def _every_stay(self) -> pd.DataFrame:
        """The forecast's stays, as they are numbered in `products`, and then those that complete a daily card."""
        assert self.nights is not None
        keys, longest = self.inputs.kind.product_keys, self.inputs.complete_nights or 1
        listed = self.products[keys + RATE_COLUMNS].assign(filled=False)
        stays = stays_from_nights(self.nights, longest, listed["arrival"].max(), means=("reference_rate", "hurdle"))
        stays = stays[~among(stays, listed, keys)]
        added = stays.assign(demand=0.0, sales=0.0, hurdle=stays["hurdle"] * stays["nights"], filled=True)
        return pd.concat([listed, added], ignore_index=True)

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
