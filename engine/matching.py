"""Matching the rows of two frames by their key columns. Missing keys match each other."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def positions(frame: pd.DataFrame, other: pd.DataFrame, keys: list[str] | None = None) -> np.ndarray:
    """For each row of `frame`, the position of the last row of `other` with the same keys, or -1.

    The keys are all of `frame`'s columns, unless they are given.
    """
    if frame.empty or other.empty:
        return np.full(len(frame), -1)
    identity = np.zeros(len(frame) + len(other), dtype=np.int64)
    for key in keys or frame.columns:
        codes, cells = pd.factorize(pd.concat([frame[key], other[key]], ignore_index=True), use_na_sentinel=False)
        identity = pd.factorize(identity * len(cells) + codes)[0]
    place = np.full(identity.max() + 1, -1)
    place[identity[len(frame) :]] = np.arange(len(other))
    return place[identity[: len(frame)]]


def among(frame: pd.DataFrame, other: pd.DataFrame, keys: list[str]) -> np.ndarray:
    """Which rows of `frame` have a match in `other`."""
    return positions(frame, other, keys) >= 0


def beside(
    frame: pd.DataFrame, other: pd.DataFrame, keys: list[str], cells: list[str], prefix: str = "previous_"
) -> pd.DataFrame:
    """`frame` with the `cells` of the matching rows of `other`, missing where there is none."""
    found = positions(frame, other, keys)
    return frame.assign(**{prefix + name: other[name].array.take(found, allow_fill=True) for name in cells})


def differs(frame: pd.DataFrame, cells: Sequence[str]) -> np.ndarray:
    """Where any of `cells` is not what its `previous_` column holds."""
    different = np.zeros(len(frame), dtype=bool)
    for name in cells:
        new, old = frame[name], frame[f"previous_{name}"]
        different |= ~((new == old).fillna(False) | new.isna() & old.isna()).to_numpy(dtype=bool)
    return different
