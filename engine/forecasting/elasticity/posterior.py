"""From each segment's likelihood to its elasticity, pooled with the others'.

The log of a segment's elasticity is that of its starting value, plus an error that the whole hotel shares, plus one of
its own. Both are normal. Everything is summed over a grid, so the result is exact and always the same.
"""

import numpy as np
from scipy.special import ndtri

from .likelihood import ELASTICITIES

HOTEL_SPREAD, SEGMENT_SPREAD = 0.55, 0.25
SPREAD = float(np.hypot(HOTEL_SPREAD, SEGMENT_SPREAD))
TAILS = (0.05, 0.95)
GUESS_RANGE = np.exp(ndtri(TAILS) * SPREAD - SPREAD**2 / 2)  # the 90% interval of a guess, as multiples of it
ERRORS = np.linspace(-4, 4, 81) * HOTEL_SPREAD


def posterior(starting: np.ndarray, log_likelihood: np.ndarray) -> np.ndarray:
    """By segment: the mean, and the ends of the 90% interval. `log_likelihood` is by segment and `ELASTICITIES`.

    Margin is linear in the elasticity, so the rate that is best for the mean is best on average.
    """
    logs = np.log(ELASTICITIES)
    centres = np.log(starting)[:, None] - SPREAD**2 / 2 + ERRORS
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True)) + 1e-100
    joint = np.exp(-(((logs - centres[:, :, None]) / SEGMENT_SPREAD) ** 2) / 2) * likelihood[:, None, :]
    support = joint.sum(axis=2) + 1e-300
    shared = np.log(support).sum(axis=0) - (ERRORS / HOTEL_SPREAD) ** 2 / 2
    chance = np.einsum("h,she->se", np.exp(shared - shared.max()), joint / support[:, :, None])
    chance /= chance.sum(axis=1, keepdims=True)
    ends = [np.exp(np.interp(TAILS, row.cumsum() - row / 2, logs)) for row in chance]
    return np.column_stack([chance @ ELASTICITIES, ends])
