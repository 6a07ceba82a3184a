"""The rows that an edit covers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from ..optimize.arrays import Mask

DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Scope:
    """A part that is left empty covers everything."""

    first: date | None = None  # both ends are included
    last: date | None = None
    weekdays: Sequence[int] = ()  # Monday is 0
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)  # {"segment": ["Direct"]}

    def named(self, rows: pd.DataFrame) -> Mask:
        covered = np.ones(len(rows), bool)
        for column, names in self.names.items():
            if len(names):
                covered &= rows[column].isin(names).to_numpy()
        return covered

    def dated(self, starts: pd.Series, days: pd.Series | int = 1) -> Mask:
        """The spans of `days` days from `starts` that include at least one covered date."""
        begin = starts.to_numpy().astype("datetime64[D]")
        end = begin + np.asarray(days) * DAY
        if self.first is not None:
            begin = np.maximum(begin, np.datetime64(self.first))
        if self.last is not None:
            end = np.minimum(end, np.datetime64(self.last) + DAY)
        week = [not self.weekdays or day in self.weekdays for day in range(7)]
        return np.busday_count(begin, np.maximum(begin, end), weekmask=week) > 0
