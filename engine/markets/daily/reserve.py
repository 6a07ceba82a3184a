"""Pricing for chance: the rooms that a night is not planned to sell, because its demand is uncertain.

If demand is planned to meet the rooms left exactly, a good draw is turned away and a bad one is not made up for. The
night then sells 0.4 standard deviations fewer on average, and fewer again because stays do not fit together exactly
and some cancel late. Rates are set for those expected sales, which puts a hurdle on a night that only may fill.
"""

import numpy as np
import pandas as pd

from ...forecasting.demand.ranges import level_spread
from ...optimize.arrays import Floats
from ...optimize.problem import Problem
from ...tables import Property

SHORTFALL = 0.6  # standard deviations


def reserves(prop: Property, problem: Problem, resources: pd.DataFrame) -> Floats:
    """By resource. None is kept where the forecast has no range, or the plan is to be deterministic."""
    outlook = prop.derived.get("nights")
    if outlook is None or not prop.settings.price_for_chance:
        return np.zeros(len(problem.capacity))
    night = outlook.set_index("date").reindex(resources["date"]).fillna(0)
    # Bookings come by chance, at a level that is itself uncertain and that the room types share.
    level = level_spread(night).to_numpy()
    wanted = np.minimum(problem.load(problem.forecast), problem.capacity)
    booked = resources["booked"] / resources.groupby("date")["booked"].transform("sum").clip(lower=1)
    variance = wanted + (level * wanted) ** 2 + night["cancellations_sd"].to_numpy() ** 2 * booked.to_numpy()
    return SHORTFALL * np.sqrt(variance)
