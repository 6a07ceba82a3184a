"""Capacity that is laid out with a column for each room type."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..report import Report, listed
from ..schema.columns import Table
from ..settings import Settings
from .cells import type_table
from .headers import RawTable
from .names import header_key
from .numbers import parse_numbers
from .rows import data_rows

QUANTITIES = ("rooms", "booked", "out_of_order", "overbook")
NOT_ROOM_TYPES = ("total", "sum", "all", "house", "week", "month", "year", "occ", "dow")

Layout = dict[int, tuple[str, str]]  # position -> room type and quantity


def wide_layout(raw: RawTable, room_types: Iterable[str]) -> Layout:
    """What each column holds, if some headers are the forecast's room types. "Suite OTB" is Suite's `booked`."""
    if raw.table.name != "capacity":
        return {}
    if "room_type" in raw.positions and not _mostly_numbers(raw.cells[raw.positions["room_type"]]):
        return {}
    known = {header_key(name): name for name in room_types}
    words = {
        header_key(word): quantity
        for quantity in QUANTITIES
        for word in (quantity, raw.table.column(quantity).label, *raw.table.column(quantity).synonyms)
    }

    def split(titles: dict[int, str]) -> Layout:
        forms = {key: (name, "rooms") for key, name in known.items()}
        for key, name in known.items():
            forms |= {form: (name, quantity) for word, quantity in words.items() for form in (key + word, word + key)}
        return {at: forms[header_key(title)] for at, title in titles.items() if header_key(title) in forms}

    taken = [position for column, position in raw.positions.items() if column != "room_type"]
    free = {at: title for at, title in raw.titles.items() if at not in taken}
    numeric = {at for at in free if _mostly_numbers(raw.cells[at])}
    if not numeric & split(free).keys():
        return {}
    # A type with no forecast may still take upgrades.
    for at, title in sorted(free.items(), key=lambda item: len(item[1])):
        key = header_key(title)
        if at in numeric and at not in split(free) and not key.startswith(NOT_ROOM_TYPES) and "pct" not in key:
            known[key] = title
    return split(free)


def read_wide(raw: RawTable, layout: Layout, settings: Settings, report: Report) -> pd.DataFrame | None:
    """The table in its usual layout. Several of its rows come from each row of the sheet."""
    capacity = raw.table
    types = list(dict.fromkeys(name for name, quantity in layout.values() if quantity == "rooms"))
    layout = {at: place for at, place in layout.items() if place[0] in types}
    if len(types) == 1:
        layout |= {raw.positions[name]: (types[0], name) for name in QUANTITIES[1:] if name in raw.positions}
    for name in QUANTITIES[1:]:
        if name in raw.positions and not any(quantity == name for _, quantity in layout.values()):
            cure = f'Give each room type its own column, such as "{next(iter(types), "Suite")} {raw.matched[name]}".'
            report.fault("capacity", "This does not say which room type.", cure, raw.header_row, raw.matched[name])
    places: dict[tuple[str, str], str] = {}
    for at, place in layout.items():
        if places.setdefault(place, f"column {at}") != f"column {at}":
            report.fault("capacity", "Two columns hold this.", "Delete one.", raw.header_row, raw.titles[at])

    columns = [
        replace(capacity.column(quantity), name=name, required=False, default=None)
        for (_, quantity), name in places.items()
    ]
    table = Table("capacity", "", "", (capacity.column("date"), *columns))
    positions = {"date": raw.positions["date"]} if "date" in raw.positions else {}
    positions |= {f"column {at}": at for at in layout if f"column {at}" in table.names}
    frame = data_rows(replace(raw, table=table, positions=positions, rivals={}), report)
    if frame is None or not types:
        return None
    wide = type_table(table, frame, settings, report, raw.sheet.plain_numbers)
    if report.faults and wide.isna().drop(columns="date").any(axis=None):
        report.partial.add("capacity")
    report.note("capacity", f"Read a column for each room type: {listed(types)}.")

    parts = []
    for name in types:
        own = {quantity: wide[column] for (owner, quantity), column in places.items() if owner == name}
        part = pd.DataFrame({"date": wide["date"], "room_type": name, **own})
        orphans = part["rooms"].isna() & part[list(own)].notna().any(axis=1)
        cells = frame.loc[wide.index, places[name, "rooms"]]
        report.cells("capacity", cells, orphans & cells.isna(), "The cell is empty.", "Fill it in.")
        parts.append(part.dropna(subset="rooms"))
    return type_table(capacity, pd.concat(parts).sort_index(kind="stable"), settings, report)


def _mostly_numbers(cells: pd.Series) -> bool:
    parsed = parse_numbers(cells.head(50).dropna())
    readable = ~np.isnan(parsed.by_format["point"][parsed.codes])
    return bool(readable.sum() * 2 >= len(readable) > 0)
