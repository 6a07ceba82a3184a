"""What the weeks after the last move-in are worth.

Left free, they would make the longest term the best one every time. So the forecast is repeated for some more
years, that longer problem is solved, and each lease is charged its bid prices for the weeks past the horizon.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...optimize.arrays import Floats
from ...tables import Property
from ..cross import dated_cross_effects
from ..market import Offer
from .weeks import WEEK, Calendar, lease_ends, smoothed, weekly_inventory

YEAR = 52
SETTLING_WEEKS = 2 * YEAR  # past the last expiry, so that the longer problem's own end does not reach back
LEAST_NET_ELASTICITY = 0.1  # as a share of the product's own


def horizon_charges(prop: Property, products: pd.DataFrame, past: pd.DataFrame, calendar: Calendar) -> Floats:
    """For each lease, the margin that it takes from leases that start after the forecast ends.

    `past` has leases for later weeks of the first year, where an earlier forecast gives them.
    Overrides and rate rules play no part, so plans with and without them are charged alike and can be compared.
    """
    from ...optimize.independent import separable  # imports CVXPY, which reviewing a stored run does without

    weeks = max(int(calendar.average_end(products).max()), calendar.weeks) + SETTLING_WEEKS
    known = pd.concat([products, past], ignore_index=True)
    known = known.assign(elasticity=_net_elasticity(prop, known))
    resumes = int(calendar.week(past["move_in"]).min(initial=YEAR))
    copies = _repeated(known[known["reference_demand"] > 0], calendar, weeks, resumes)
    leases = pd.concat([known[: len(products)], copies], ignore_index=True)
    inventory, cap_row = weekly_inventory(prop, leases, calendar, weeks)
    problem = Offer(leases, inventory, None, ()).problem()

    start, end = calendar.held(leases)[0], calendar.average_end(leases)
    inside = (np.minimum(end, weeks) - start) / (end - start)
    problem = replace(problem, net_periods=problem.net_periods * inside, cost=problem.cost * inside)
    bid_prices = separable.solve(problem, least=False).bid_prices

    # The plan's own rows price its weeks, and the months in which only its leases can end.
    exact, types = np.zeros(len(bid_prices)), len(prop.tables["units"])
    later_weeks, later_caps = slice(calendar.weeks * types, len(inventory.resources)), cap_row[len(products) :]
    for rows in (later_weeks, later_caps[later_caps >= 0]):
        exact[rows] = bid_prices[rows]
    smooth = exact.copy()
    smooth[later_weeks] = smoothed(bid_prices[: later_weeks.stop], types)[later_weeks]
    # Smoothing must not be what makes a lease lose money at its highest rent, which would leave its unit empty.
    charges, most = problem.hurdles(smooth), problem.unit_margin(np.minimum(problem.ceiling, problem.null_price))
    return np.where(charges < most, charges, np.minimum(charges, problem.hurdles(exact)))[: len(products)]


def _net_elasticity(prop: Property, products: pd.DataFrame) -> Floats:
    """A week's worth turns on how demand responds when rents move together, which cross effects offset."""
    own = products["elasticity"].to_numpy()
    cross, _ = dated_cross_effects(prop, products, "move_in_shift", "term_shift", WEEK)
    if cross is None:
        return own
    return np.where(own > 0, np.maximum(own - cross.sum(axis=1), LEAST_NET_ELASTICITY * own), 0)


def _repeated(products: pd.DataFrame, calendar: Calendar, weeks: int, resumes: int) -> pd.DataFrame:
    """Each later week takes the leases of the same week in the forecast's last year.

    A short forecast is gone through again from its start, until the week in which the past one `resumes`.
    """
    later = np.arange(calendar.span, weeks)
    source = (later - calendar.span) % YEAR + calendar.span - YEAR
    source = np.select(
        [source >= 0, source + YEAR >= resumes], [source, source + YEAR], (source + YEAR) % calendar.span
    )
    shifts = pd.DataFrame({"source": source, "shift": later - source})
    copies = products.assign(source=calendar.week(products["move_in"])).merge(shifts, on="source")
    copies["move_in"] += copies["shift"].to_numpy() * WEEK
    return copies.assign(expires=lease_ends(copies))[products.columns]
