"""The inputs that a property is solved with, once its overrides and its published card are added."""

import json
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from ....kinds import HOTEL
from ....matching import beside
from ....notes import Note
from ....plans.stays import NIGHT_KEYS, RESTRICTIONS
from ....tables import TABLES, Property, as_of
from ....tables.property import DAILY_COMPLETE_NIGHTS
from ....tables.schema.columns import conform
from ....wording import shortlist
from ... import properties, runs
from ...store import frames
from ...store.database import Database, transaction, value
from ...store.packing import unpack_property
from ..cards import Card
from ..published import card_on, rates_on_sale
from .carrying import on_card
from .terms import Override, in_force


@dataclass(frozen=True, eq=False)
class Overlay:
    """What the history adds to a property's saved inputs."""

    overrides: tuple[Override, ...] = ()
    published: pd.DataFrame | None = None  # by product, and only when moves are limited
    published_nights: pd.DataFrame | None = None
    rates_on_sale: pd.DataFrame | None = None
    notes: tuple[Note, ...] = ()

    def onto(self, prop: Property) -> Property:
        """Not checked again: an override or a published rate may name a product that has left the forecast."""
        kind, daily = prop.kind, is_daily(prop)
        plain = {override: on_card(override, daily) for override in self.overrides}
        rows = pd.DataFrame([part.row(kind) for override in self.overrides for part in plain[override]])
        tables = {}
        for name, more in {
            "overrides": rows,
            "published": self.published,
            "published_nights": self.published_nights,
            "rates_on_sale": self.rates_on_sale,
        }.items():
            if more is not None and len(more):
                table = TABLES[kind.name][name]
                both = _appended(prop.tables[name], conform(table, more))
                tables[name] = both.drop_duplicates(list(table.keys), keep="last") if table.keys else both
        notes = self.notes
        if idle := [one.describe(kind) for one, parts in plain.items() if not parts or (one.relative and not daily)]:
            text = f"These overrides are from another kind of rate card, and do not act on this one: {shortlist(idle)}."
            notes += (Note("rule", "overrides", text),)
        if notes:
            prop = replace(prop, typed_notes=tuple(dict.fromkeys((*prop.typed_notes, *notes))))
        return replace(prop, tables={**prop.tables, **tables}) if tables else prop


def is_daily(prop: Property) -> bool:
    return prop.kind == HOTEL and prop.rate_card == "daily"


def _appended(own: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    first = int(own.index.max()) + 1 if len(own) else 2
    return pd.concat([own, more.set_axis(pd.RangeIndex(first, first + len(more)))])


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


def overlay_for(db: Database, info: properties.PropertyInfo | None, prop: Property) -> Overlay:
    if info is None or info.kind != prop.kind:
        return Overlay()
    day, limited = business_day(prop), prop.settings.max_move_pct is not None
    overrides = in_force(db, info.property_id, day.date())
    if is_daily(prop):
        opening = _opening_card(db, info, prop, day.date()) if limited else None
        past = pd.concat(rates_on_sale(db, info, day.date())) if prop.needs_forecast else None
        return Overlay(overrides, None, nights_to_hold(card_on(db, info, day), opening), past)
    return Overlay(overrides, card_on(db, info, day).stays() if limited else None, notes=_unpriced(db, info, prop))


def _unpriced(db: Database, info: properties.PropertyInfo, prop: Property) -> tuple[Note, ...]:
    """A daily card sells every stay, and another card only those that it lists."""
    if prop.kind != HOTEL or prop.settings.complete_nights or info.run is None:
        return ()
    stored = runs.manifests(db, runs.numbered(db, info.run))
    if not any("span" in json.loads(stored[name]) for name in ("card", "results")):
        return ()
    text = (
        "This card prices only the stays in the forecast, so approving it closes all the others that the daily card "
        f"sells. To keep them on sale, set complete_nights to {DAILY_COMPLETE_NIGHTS}."
    )
    return (Note("rule", "complete_nights", text),)


def nights_to_hold(card: Card, opening: pd.DataFrame | None) -> pd.DataFrame:
    """The `published_nights` table. A by-stay card gives its rates alone: its closures are no restrictions to keep."""
    nights = card.nights if card.daily else card.by_night().drop(columns=RESTRICTIONS)
    if opening is None:
        return nights
    return beside(nights, opening, NIGHT_KEYS, ["rate"], "opening_").fillna({"opening_rate": 0.0})  # 0: no limit


def _opening_card(db: Database, info: properties.PropertyInfo, prop: Property, day: date) -> pd.DataFrame | None:
    """The nights that were on sale when these same inputs were first run, so that a rerun takes no second step."""
    if info.run is None or (latest := runs.numbered(db, info.run)).as_of != day:
        return None
    saved = unpack_property(frames.get(db, properties.manifest_of(db, info, latest.version)))
    if saved.table_digests != prop.table_digests or replace(saved.settings, as_of=prop.settings.as_of) != prop.settings:
        return None
    query = "SELECT arg_min(card, run) FROM runs WHERE property_id = ? AND version = ? AND as_of = ?"
    return Card.unpack(info.kind, frames.get(db, value(db, query, info.property_id, latest.version, day))).by_night()
