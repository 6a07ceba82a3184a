"""The horizon of a dated property, and the supply that must cover it."""

import pandas as pd

from ...kinds import HOTEL
from ..property import Property
from ..report import MOST_ROWS_NAMED, Report
from ..schema.tables import LONGEST_HORIZON_DAYS
from ..segments import as_of

HORIZON = pd.Timedelta(days=LONGEST_HORIZON_DAYS)
MOST_RESOURCES = 1_000_000
MOST_PERIODS_SOLD = 50_000_000


def check_dates(prop: Property, report: Report) -> None:
    kind = prop.kind
    products = prop.tables[kind.demand_table]
    if products.empty:
        return
    starts, today = products[kind.start], as_of(prop)
    first, last = starts.min(), starts.max()
    if last - first > HORIZON:
        far = (starts - starts.median()).abs() > HORIZON / 2
        report.cells(kind.demand_table, starts, far, "The dates span more than ten years.", "Check the year.")
    elif today > last:
        if kind.demand_table not in report.partial:
            message = f"as_of is after the last {kind.words.start}, {last:%Y-%m-%d}, so there is nothing to price."
            report.fault("settings", message, "Choose an earlier as_of, or load a newer forecast.", value=today)
    elif last - today > HORIZON:
        message = f"as_of is more than ten years before the last {kind.words.start}."
        report.fault("settings", message, "Check the year.", value=today)
    else:
        supply = "capacity" if kind == HOTEL else "units"
        resources = ((last - today).days + 1) * prop.tables[supply][kind.category].nunique()
        if resources > MOST_RESOURCES or products[kind.length].sum() > MOST_PERIODS_SOLD:
            cure = f"Shorten the horizon, or group the {kind.words.category}s."
            report.fault(kind.demand_table, "The property is too large to price.", cure)
        elif kind == HOTEL:
            _check_nights(prop, products.loc[starts >= today, ["arrival", "room_type"]], report)
        else:
            _check_expirations(prop, today, report)


def _check_nights(prop: Property, stays: pd.DataFrame, report: Report) -> None:
    if "capacity" in report.partial:
        return
    capacity = prop.tables["capacity"]
    nights = pd.date_range(stays["arrival"].min(), stays["arrival"].max(), unit="us")
    undated = capacity.loc[capacity["date"].isna(), "room_type"]
    dated = capacity[capacity["room_type"].isin(stays["room_type"].unique()) & ~capacity["room_type"].isin(undated)]
    gaps = {name: nights.difference(dates) for name, dates in dated.groupby("room_type")["date"]}
    for name in [name for name in gaps if len(gaps[name])][:MOST_ROWS_NAMED]:
        missing = gaps[name]
        more = f" and {len(missing) - 3:,} more nights" if len(missing) > 3 else ""
        message = f'Room type "{name}" has no row for {", ".join(missing[:3].strftime("%Y-%m-%d"))}{more}.'
        cure = "Add the missing nights, or one row with an empty date for all of them."
        report.fault("capacity", message, cure, column="date")


def _check_expirations(prop: Property, today: pd.Timestamp, report: Report) -> None:
    expirations, units = prop.tables["expirations"], prop.tables["units"].drop_duplicates("unit_type")
    dates = expirations["date"]
    report.cells("expirations", dates, dates > today + HORIZON, "This is more than ten years ahead.", "Check the year.")
    # A lease that has ended may have been followed by another in the same unit.
    current = expirations[dates >= today]
    leases = current.groupby("unit_type")["leases"].sum()
    for name, count in zip(units["unit_type"], units["units"], strict=True):
        if leases.get(name, 0) > count:
            own = current[current["unit_type"] == name]
            row = own.index[own["leases"].cumsum() > count][0]
            message = f'{leases[name]:,} leases end in unit type "{name}", which has {count:g} units.'
            report.fault("expirations", message, "Correct the leases, or the units table.", row, "leases")
