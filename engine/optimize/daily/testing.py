"""The two cards that a price test chooses between."""

import numpy as np

from ..arrays import Floats, Mask, any_by
from .card import Card

SLACK = 1e-7


def tested_sides(card: Card, rates: Floats, bounds: tuple[Floats, Floats], size: Floats) -> tuple[Floats, Floats]:
    """The free rates moved down, and up, by as much of `size` as the bounds, the rounding and the room order allow.

    Neither depends on the coin, so a night that is hemmed in on one side is not thereby a night of one sign.
    """
    order, grid = card.order, card.grid
    low = np.minimum(grid.up(np.maximum(rates * (1 - size), bounds[0])), rates)
    high = np.maximum(grid.down(np.minimum(rates * (1 + size), bounds[1])), rates)
    return np.minimum(order.raised(low, grid), rates), np.maximum(order.lowered(high, grid), rates)


def broken_nights(card: Card, rates: Floats, bounds: tuple[Floats, Floats]) -> Mask:
    """The nights on which these free rates break a bound, the rounding or the room order. NaN breaks them."""
    order, nights = card.order, card.stays.nights
    good = (rates >= bounds[0] - SLACK) & (rates <= bounds[1] + SLACK)
    good &= np.abs(card.grid.nearest(rates) - rates) <= SLACK
    ordered = rates[order.upper] >= order.ratio * rates[order.lower] + order.gap - SLACK
    return any_by(card.night, ~good, nights) | any_by(card.night[order.upper], ~ordered, nights)
