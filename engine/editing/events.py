"""Adding, changing and removing a hotel's events."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from ..tables import Property, with_tables
from .grids import renumbered


def events_on(prop: Property, day: date) -> pd.DataFrame:
    events = prop.tables["events"]
    return events[(events["date_from"] <= pd.Timestamp(day)) & (pd.Timestamp(day) <= events["date_to"])]


def with_events(prop: Property, rows: pd.DataFrame) -> Property:
    """`rows` in place of the table. An event with no last night lasts for one."""
    rows = rows.dropna(how="all")
    first, last = (pd.to_datetime(rows[name]) for name in ("date_from", "date_to"))
    return with_tables(prop, events=renumbered(rows.assign(date_from=first, date_to=last.fillna(first))))


def with_event(prop: Property, row: int | None, event: Mapping[str, object] | None) -> Property:
    """`event` in place of the table's `row`. With no row it is added, and with no event the row is removed."""
    rows = dict(zip(prop.tables["events"].index, prop.tables["events"].to_dict("records"), strict=True))
    kept = [each for each in {**rows, row: event}.values() if each]
    return with_events(prop, pd.DataFrame(kept, columns=prop.tables["events"].columns))
