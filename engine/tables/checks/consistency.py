"""Checks on typed tables: within a row, between rows, and between tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ..property import Property
from ..report import MOST_ROWS_NAMED, Report, cell_text, rows_text
from ..schema.columns import Table
from ..schema.tables import TABLES
from ..segments import as_of, winners_and_rivals
from ..weekdays import read_weekdays
from .horizon import check_dates
from .names import check_names

ORDERED = (
    ("floor", "ceiling"),
    ("floor_pct", "ceiling_pct"),
    ("lowest_rate", "highest_rate"),
    ("days_left_from", "days_left_to"),
    ("date_from", "date_to"),
)
NEEDS = (("min_gap", "upgrade_to"), ("discount_pct", "based_on"))
EXCLUSIVE = (("contract_rate", "based_on"), ("change_pct", "rate"), ("change_amount", "rate"))


def check(prop: Property, report: Report) -> None:
    """`prop` may still hold the gaps that faulty cells left."""
    if prop.needs_forecast and (len(prop.tables["reservations"]) or prop.left_out_ids or prop.export_files):
        report.partial.add("forecast")  # what depends on it is checked once it is made
    for name, table in TABLES[prop.kind.name].items():
        frame = prop.tables[name]
        if len(frame):
            _check_rows(name, frame, report)
            _check_duplicates(table, frame, report)
        elif table.required and name not in report.partial:
            report.fault(name, "The table has no rows.", "Add at least one row below the header.")
            report.partial.add(name)
    check_names(prop, report)
    _check_cross_effects(prop.tables["cross_effects"], report)
    if prop.kind.dated:
        check_dates(prop, report)
        _check_segments(prop, report)
    if prop.kind == HOTEL:
        _check_cycles("rooms", prop.tables["rooms"], "room_type", "upgrade_to", report)
        capacity = prop.tables["capacity"]
        excess = capacity["out_of_order"] > capacity["rooms"]
        report.cells("capacity", capacity["out_of_order"], excess, "This is more than the rooms.", "Lower it.")
    elif prop.settings.rate_card == "daily":
        cure = "Enter by_stay, or leave it empty."
        report.fault("settings", "rate_card: the daily card is for hotels only.", cure, None, "value", "daily")


def _check_rows(name: str, frame: pd.DataFrame, report: Report) -> None:
    for low, high in ORDERED:
        if low in frame:
            message = f"This is {'after' if low == 'date_from' else 'above'} the row's {high}."
            report.cells(name, frame[low], frame[low] > frame[high], message, "Swap them, or correct one.")
    for column, needed in NEEDS:
        if column in frame:
            alone = (frame[column].fillna(0) != 0) & frame[needed].isna()
            report.cells(name, frame[column], alone, f"This needs {needed}.", f"Fill in {needed}, or empty this cell.")
    for column, other in EXCLUSIVE:
        if column in frame:
            both = frame[column].notna() & frame[other].notna()
            report.cells(name, frame[column], both, f"This cannot be used with {other}.", "Empty one of them.")
    if "weekdays" in frame:
        unread = frame["weekdays"].map(lambda text: pd.notna(text) and not read_weekdays(text)).astype(bool)
        report.cells(name, frame["weekdays"], unread, "These are not weekdays.", "Write them as Fri, Sat or Sun-Thu.")


def _check_duplicates(table: Table, frame: pd.DataFrame, report: Report) -> None:
    keys = list(table.keys)
    if not keys or not frame.duplicated(keys).any():
        return
    group = frame.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    firsts = np.unique(group, return_index=True)[1][group]
    repeats = np.flatnonzero(firsts != np.arange(len(frame)))
    cure = "Merge the duplicate rows into one, or delete one."
    for position in repeats[:MOST_ROWS_NAMED]:
        value = ", ".join(filter(None, map(cell_text, frame[keys].iloc[position])))
        message = f"This repeats row {frame.index[firsts[position]]}, which has the same {', '.join(keys)}."
        report.fault(table.name, message, cure, frame.index[position], keys[0] if len(keys) == 1 else None, value)
    if len(rest := frame.index[repeats[MOST_ROWS_NAMED:]]):
        report.fault(table.name, f"{len(rest):,} more repeat an earlier row: {rows_text(rest)}.", cure)


def _check_cross_effects(frame: pd.DataFrame, report: Report) -> None:
    if frame.empty:
        return
    same = (frame.filter(like="_shift") == 0).all(axis=1)
    for other in frame.filter(regex="^other_"):
        own = other.removeprefix("other_")
        for empty, filled in ((own, other), (other, own)):
            half = frame[empty].isna() & frame[filled].notna()
            cure = "Fill in both, or leave both empty for the same on both sides."
            report.cells("cross_effects", frame[empty], half, f"This is empty, but {filled} is not.", cure)
        same &= frame[own].fillna("") == frame[other].fillna("")
    cure = "Name another product, or use the elasticity column for its own rate."
    report.cells("cross_effects", frame["cross_elasticity"], same, "The row links a product to itself.", cure)


def _check_segments(prop: Property, report: Report) -> None:
    segments, kind = prop.tables["segments"], prop.kind
    if segments.empty:
        return
    # Where Rackrate would choose a base, a segment that is based on itself keeps a rate of its own.
    links = segments[segments["based_on"] != segments["segment"]] if prop.needs_forecast else segments
    _check_cycles("segments", links, "segment", "based_on", report)
    message = "This is a percentage of the reference rate, and is far too low."
    report.cells("segments", segments["ceiling_pct"], segments["ceiling_pct"] < 5, message, "Write 130 for 130%.")
    for column in ("floor_pct", "commission_pct", "discount_pct"):
        if len(small := segments[column][segments[column].between(0, 1, "neither")]):
            value, row = small.iloc[0], small.index[0]
            hint = f"For {100 * value:g}%, write {100 * value:g}."
            report.note("", f"Row {row} of segments has a {column} of only {value:g}%. {hint}")

    if not segments["segment"].duplicated().any():
        return
    products = prop.tables[kind.demand_table]
    winner, rival = winners_and_rivals(products, segments, kind, as_of(prop))
    tied = np.flatnonzero((rival >= 0) & (products[kind.start] >= as_of(prop)).to_numpy())
    for position in tied[np.unique(winner[tied], return_index=True)[1]][:MOST_ROWS_NAMED]:
        report.fault(
            "segments",
            f"This row and row {segments.index[rival[position]]} are equally specific, "
            f"and both apply to row {products.index[position]} of {kind.demand_table}.",
            "Narrow or delete one of them, or add a more specific row for their overlap.",
            segments.index[winner[position]],
            "segment",
            segments["segment"].iloc[winner[position]],
        )


def _check_cycles(name: str, frame: pd.DataFrame, source: str, target: str, report: Report) -> None:
    links = frame.dropna(subset=target)
    onward: dict[str, list[str]] = {}
    for row, start, end in zip(links.index, links[source], links[target], strict=True):
        if path := _path(onward, end, start):
            message = f"This closes a cycle: {' → '.join([start, *path])}."
            report.fault(name, message, f"Empty one {target} along it.", row, target, end)
        else:
            onward.setdefault(start, []).append(end)


def _path(onward: Mapping[str, list[str]], start: str, end: str) -> list[str] | None:
    paths, seen = [[start]], {start}
    while paths:
        path = paths.pop()
        if path[-1] == end:
            return path
        steps = [step for step in onward.get(path[-1], ()) if step not in seen]
        seen.update(steps)
        paths += [[*path, step] for step in steps]
    return None
