"""Adjusting the forecast, as for an event."""

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..forecasting import with_forecast
from ..kinds import HOTEL
from ..optimize.arrays import Mask
from ..scope import Scope
from ..tables import Property, with_tables
from .grids import renumbered
from .uploads import free_name


def covered_rows(prop: Property, scope: Scope, in_house: bool = False) -> Mask:
    """The demand table's rows that start in the scope. `in_house` adds a hotel's stays that run into it."""
    kind, rows = prop.kind, with_forecast(prop).tables[prop.kind.demand_table]
    if not kind.dated:
        return scope.named(rows)
    return scope.named(rows) & scope.dated(rows[kind.start], rows[kind.length] if in_house and kind == HOTEL else 1)


def adjust_demand(prop: Property, scope: Scope, percent: float, in_house: bool = False) -> Property:
    """Demand in the scope, moved by `percent`: 30 makes 10 bookings 13.

    A forecast from reservations is made anew each day, so there the change is kept as an event on those nights.
    """
    if not percent >= -100:
        raise UsageError("Demand cannot fall by more than 100%.")
    covered = covered_rows(prop, scope, in_house)
    if not covered.any():
        raise UsageError("No forecast row matches that choice. Widen it.")
    if prop.needs_forecast:
        return _with_event(prop, scope, percent)
    table = prop.kind.demand_table
    rows = prop.tables[table]
    return with_tables(prop, **{table: rows.assign(demand=rows["demand"] * np.where(covered, 1 + percent / 100, 1))})


def _with_event(prop: Property, scope: Scope, percent: float) -> Property:
    if len(scope.names.get("room_type", ())):
        raise UsageError("This hotel's demand is adjusted for all room types together. Leave the room types empty.")
    dates = with_forecast(prop).tables["capacity"]["date"].drop_duplicates().sort_values()
    dates = dates[scope.dated(dates)]
    runs = dates.groupby((dates.diff() != pd.Timedelta(days=1)).cumsum()).agg(date_from="min", date_to="max")
    segments = pd.DataFrame({"segment": list(scope.names.get("segment", ())) or [None]}, dtype="str")
    events = prop.tables["events"]
    name = free_name(f"Adjustment from {dates.min():%Y-%m-%d}", set(events["name"]))
    added = runs.merge(segments, how="cross").assign(name=name, demand_pct=float(percent))
    return with_tables(prop, events=renumbered(pd.concat([events, added])))
