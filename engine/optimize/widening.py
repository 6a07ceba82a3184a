"""The least widening of the bounds that lets linked prices exist."""

import cvxpy as cp
import numpy as np

from .arrays import Floats, any_by
from .links import Grid, Links
from .model import RATE_ORDER, minimise
from .solvers.backend import HIGHS, PIQP, modelling


def least_widening(
    links: Links, bounds: tuple[Floats, Floats], firm: tuple[Floats, Floats], weight: Floats, grid: Grid
) -> Floats:
    """The least rates that keep the links, once floors are lowered where that is cheaper than lifting ceilings.

    `bounds` are for products and may give way, at `weight` for each unit of money. `firm` are for rates, and may not.
    """
    floor, ceiling = bounds
    low, high = links.bounds(floor, ceiling)
    least, greatest = links.span(floor, ceiling, grid)
    firm_low, firm_high = firm[0], links.lowered(firm[1], grid)
    involved = (least > greatest)[links.group] & ~links.soft
    rows = any_by(links.group, involved, links.count)
    conflicting = links.among(involved)
    scale = float(np.mean(floor[involved])) or 1.0
    with modelling():
        limits = [firm_low[rows] / scale, np.maximum(firm_high, firm_low)[rows] / scale]
        rates = cp.Variable(conflicting.count, bounds=limits)
        prices = conflicting.ties @ rates
        beyond = cp.pos(floor[involved] / scale - prices) + cp.pos(prices - ceiling[involved] / scale)
        order = {RATE_ORDER: conflicting.order @ rates >= conflicting.gap / scale} if len(conflicting.gap) else {}
        minimise(weight[involved] @ beyond, order, (PIQP, HIGHS))
    wanted = np.minimum(low, high)
    wanted[rows] = np.minimum(np.round(rates.value * scale, 6), low[rows])
    return links.raised(np.clip(np.where(wanted < low * (1 - 1e-6), grid.down(wanted), low), firm_low, firm_high), grid)
