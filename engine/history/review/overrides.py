"""Overrides, and the inputs that a property is solved with once they and the published rates are added."""

import dataclasses
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...kinds import Kind
from ...scope import Scope
from ...tables import TABLES, Property, as_of
from ...wording import counted, day_name
from .. import properties
from ..store.database import Database, rows, transaction
from ..store.packing import conform
from .published import card_on


@dataclass(frozen=True)
class Override:
    """A rate that is fixed, bounded or closed by hand. A part of the scope that is None covers everything."""

    until: date  # the last as-of date on which it constrains a run
    rate: float | None = None
    floor: float | None = None
    ceiling: float | None = None
    closed: bool = False
    date_from: date | None = None  # arrivals or move-ins, both ends included
    date_to: date | None = None
    length: int | None = None
    segment: str | None = None
    category: str | None = None
    product: str | None = None  # networks only

    def to_json(self) -> str:
        return json.dumps(vars(self), default=date.isoformat)

    @staticmethod
    def from_json(text: str) -> "Override":
        cells = json.loads(text)
        days = {key: date.fromisoformat(cells[key]) for key in ("until", "date_from", "date_to") if cells[key]}
        return Override(**cells | days)

    def applies_on(self, day: date) -> bool:
        return day <= min(self.until, self.date_to or self.until)

    def covers(self, cells: pd.DataFrame, kind: Kind) -> np.ndarray:
        row = {**vars(self), kind.length: self.length, kind.category: self.category}
        return Scope.of_override(row, kind).covers(cells, kind)

    def describe(self, kind: Kind) -> str:
        amounts = {"fixed at": self.rate, "floor": self.floor, "ceiling": self.ceiling}
        terms = ["closed"] * self.closed + [f"{word} {x:,.2f}" for word, x in amounts.items() if x is not None]
        return f"{self.covering(kind)}: {', '.join(terms)}, until {day_name(self.until)}"

    def covering(self, kind: Kind) -> str:
        length = counted(self.length, kind.words.billing_period) if self.length else None
        scope = [part for part in (self.product, self.segment, self.category, length) if part]
        if self.date_from or self.date_to:
            ends = [day_name(day) if day else "any date" for day in (self.date_from, self.date_to)]
            scope.insert(0, " to ".join(dict.fromkeys(ends)))
        return ", ".join(scope) or "Everything"


@dataclass(frozen=True, eq=False)
class Overlay:
    """What the history adds to a property's saved inputs."""

    overrides: tuple[Override, ...] = ()
    published: pd.DataFrame | None = None  # only when moves are limited

    def onto(self, prop: Property) -> Property:
        """Not checked again: an override or a published rate may name a product that has left the forecast."""
        tables = dict(prop.tables)
        if self.overrides:
            tables["overrides"] = _appended(tables["overrides"], override_rows(self.overrides, prop.kind))
        if self.published is not None:
            both = _appended(tables["published"], self.published)
            tables["published"] = both.drop_duplicates(prop.kind.product_keys, keep="last")
        return dataclasses.replace(prop, tables=tables) if self.overrides or self.published is not None else prop


def _appended(own: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    first = int(own.index.max()) + 1 if len(own) else 2
    return pd.concat([own, more.set_axis(pd.RangeIndex(first, first + len(more)))])


def override_rows(overrides: Sequence[Override], kind: Kind) -> pd.DataFrame:
    """As the `overrides` table of a property."""
    cells = pd.DataFrame([vars(override) for override in overrides])
    return conform(
        TABLES[kind.name]["overrides"],
        cells.rename(columns={"length": kind.length, "category": kind.category}) if kind.dated else cells,
    )


def business_day(prop: Property) -> pd.Timestamp:
    """The day that a plan is made for. A network that sets no `as_of` is priced for today."""
    day = as_of(prop)
    return pd.Timestamp(date.today()) if pd.isna(day) else day


def effective_inputs(name: str, inputs: Property | None = None) -> Property:
    """What is solved: the saved inputs, or a draft's `inputs`, with the overrides in force and the published rates.

    Edit and save what `load_property` gives, not this, or the overrides would become inputs and never end.
    """
    prop = properties.load_property(name) if inputs is None else inputs
    with transaction() as db:
        overlay = overlay_for(db, properties.find(db, name), prop)
    return overlay.onto(prop)


def in_force(db: Database, property_id: int, day: date) -> tuple[Override, ...]:
    query = "SELECT terms FROM overrides WHERE property_id = ? AND ended_at IS NULL ORDER BY override"
    stored = (Override.from_json(row["terms"]) for row in rows(db, query, property_id))
    return tuple(override for override in stored if override.applies_on(day))


def overlay_for(db: Database, info: properties.PropertyInfo | None, prop: Property) -> Overlay:
    if info is None or info.kind != prop.kind:
        return Overlay()
    day = business_day(prop)
    overrides = in_force(db, info.property_id, day.date())
    if prop.settings.max_move_pct is None:
        return Overlay(overrides)
    rates = card_on(db, info, day).rates
    return Overlay(overrides, rates[[*prop.kind.product_keys, "rate"]] if len(rates) else None)
