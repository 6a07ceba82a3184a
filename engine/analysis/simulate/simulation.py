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

STRETCHES = 12  # of the booking period, taken one at a time; this affects only the speed


@dataclass(frozen=True, eq=False)
class Shoppers:
    """Sorted by year, then by time, which runs from 0 to 1 over the booking period."""

    years: int
    year: Ints
    time: Floats
    product: Ints
    reluctance: Floats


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


def draw_shoppers(most_demand: Floats, years: Sequence[int], seed: int) -> Shoppers:
    """Shoppers for any demand up to `most_demand`. A year has the same ones, whichever others are drawn with it."""
    products, times, reluctances = [], [], []
    for year in years:
        random = np.random.default_rng([seed, year])
        product = random.permutation(np.repeat(np.arange(len(most_demand)), random.poisson(most_demand)))
        products.append(product)
        times.append(np.sort(random.random(len(product))))
        reluctances.append(random.random(len(product)) * most_demand[product])
    numbers = np.repeat(np.arange(len(years)), [len(product) for product in products])
    return Shoppers(len(years), numbers, np.concatenate(times), np.concatenate(products), np.concatenate(reluctances))


def run(truth: Problem, controls: Controls, shoppers: Shoppers) -> Outcome:
    """The whole booking period under one set of controls. `truth` has the demand that shoppers really follow."""
    left = Stock(truth.usage, truth.upgrade_to).opening(truth.capacity, shoppers.years)
    return _book(truth, controls, shoppers, left, np.linspace(0, 1, STRETCHES + 1))


def run_resolving(truth: Problem, controls: Controls, replan: Replan, times: Floats, shoppers: Shoppers) -> Outcome:
    """One year, with new controls at each of these times."""
    left = Stock(truth.usage, truth.upgrade_to).opening(truth.capacity, 1)
    margin = np.zeros(1)
    for start, end in pairwise([0.0, *times, 1.0]):
        if start:
            controls = replan(1 - start, np.maximum(left[:, 0], 0))
        outcome = _book(truth, controls, shoppers, left, np.linspace(start, end, int(STRETCHES * (end - start)) + 2))
        margin, left = margin + outcome.margin, outcome.left
    return Outcome(margin, left)


def evenly(resolves: int) -> Floats:
    return np.arange(1, resolves + 1) / (resolves + 1)


def _book(truth: Problem, controls: Controls, shoppers: Shoppers, left: Floats, times: Floats) -> Outcome:
    stock, footprint = Stock(truth.usage, truth.upgrade_to), truth.footprint
    if controls.limits is not None and controls.most is not None:  # a booking limit is one more resource
        usage = sp.vstack([truth.usage[:, footprint], controls.limits], format="csc")
        stock, footprint = Stock(usage, np.r_[truth.upgrade_to, np.full(len(controls.most), -1)]), np.arange(truth.size)
        left = np.vstack([left, np.repeat(controls.most[:, None], shoppers.years, axis=1)])

    asks = shoppers.reluctance < (truth.demand(controls.prices) * controls.open)[shoppers.product]
    years, time, products = shoppers.year[asks], shoppers.time[asks], shoppers.product[asks]
    unit_margin, margin = truth.unit_margin(controls.prices), np.zeros(shoppers.years)
    for start, end in pairwise(times):
        now = np.flatnonzero((time >= start) & (time < end))
        year, product = years[now], products[now]
        accepted, left = take_bookings(stock, left, year, footprint[product])
        margin += sum_by(year, unit_margin[product] * accepted, shoppers.years)
    return Outcome(margin, left[: len(truth.capacity)])
