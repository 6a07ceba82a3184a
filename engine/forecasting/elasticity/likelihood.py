"""What one segment's bookings say of its elasticity: a quasi-Poisson likelihood of the random steps alone.

Each arrival week and each booking period has a level of its own, which takes up seasons, luck, and whatever the
untested rates did. Only what the steps add to that speaks of price.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..books import ratio
from .design import RUN_WEEKS
from .line import local_elasticity, share

ELASTICITIES = np.geomspace(0.04, 10, 140)
FITTING_ROUNDS = 25
PADDING_CLUSTERS = 4  # so few say little of the scatter, and lean on that of chance
TESTED_STEP = 0.002


@dataclass(frozen=True, eq=False)
class Evidence:
    """`cells` gain `expected`, the bookings if steps did nothing, and `contrast`, the step less the levels' share."""

    cells: pd.DataFrame
    log_likelihood: np.ndarray  # by cell and `ELASTICITIES`, as if bookings came by chance alone

    @property
    def bookings(self) -> np.ndarray:
        """By cell: those made under a test."""
        return np.where(self.cells["step"].abs() > TESTED_STEP, self.cells["bookings"], 0)

    @property
    def information(self) -> float:
        """One over the variance of the elasticity at the rates tested, by chance alone."""
        return float(self.cells["expected"] @ self.cells["contrast"] ** 2)

    @cached_property
    def clusters(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each one's key, its score less what the steps explain, and the variance that chance would give that."""
        names = ("week", "period", "contrast", "bookings", "expected")
        week, period, contrast, bookings, expected = (self.cells[name].to_numpy(float) for name in names)
        keys, cluster = np.unique(period + 1j * (week // RUN_WEEKS), return_inverse=True)
        score, chance, pull = contrast * (bookings - expected), expected * contrast**2, expected * contrast
        score -= chance * ratio(score.sum(), chance.sum())

        # The levels were fitted to these same bookings, and took up some of their scatter.
        groups = (np.unique(each, return_inverse=True)[1] for each in (week, period))
        in_week, in_period = (np.bincount(group, expected)[group] for group in groups)
        left = (chance - ratio(pull**2, in_week)) * (
            1 - ratio(pull * np.bincount(cluster, pull)[cluster], in_period * chance)
        )
        return keys, np.bincount(cluster, score), np.bincount(cluster, left).clip(0)


def evidence(cells: pd.DataFrame, elasticity: float) -> Evidence:
    """`elasticity` need only be rough: it allows for untested rates that differ from cell to cell."""
    bookings, level, step = (cells[name].to_numpy(float) for name in ("bookings", "level", "step"))
    groups = [pd.factorize(cells[name])[0] for name in ("week", "period")]
    expected = cells["exposure"].to_numpy(float) * share(elasticity, level)
    for _ in range(FITTING_ROUNDS):
        for group in groups:
            expected = expected * ratio(np.bincount(group, bookings), np.bincount(group, expected))[group]

    responses = np.column_stack([step, -step[:, None] * local_elasticity(ELASTICITIES, level[:, None])])
    levels = sp.hstack(
        [sp.csr_array((np.ones(len(group)), (np.arange(len(group)), group))) for group in groups]
    ).tocsr()
    weighted = levels.T @ sp.diags_array(expected)
    normal = (weighted @ levels).toarray()
    responses -= levels @ np.linalg.solve(normal + 1e-6 * np.eye(len(normal)), weighted @ responses)
    contrast, responses = responses[:, 0], responses[:, 1:]
    fit = (bookings - expected)[:, None] * responses - expected[:, None] * responses**2 / 2
    return Evidence(cells.assign(expected=expected, contrast=contrast), fit)


def dispersion(found: list[Evidence]) -> float:
    """How many times the variance of chance the steps' results have, together. It is never under 1.

    A cluster is a run of nights in one period, so groups, events and luck that segments share all count.
    """
    parts = [each.clusters for each in found]
    cluster = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)[1]
    score, chance = (np.bincount(cluster, np.concatenate([part[row] for part in parts])) for row in (1, 2))
    padding = PADDING_CLUSTERS * float(ratio(chance @ chance, chance.sum()))
    return max(float(ratio(score @ score + padding, chance.sum() + padding)), 1.0)
