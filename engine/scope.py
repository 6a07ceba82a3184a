"""The rows that an edit or an override covers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from .kinds import Kind
from .optimize.arrays import Mask
from .tables.weekdays import read_weekdays

DAY = np.timedelta64(1, "D")


def overrides_in_force(overrides: pd.DataFrame, kind: Kind) -> list[dict[str, Any]]:
    """The rows of the `overrides` table, less each floor or ceiling that a later row with the same scope replaces.

    Bounds with different scopes all hold, so that a loose one for the whole year cannot undo a tight one for a date.
    """
    scope = [overrides[key] for key in ("date_from", "date_to", "weekdays", *kind.product_keys) if key in overrides]
    for side in ("floor", "ceiling"):
        replaced = pd.concat([*scope, overrides[side].notna()], axis=1).duplicated(keep="last")
        overrides = overrides.assign(**{side: overrides[side].mask(replaced)})
    return overrides.to_dict("records")


@dataclass(frozen=True)
class Scope:
    """A part that is left empty covers everything."""

    first: date | None = None  # both ends are included
    last: date | None = None
    weekdays: Sequence[int] = ()  # Monday is 0
    names: Mapping[str, Sequence[object]] = field(default_factory=dict)  # {"segment": ["Direct"]}

    @staticmethod
    def of_override(override: Mapping[str, Any], kind: Kind) -> "Scope":
        """For a row of the `overrides` table."""
        given = {column: cell for column, cell in override.items() if pd.notna(cell)}
        names = {key: [given[key]] for key in kind.product_keys if key in given}
        return Scope(given.get("date_from"), given.get("date_to"), read_weekdays(given.get("weekdays", "")), names)

    def covers(self, products: pd.DataFrame, kind: Kind) -> Mask:
        """The products that have the names, and start on a covered date."""
        if not kind.dated:
            return self.named(products)
        starts = products[kind.start].to_numpy()
        covered = (starts >= np.datetime64(self.first or date.min)) & (starts <= np.datetime64(self.last or date.max))
        return self.named(products, covered & self.dated(products[kind.start]) if self.weekdays else covered)

    def named(self, rows: pd.DataFrame, within: Mask | None = None) -> Mask:
        """The rows that have the names. Text is slow to compare, so only those `within` are looked at."""
        covered = np.ones(len(rows), bool) if within is None else within.copy()
        for column, names in self.names.items():
            if len(names):
                left = np.flatnonzero(covered)
                covered[left] = rows[column].take(left).isin(names).to_numpy()
        return covered

    def dated(self, starts: pd.Series, days: pd.Series | int = 1) -> Mask:
        """The spans of `days` days from `starts` that include at least one covered date."""
        begin = starts.to_numpy().astype("datetime64[D]")
        end = begin + np.asarray(days) * DAY
        if self.first is not None:
            begin = np.maximum(begin, np.datetime64(self.first, "D"))
        if self.last is not None:
            end = np.minimum(end, np.datetime64(self.last, "D") + DAY)
        week = [not self.weekdays or day in self.weekdays for day in range(7)]
        return np.busday_count(begin, np.maximum(begin, end), weekmask=week) > 0
