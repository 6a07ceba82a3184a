"""Pricing for chance: the rooms that a night is not planned to sell, because its demand is uncertain.

If demand is planned to meet the rooms left exactly, a good draw is turned away and a bad one is not made up for. Rates
are set for the sales to be expected, which puts a hurdle on a night that only may fill.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...forecasting.demand.ranges import level_spread
from ...optimize.arrays import Floats
from ...optimize.problem import Problem
from ...tables import Property

# Margin in simulated markets is flat over a wide range of both.
CHANCE = 0.65  # standard deviations of single bookings and cancellations. Theory gives 0.4 if stays fit exactly.
LEVEL = 0.4  # of the shortfall from a wrong level of demand: later runs see most of it in time


def reserves(prop: Property, problem: Problem, resources: pd.DataFrame) -> Floats:
    """By resource. None is kept where the forecast has no range, or the plan is to be deterministic."""
    outlook = prop.derived.get("nights")
    if outlook is None or not prop.settings.price_for_chance:
        return np.zeros(len(problem.capacity))
    night = outlook.set_index("date").reindex(resources["date"]).fillna(0)
    asked = problem.load(problem.demand(problem.best_prices(0.0)))
    wanted = np.minimum(asked, problem.capacity)

    def share(amounts: Floats) -> Floats:
        return amounts / pd.Series(amounts).groupby(resources["date"].to_numpy()).transform("sum").clip(1).to_numpy()

    variance = wanted + night["cancellations_sd"].to_numpy() ** 2 * share(resources["booked"].to_numpy())
    # Upgrades go one way, so they pool about half of the chance between room types.
    chained = (problem.upgrade_to >= 0) | np.isin(np.arange(len(wanted)), problem.upgrade_to)
    chance = np.sqrt(variance * np.where(chained, np.sqrt(share(variance)), 1))

    # The normal loss function: a night with demand to spare fills even at a poor level.
    spread = level_spread(night).to_numpy() * wanted
    spare = np.maximum(asked - problem.capacity, 0) / np.maximum(spread, 1e-9)
    return CHANCE * chance + LEVEL * spread * (np.exp(-(spare**2) / 2) / np.sqrt(2 * np.pi) - spare * ndtr(-spare))
