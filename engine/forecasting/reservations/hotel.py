"""A hotel that has reservations, made into one that can be solved."""

import threading
from collections.abc import Hashable
from dataclasses import replace
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from ...notes import Note
from ...tables import Property, Settings, match_segments
from ...tables.books.rows import dated, last_booking
from ...tables.importing.assembly import assemble
from ...tables.parsing.names import name_key
from ...tables.report import Report, listed, refusal
from ..build import Forecast, forecast
from ..cautions import STALE_DAYS
from ..starting_values import elasticity_sources
from . import defaults
from .rooms import counts_of, in_counted_types, with_room_counts

LEAST_WHOLE_RATE = 20  # below this, rounding to whole units could move a rate by more than 2.5%
QUIET_BOOKINGS = 15  # days that should have had this many bookings, and have none, are missing from the export
REMEMBERED = 6

T = TypeVar("T")
_forecasts: dict[Hashable, tuple[Forecast, pd.DataFrame, pd.DataFrame, pd.DataFrame]] = {}
_hotels: dict[Hashable, Property] = {}
_lock = threading.Lock()


def with_forecast(prop: Property) -> Property:
    """`prop` with a forecast, nightly capacity, and defaults for what it left empty. Any other property is unchanged.

    Solve the result, and never save it. Its `derived` has `nights`, as in `Forecast`, and `elasticities`.
    """
    if not prop.needs_forecast:
        return prop
    if prop.tables["reservations"].empty:
        raise refusal("reservations", "The export only deletes reservations.", "Begin with a whole export.")
    prop = dated(prop)
    key = prop.digest, prop.typed_notes
    return _hotels.get(key) or _remember(_hotels, key, _made(prop))


def _remember(cache: dict[Hashable, T], key: Hashable, value: T) -> T:
    with _lock:
        cache[key] = value
        while len(cache) > REMEMBERED:
            del cache[next(iter(cache))]
    return value


def _made(prop: Property) -> Property:
    own, settings, day = prop.tables, prop.settings, prop.settings.as_of
    assert day is not None
    counts = counts_of(prop)
    result, stays, recent, rooms = _forecast(prop, day, counts)
    fresh = result.property.tables
    segments = defaults.with_terms(own["segments"], sorted(fresh["forecast"]["segment"].unique()), stays, recent)
    if settings.round_to is None and stays["rate"].quantile(0.05) >= LEAST_WHOLE_RATE:
        settings = replace(settings, round_to=1.0)
    # Rules that Rackrate chose must not stop a plan.
    chosen = len(rooms) > len(own["rooms"]) or segments["based_on"].count() > own["segments"]["based_on"].count()
    sources = elasticity_sources(own["segments"], segments)
    settings = replace(
        settings,
        rule_conflicts="widen" if chosen else settings.rule_conflicts,
        illustrative_elasticities=False,
    )
    tables = {
        **own,
        "forecast": _at_contract_rates(fresh["forecast"], segments, prop),
        "capacity": with_room_counts(fresh["capacity"], own["capacity"]),
        "segments": segments,
        "rooms": rooms,
    }
    made = Property(prop.kind, tables, settings, derived={"nights": result.nights, "elasticities": sources})
    made = assemble(prop.kind, {}, settings, Report(), made)
    notes = (*prop.typed_notes, *_notes(prop, day, result, sources), *made.typed_notes)
    return replace(made, typed_notes=tuple(dict.fromkeys(notes)))


def _forecast(
    prop: Property, day: date, counts: pd.DataFrame
) -> tuple[Forecast, pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """With the stays that the defaults go by, and the rooms table. Editing a segment's terms does not repeat it."""
    rows, settings, digests = prop.tables["reservations"], prop.settings, prop.table_digests
    names = tuple(sorted(set(prop.tables["segments"]["segment"])))
    key = (digests["reservations"], digests["events"], digests["rooms"], counts.to_csv(), names, day,
           settings.forecast_days, settings.country)  # fmt: skip
    if found := _forecasts.get(key):
        return found
    # Discounts and the room order are settled when the books begin: later rates only echo them.
    began = min(day, rows["seen_on"].min().date()) if rows["seen_on"].notna().any() else day
    counted = in_counted_types(rows, counts)[0]
    recent = defaults.sample(counted, day)
    stays = recent if began == day else defaults.sample(counted, began)
    stays = pd.concat([stays, recent[~recent["segment"].isin(stays["segment"].unique())]], ignore_index=True)
    rooms = defaults.with_upgrades(
        prop.tables["rooms"], defaults.room_order(stays, counts["room_type"][counts["rooms"] > 0])
    )
    paths = dict(zip(map(name_key, rooms["room_type"]), rooms["upgrade_to"], strict=True))
    counts = counts.assign(upgrade_to=counts["room_type"].map(name_key).map(paths).astype("str"))
    plain = Settings(country=settings.country)
    result = forecast(rows, day, counts, settings.forecast_days, plain, names, prop.tables["events"])
    return _remember(_forecasts, key, (result, stays, recent, rooms))


def _at_contract_rates(stays: pd.DataFrame, segments: pd.DataFrame, prop: Property) -> pd.DataFrame:
    """A contract's reference rate is its agreed rate, on any card."""
    rows = match_segments(stays, segments, prop.kind, pd.Timestamp(prop.settings.as_of))
    agreed = np.append(segments["contract_rate"].to_numpy(float), np.nan)[rows]
    return stays.assign(rate=np.where(np.isnan(agreed), stays["rate"], agreed))


def _notes(prop: Property, day: date, result: Forecast, sources: pd.DataFrame) -> list[Note]:
    notes = [Note("input", "forecast", text) for text in result.warnings]
    rows = prop.tables["reservations"]
    last = last_booking(rows)
    quiet = (day - last).days - 1
    daily = (rows["booked_on"] > pd.Timestamp(last) - pd.Timedelta(days=28)).sum() / 28
    if 0 < quiet <= STALE_DAYS and quiet * daily >= QUIET_BOOKINGS:
        text = f"The export looks stale: its last booking was made on {last}. Take a new one."
        notes.append(Note("input", "reservations", text))
    if prop.tables["capacity"]["booked"].any():
        notes.append(Note("input", "capacity", "capacity: booked is not used, because the reservations give it."))
    if len(starting := sources["segment"][(sources["source"] == "starting") & (sources["used"] > 0)]):
        text = (
            f"The elasticities of {listed(starting)} are illustrative starting values, not measured from your "
            "history. Enter your own in segments if you know them."
        )
        notes.append(Note("assumption", "illustrative_elasticities", text))
    return notes
