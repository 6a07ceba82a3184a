"""Adjusting the forecast, as for an event."""

import numpy as np

from ..errors import UsageError
from ..kinds import HOTEL
from ..optimize.arrays import Mask
from ..scope import Scope
from ..tables import Property, with_tables


def covered_rows(prop: Property, scope: Scope, in_house: bool = False) -> Mask:
    """The demand table's rows that start in the scope. `in_house` adds a hotel's stays that run into it."""
    kind, rows = prop.kind, prop.tables[prop.kind.demand_table]
    if not kind.dated:
        return scope.named(rows)
    return scope.named(rows) & scope.dated(rows[kind.start], rows[kind.length] if in_house and kind == HOTEL else 1)


def adjust_demand(prop: Property, scope: Scope, percent: float, in_house: bool = False) -> Property:
    """Demand in the scope, moved by `percent`: 30 makes 10 bookings 13."""
    if not percent >= -100:
        raise UsageError("Demand cannot fall by more than 100%.")
    covered = covered_rows(prop, scope, in_house)
    if not covered.any():
        raise UsageError("No forecast row matches that choice. Widen it.")
    table = prop.kind.demand_table
    rows = prop.tables[table]
    return with_tables(prop, **{table: rows.assign(demand=rows["demand"] * np.where(covered, 1 + percent / 100, 1))})
