"""The demand line, by level."""

import numpy as np
import pandas as pd

LEAST_SHARE = 0.3  # real demand tails off where a line would end


def share(elasticity: np.ndarray | float, level: np.ndarray) -> np.ndarray:
    """Demand, as a share of that at the usual rate."""
    return np.maximum(1 - elasticity * (level - 1), LEAST_SHARE)


def local_elasticity(elasticity: np.ndarray | float, level: np.ndarray) -> np.ndarray:
    """What a test at this level sees."""
    return elasticity * level / share(elasticity, level)


def best_level(elasticity: pd.Series, cost: pd.Series) -> pd.Series:
    """With rooms to spare. `cost` is a share of what the hotel keeps of the usual rate."""
    return (1 + 1 / elasticity + cost) / 2
