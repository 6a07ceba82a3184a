"""What varies from one simulated year to the next, besides the chance of each booking."""

from dataclasses import dataclass
from numbers import Real
from typing import Self

import numpy as np
import pandas as pd

from ...errors import UsageError
from ...forecasting.demand.ranges import level_spread
from ...optimize.arrays import Floats, Ints
from ...plans.plan import Plan

SHARED_DAYS = 7  # dates this near have some luck in common
MOST_PCT = 90


@dataclass(frozen=True, eq=False)
class Uncertainty:
    day: Ints  # by product: its date, among those that have any
    spread: Floats  # by product: the standard deviation of its demand's level, as a share
    cancelling: float  # the share of bookings still to come that will cancel
    freed: Floats  # by resource: the standard deviation of the cancellations among those on the books

    @classmethod
    def of(cls, plan: Plan, resources: int, demand_sd_pct: float | None, cancel_pct: float | None) -> Self:
        """What is not given comes from the hotel's reservations, or is 0 if it has none."""
        for name, value in (("demand_sd_pct", demand_sd_pct), ("cancel_pct", cancel_pct)):
            if value is not None and not (isinstance(value, Real) and 0 <= value <= MOST_PCT):
                raise UsageError(f"{name} must be a number from 0 to {MOST_PCT}, and not {value!r}.")
        kind, products = plan.inputs.kind, plan.products
        day = pd.factorize(products[kind.start], sort=True)[0] if kind.dated else np.zeros(len(products), int)
        spread, share, freed = np.zeros(len(products)), 0.0, np.zeros(resources)
        if plan.outlook is not None:
            outlook, rows = plan.outlook.set_index("date"), plan.inputs.tables["reservations"]
            spread = level_spread(outlook).reindex(products["arrival"]).fillna(0).to_numpy()
            past = rows[rows["replaced_on"].isna() & (rows["arrival"] < outlook.index[0])]
            share = float(np.average(past["cancelled_on"].notna(), weights=past["rooms"]))
            booked = plan.resources["booked"]
            part = booked / booked.groupby(plan.resources["date"]).transform("sum").clip(lower=1)
            freed = (
                outlook["cancellations_sd"].reindex(plan.resources["date"]).fillna(0).to_numpy()
                * part.to_numpy() ** 0.5
            )
        spread = spread if demand_sd_pct is None else np.full(len(products), demand_sd_pct / 100)
        share = share if cancel_pct is None else cancel_pct / 100
        return cls(day, spread.clip(max=MOST_PCT / 100), min(share, MOST_PCT / 100), freed * (share > 0))

    def levels(self, random: np.random.Generator) -> Floats:
        """One year's multiple of each product's demand. It is lognormal, with a mean of 1."""
        noise = random.normal(size=self.day.max() + SHARED_DAYS)
        luck = np.convolve(noise, np.full(SHARED_DAYS, SHARED_DAYS**-0.5), "valid")[self.day]
        variance = np.log1p(self.spread**2)
        return np.exp(np.sqrt(variance) * luck - variance / 2)
