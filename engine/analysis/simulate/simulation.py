"""Simulated booking periods: Poisson shoppers in random order, met by a policy's rates and controls.

Every policy and scenario meets the same shoppers (common random numbers). A shopper has a product, a time and a
`reluctance`, and asks to book when the demand for that product, at its rate and in that scenario, is above it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from ...optimize.arrays import Floats, Ints, Mask, sum_by
from ...optimize.problem import Problem
from .bookings import Stock, take_bookings
from .uncertainty import Uncertainty

STRETCHES = 12  # of the booking period, taken one at a time; cancelled rooms return at the end of each


@dataclass(frozen=True, eq=False)
class Shoppers:
    """Sorted by year, then by time, which runs from 0 to 1 over the booking period."""

    years: int
    year: Ints
    time: Floats
    product: Ints
    reluctance: Floats
    cancels: Floats  # when a booking would be cancelled; infinite for never
    cancelling: float  # the share that do
    freed: Floats | float  # resources x years: what cancellations on the books free, beyond those expected


@dataclass(frozen=True, eq=False)
class Controls:
    """Rates, and the products that are open. `limits @ bookings <= most`, where there are booking limits."""

    prices: Floats
    open: Mask
    limits: sp.csr_array | None = None
    most: Floats | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    margin: Floats  # for each year
    left: Floats  # resources x years


Replan = Callable[[float, Floats], Controls]  # from the share of the period still to come, and the capacity left


def draw_shoppers(
    most_demand: Floats, years: Sequence[int], seed: int, uncertainty: Uncertainty | None = None
) -> Shoppers:
    """Shoppers for any demand up to `most_demand`. A year has the same ones, whichever others are drawn with it.

    Demand is net of cancellations, so those who will cancel come on top of it.
    """
    cancelling, drawn, freed = uncertainty.cancelling if uncertainty else 0.0, [], []
    for year in years:
        random, other = np.random.default_rng([seed, year]), np.random.default_rng([seed, year, 1])
        mean = most_demand * (uncertainty.levels(other) / (1 - cancelling) if uncertainty else 1)
        product = random.permutation(np.repeat(np.arange(len(most_demand)), random.poisson(mean)))
        time = np.sort(random.random(len(product)))
        cancels = np.full(len(product), np.inf)
        if cancelling:
            cancels = np.where(other.random(len(time)) < cancelling, other.uniform(time, 1), cancels)
        drawn.append((time, product, random.random(len(product)) * most_demand[product], cancels))
        freed.append(other.normal(0, uncertainty.freed) if uncertainty else np.zeros(1))
    numbers = np.repeat(np.arange(len(years)), [len(each[0]) for each in drawn])
    time, product, reluctance, cancels = map(np.concatenate, zip(*drawn, strict=True))
    return Shoppers(len(years), numbers, time, product, reluctance, cancels, cancelling, np.array(freed).T)


def run(truth: Problem, controls: Controls, shoppers: Shoppers) -> Outcome:
    """The whole booking period under one set of controls. `truth` has the demand that shoppers really follow."""
    ledger = _Ledger(truth, shoppers)
    ledger.book(controls, np.linspace(0, 1, STRETCHES + 1))
    return Outcome(ledger.margin, ledger.left)


def run_resolving(truth: Problem, controls: Controls, replan: Replan, times: Floats, shoppers: Shoppers) -> Outcome:
    """One year, with new controls at each of these times."""
    ledger = _Ledger(truth, shoppers)
    for start, end in pairwise([0.0, *times, 1.0]):
        if start:
            controls = replan(1 - start, np.maximum(ledger.left[:, 0], 0))
        ledger.book(controls, np.linspace(start, end, int(STRETCHES * (end - start)) + 2))
    return Outcome(ledger.margin, ledger.left)


def evenly(resolves: int) -> Floats:
    return np.arange(1, resolves + 1) / (resolves + 1)


class _Ledger:
    """The bookings of many years as they come and go. One that cancels earns nothing, and holds its room until then."""

    def __init__(self, truth: Problem, shoppers: Shoppers) -> None:
        self.truth, self.shoppers, self.stock = truth, shoppers, Stock(truth.usage, truth.upgrade_to)
        self.left = self.stock.opening(np.maximum(truth.capacity[:, None] + shoppers.freed, 0), shoppers.years)
        self.unsettled = self.left  # before upgrades; kept up only if rooms can be freed
        self.margin = np.zeros(shoppers.years)
        self.leaving = np.zeros(0, int)  # the shoppers who hold a booking that they will cancel

    def book(self, controls: Controls, times: Floats) -> None:
        truth, shoppers, stock, footprint = self.truth, self.shoppers, self.stock, self.truth.footprint
        left, resources = self.left, len(self.left)
        if controls.limits is not None and controls.most is not None:  # a booking limit is one more resource
            usage = sp.vstack([truth.usage[:, footprint], controls.limits], format="csc")
            stock = Stock(usage, np.r_[truth.upgrade_to, np.full(len(controls.most), -1)])
            most, footprint = np.round(controls.most / (1 - shoppers.cancelling)), np.arange(truth.size)
            left = np.vstack([left, np.repeat(most[:, None], shoppers.years, axis=1)])

        asking = np.flatnonzero(shoppers.reluctance < (truth.demand(controls.prices) * controls.open)[shoppers.product])
        time, unit_margin = shoppers.time[asking], truth.unit_margin(controls.prices)
        for start, end in pairwise(times):
            now = asking[(time >= start) & (time < end)]
            year, product, stays = shoppers.year[now], shoppers.product[now], np.isinf(shoppers.cancels[now])
            accepted, left = take_bookings(stock, left, year, footprint[product])
            self.margin += sum_by(year, unit_margin[product] * (accepted & stays), shoppers.years)
            if shoppers.cancelling:
                leaving = np.r_[self.leaving, now[accepted & ~stays]]
                gone = shoppers.cancels[leaving] <= end
                self.unsettled = self.unsettled - self._load(now[accepted]) + self._load(leaving[gone])
                self.leaving, left[:resources] = leaving[~gone], self.stock.housed(self.unsettled)
        self.left = left[:resources]

    def _load(self, who: Ints) -> Floats:
        shoppers = self.shoppers
        needs = self.stock.needs(shoppers.year[who], self.truth.footprint[shoppers.product[who]], shoppers.years)
        return needs.total(np.ones(len(who), bool), self.left.shape)
