"""What an override says, and which ones are in force."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ....kinds import Kind
from ....scope import Scope
from ....tables.weekdays import write_weekdays
from ....wording import counted, day_name
from ...store.database import Database, rows


@dataclass(frozen=True)
class Override:
    """A rate or a restriction that is set by hand. A part of the scope that is None covers everything."""

    until: date  # the last as-of date on which it constrains a run
    rate: float | None = None
    floor: float | None = None
    ceiling: float | None = None
    closed: bool = False
    date_from: date | None = None  # arrivals, move-ins, or the daily card's nights; both ends included
    date_to: date | None = None
    length: int | None = None
    segment: str | None = None
    category: str | None = None
    product: str | None = None  # networks only
    weekdays: tuple[int, ...] = ()  # hotels only. Monday is 0

    # The daily card only.
    change_pct: float | None = None  # on each run's own best rate, so that it does not compound
    change_amount: float | None = None
    closed_to_arrival: bool = False
    min_nights: int | None = None
    keep_open: bool = False
    ladder: tuple[tuple[str, str, float], ...] = ()  # other segments and room types, and the rates fixed with `rate`
    bases: tuple[str, ...] | None = None  # set by the preview: the base segments. None if it was made on stays

    def to_json(self) -> str:
        return json.dumps(vars(self), default=date.isoformat)

    @staticmethod
    def from_json(text: str) -> "Override":
        cells = json.loads(text)
        days = {key: date.fromisoformat(cells[key]) for key in ("until", "date_from", "date_to") if cells[key]}
        cells = {key: days.get(key) or _frozen(cell) for key, cell in cells.items()}
        return Override(**cells)

    @property
    def amounts(self) -> list[float]:
        return [amount for amount in (self.rate, self.floor, self.ceiling) if amount is not None]

    @property
    def relative(self) -> bool:
        return self.change_pct is not None or self.change_amount is not None

    @property
    def restricts_nights(self) -> bool:
        return self.closed_to_arrival or self.keep_open or self.min_nights is not None

    def applies_on(self, day: date) -> bool:
        return day <= min(self.until, self.date_to or self.until)

    def row(self, kind: Kind) -> dict[str, Any]:
        """In the columns of the `overrides` table."""
        named = {kind.length: self.length, kind.category: self.category}
        return {**vars(self), **named, "weekdays": write_weekdays(self.weekdays) or None}

    def covers(self, cells: pd.DataFrame, kind: Kind) -> np.ndarray:
        """`cells` are products, or a daily card's nights."""
        if "date" in cells:
            cells = cells.assign(arrival=cells["date"], nights=1)
        return Scope.of_override(self.row(kind), kind).covers(cells, kind)

    def describe(self, kind: Kind) -> str:
        amounts = {"fixed at": self.rate, "floor": self.floor, "ceiling": self.ceiling}
        flags = {"closed": self.closed, "closed to arrival": self.closed_to_arrival, "kept open": self.keep_open}
        terms = [word for word, given in flags.items() if given]
        terms += [f"{word} {x:,.2f}" for word, x in amounts.items() if x is not None]
        terms += ["with the other rates in step"] if self.ladder else []
        terms += [] if self.change_pct is None else [f"{self.change_pct:+g}%"]
        terms += [] if self.change_amount is None else [f"{self.change_amount:+,.2f}"]
        terms += [] if self.min_nights is None else [f"minimum stay {counted(self.min_nights, 'night')}"]
        return f"{self.covering(kind)}: {', '.join(terms)}, until {day_name(self.until)}"

    def covering(self, kind: Kind) -> str:
        length = counted(self.length, kind.words.billing_period) if self.length else None
        parts = (write_weekdays(self.weekdays), self.product, self.segment, self.category, length)
        scope = [part for part in parts if part]
        if self.date_from or self.date_to:
            ends = [day_name(day) if day else "any date" for day in (self.date_from, self.date_to)]
            scope.insert(0, " to ".join(dict.fromkeys(ends)))
        return ", ".join(scope) or "Everything"


def _frozen(cell: Any) -> Any:
    return tuple(map(_frozen, cell)) if isinstance(cell, list) else cell


def in_force(db: Database, property_id: int, day: date) -> tuple[Override, ...]:
    query = "SELECT terms FROM overrides WHERE property_id = ? AND ended_at IS NULL ORDER BY override"
    stored = (Override.from_json(row["terms"]) for row in rows(db, query, property_id))
    return tuple(override for override in stored if override.applies_on(day))
