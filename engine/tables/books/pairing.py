"""Pairing the rows of two tables one to one, so that equal rows count as often as they occur."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

_MIX = np.uint64(0x9E3779B97F4A7C15)


class Pairing:
    """`partner` has, for each new row, the position of its old one, or -1. Each `match` pairs rows still single."""

    def __init__(self, old: pd.DataFrame, new: pd.DataFrame) -> None:
        both = pd.concat([old, new], ignore_index=True)
        self._codes = {name: np.split(both[name].factorize()[0].astype(np.uint64), [len(old)]) for name in both}
        self.partner = np.full(len(new), -1)
        self.old_single = np.ones(len(old), bool)

    def match(self, columns: Sequence[str], old: np.ndarray | bool = True, new: np.ndarray | bool = True) -> None:
        """Pair rows that agree on `columns`, among those that the masks allow."""
        olds, news = np.flatnonzero(self.old_single & old), np.flatnonzero((self.partner < 0) & new)
        if not (len(olds) and len(news)):
            return
        found = pd.Index(self._keys(0, olds, columns)).get_indexer(self._keys(1, news, columns))
        self.partner[news[found >= 0]] = olds[found[found >= 0]]
        self.old_single[olds[found[found >= 0]]] = False

    def _keys(self, side: int, rows: np.ndarray, columns: Sequence[str]) -> np.ndarray:
        keys = np.zeros(len(rows), np.uint64)
        for name in columns:
            keys = pd.util.hash_array(keys * _MIX + self._codes[name][side][rows])
        return keys + pd.Series(keys).groupby(keys, sort=False).cumcount().to_numpy(np.uint64) * _MIX
