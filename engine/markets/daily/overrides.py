"""Overrides, as they act on nights. Later rows win."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ...notes import Note
from ...optimize.arrays import Floats, Mask
from ...optimize.daily.card import Restrictions
from ...scope import Scope, overrides_in_force
from ...wording import shortlist
from .cells import Cells


@dataclass(frozen=True, eq=False)
class Overrides:
    """For each cell. A fixed rate is a floor and a ceiling that meet."""

    floor: Floats  # 0 for none
    ceiling: Floats  # infinite for none
    factor: Floats
    amount: Floats
    restrictions: Restrictions
    decided: Mask  # its restrictions are all chosen by hand

    @property
    def fixed(self) -> Mask:
        return self.floor == self.ceiling

    @classmethod
    def of(cls, cells: Cells, base: Mask, supplemented: Mask, never_close: Mask) -> Self:
        """A row that names no segment sets the rates of base segments, and derived ones follow. It leaves contracts
        at their rates, and leaves open those that are never closed. Likewise a supplement follows unless it is named.
        """
        size = cells.size
        floor, ceiling, factor, amount = (np.full(size, value) for value in (0.0, np.inf, 1.0, 0.0))
        made = cls(floor, ceiling, factor, amount, Restrictions.none(size), np.zeros(size, bool))
        for row in overrides_in_force(cells.prop.tables["overrides"], HOTEL):
            if pd.notna(row["nights"]):
                continue
            covered = _covered(cells, row)
            priced = covered & (base | pd.notna(row["segment"]))
            made._set_rates(row, priced, priced & (~supplemented | pd.notna(row["room_type"])))
            made._set_restrictions(row, covered & (~never_close | pd.notna(row["segment"])))
        return made

    def _set_rates(self, row: dict[str, Any], bounded: Mask, led: Mask) -> None:
        if pd.notna(row["change_pct"]) or pd.notna(row["change_amount"]):
            freed = bounded & self.fixed
            self.floor[freed], self.ceiling[freed] = 0.0, np.inf
            self.factor[bounded], self.amount[bounded] = 1.0, 0.0
            self.factor[led] = 1 + np.nan_to_num(row["change_pct"]) / 100
            self.amount[led] = np.nan_to_num(row["change_amount"])
        if pd.notna(row["rate"]):
            self.floor[bounded], self.ceiling[bounded], self.factor[bounded], self.amount[bounded] = (
                0.0,
                np.inf,
                1.0,
                0.0,
            )
            self.floor[led] = self.ceiling[led] = row["rate"]
            self.restrictions.closed[bounded] = False
            return
        # A bound leaves a fixed rate fixed, and moves it only if it must.
        for side in (self.floor, self.ceiling):
            side[bounded] = np.fmin(np.fmax(side[bounded], row["floor"]), row["ceiling"])

    def _set_restrictions(self, row: dict[str, Any], covered: Mask) -> None:
        restrictions = self.restrictions
        if row["keep_open"]:
            restrictions.closed[covered] = restrictions.closed_to_arrival[covered] = False
            restrictions.min_nights[covered], self.decided[covered] = 1, True
        if pd.notna(row["min_nights"]):
            restrictions.min_nights[covered] = row["min_nights"]
            self.decided[covered] |= row["min_nights"] == 1
        restrictions.closed[covered] |= row["closed"]
        restrictions.closed_to_arrival[covered] |= row["closed_to_arrival"]


def _covered(cells: Cells, row: dict[str, Any]) -> Mask:
    covered = Scope.of_override(row, HOTEL).dated(cells.dates.to_series())[cells.night]
    if pd.notna(row["segment"]):
        covered &= (cells.segments == row["segment"])[cells.segment]
    if pd.notna(row["room_type"]):
        covered &= (cells.room_types == row["room_type"])[cells.room_type]
    return covered


def override_notes(cells: Cells, base: Mask, supplemented: Mask) -> list[Note]:
    rows, texts = cells.prop.tables["overrides"], []
    if len(idle := rows.index[rows["nights"].notna()]):
        texts.append(
            "The daily card has no rate for one stay length, so overrides that give nights do nothing. "
            f"Empty their nights, or use min_nights: {shortlist([f'row {number}' for number in idle])}."
        )
    level = rows["rate"][rows[["room_type", "nights"]].isna().all(axis=1)].dropna().unique()
    if len(level) and len(np.unique(cells.room_type[base & ~supplemented])) > 1:
        texts.append(
            "An override that names no room type gives every room type the same rate. Name one, or give a change in "
            f"place of the rate: {shortlist([f'{rate:,.2f}' for rate in level])}."
        )
    return [Note("rule", "overrides", text) for text in texts]
