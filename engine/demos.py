"""The synthetic demo properties in `data/`, and the shift that keeps their dates current."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from . import tables
from .errors import UsageError
from .tables.property import Property

DATA = Path(__file__).resolve().parents[1] / "data"


@dataclass(frozen=True)
class Demo:
    title: str
    folder: Path


SEASIDE = "Demo seaside hotel"  # it has a history of its own, so `history.set_up_demo` adds it
_TITLES = {"hotel": "Demo hotel", "apartments": "Demo apartments", "rental-cars": "Demo rental cars"}
DEMOS = {name: Demo(title, DATA / name) for name, title in _TITLES.items() if (DATA / name).is_dir()}


def load_demo(name: str = "hotel", today: date | None = None) -> Property:
    """The demo with this key in `DEMOS`, with current dates."""
    if name not in DEMOS:
        raise UsageError(f'There is no demo called "{name}". Choose from: {", ".join(DEMOS)}.')
    return keep_current(tables.load(DEMOS[name].folder), today)


def load_seaside(*mornings: date) -> list[Property]:
    """The demo that has reservations, as its export would be on each of these mornings, the last being today."""
    prop = tables.load(DATA / "seaside")
    shift = seaside_week(mornings[-1]) - tables.as_of(prop).date()
    moved = {name: _moved(table, shift) for name, table in prop.tables.items()}
    rows, found = moved["reservations"], []
    for day in map(pd.Timestamp, mornings):
        known = rows.assign(cancelled_on=rows["cancelled_on"].where(rows["cancelled_on"] < day))[
            rows["booked_on"] < day
        ]
        settings = replace(prop.settings, as_of=day.date())
        found.append(Property(prop.kind, {**moved, "reservations": known}, settings))
    return found


def seaside_week(day: date) -> date:
    """The Monday to which the demo's books run on this day. Whole weeks can then bring any weekday to today."""
    return day + timedelta(-day.weekday() % 7)


def with_seaside_books(edited: Property, fresh: Property, shift: timedelta) -> Property:
    """The demo as its user left it, with its dates moved, and with the reservations and the morning of `fresh`."""
    moved = {name: _moved(table, shift) for name, table in edited.tables.items()}
    settings = replace(edited.settings, as_of=fresh.settings.as_of)
    return Property(edited.kind, {**moved, "reservations": fresh.tables["reservations"]}, settings)


def keep_current(prop: Property, today: date | None = None) -> Property:
    """Move a property that has `roll_dates` set, so that it starts today or in the next six days.

    Every date moves by the same whole number of weeks. That keeps the weekdays and the days left, and so the plan.
    """
    if not (prop.settings.roll_dates and prop.kind.dated):
        return prop
    today = today or date.today()
    if prop.needs_forecast:  # its books cannot run ahead of today, so it stays until it is a week old
        shift = timedelta(weeks=(today - tables.as_of(prop).date()).days // 7)
    else:
        first = prop.tables[prop.kind.demand_table][prop.kind.start].min().date()
        shift = timedelta(weeks=-((first - today).days // 7))
    if not shift:
        return prop
    as_of = prop.settings.as_of
    return replace(
        prop,
        tables={name: _moved(table, shift) for name, table in prop.tables.items()},
        settings=replace(prop.settings, as_of=as_of and as_of + shift),
    )


def _moved(table: pd.DataFrame, shift: timedelta) -> pd.DataFrame:
    return table.assign(**{str(name): table[name] + shift for name in table.select_dtypes("datetime")})
