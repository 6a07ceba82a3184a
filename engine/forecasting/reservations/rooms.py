"""The hotel's room counts: a frame of `room_type`, `rooms` and `upgrade_to`."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...errors import Fault, InputError
from ...kinds import HOTEL
from ...tables import TABLES, Property, Settings
from ...tables.formats.files import read_sheets
from ...tables.parsing.cells import type_table
from ...tables.parsing.headers import find_table
from ...tables.parsing.names import closest, did_you_mean, name_key
from ...tables.parsing.rows import data_rows
from ...tables.report import Report, listed, refusal
from ...tables.schema.columns import Table

_CAPACITY, _ROOMS = TABLES[HOTEL.name]["capacity"], TABLES[HOTEL.name]["rooms"]
ROOM_COUNTS = Table(
    "room counts",
    "Room counts",
    "The rooms of each type.",
    (_CAPACITY.column("room_type"), replace(_CAPACITY.column("rooms"), type="whole"), _ROOMS.column("upgrade_to")),
)
WHOLE_HOUSE = "Room"  # as the only type, it stands for every type in the export
MOST_UNCOUNTED_SHARE = 0.02  # of room nights: types this rare may be left out of the counts


def whole_house(rooms: float) -> pd.DataFrame:
    return room_counts(pd.DataFrame({"room_type": [WHOLE_HOUSE], "rooms": [rooms]}))


def is_whole_house(counts: pd.DataFrame) -> bool:
    return counts["room_type"].tolist() == [WHOLE_HOUSE]


def room_counts(cells: pd.DataFrame, report: Report | None = None) -> pd.DataFrame:
    """Checked counts, from typed or text cells. A row may be repeated, as in a capacity table, if it is the same."""
    report = report or Report()
    counts = type_table(ROOM_COUNTS, cells, Settings(), report)
    report.raise_faults()
    counts = counts.drop_duplicates()
    again = counts["room_type"].map(name_key).duplicated()
    report.cells(ROOM_COUNTS.name, counts["room_type"], again, "This type is here twice.", "Give one count for each.")
    if not counts["rooms"].sum():
        report.fault(ROOM_COUNTS.name, "The hotel has no rooms.", "Give the number of rooms of each type.")
    report.raise_faults()
    return counts


def read_room_counts(file: str, data: bytes) -> pd.DataFrame:
    report = Report()
    sheets = read_sheets(file, data, [ROOM_COUNTS], Settings())
    found = [raw for sheet in sheets if (raw := find_table(sheet, ROOM_COUNTS, {})).titles]
    if not found:
        raise refusal(file, "The file is empty.", "Give it the columns room_type and rooms.")
    cells = data_rows(max(found, key=lambda raw: (len(raw.positions), len(raw.cells))), report)
    report.raise_faults()
    return room_counts(cells, report)


def counts_of(prop: Property) -> pd.DataFrame:
    """The counts that a hotel has now: for each type, that of its undated row, or else its commonest."""
    capacity = prop.tables["capacity"]
    rooms = capacity.groupby("room_type")["rooms"].agg(lambda nightly: nightly.mode().max())
    rooms.update(capacity[capacity["date"].isna()].set_index("room_type")["rooms"])
    return rooms.round().reset_index().merge(prop.tables["rooms"][["room_type", "upgrade_to"]], how="left")


def with_room_counts(nights: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """A capacity row for each night, with all but `booked` from the hotel's own dated or undated rows."""
    keys, figures = nights[["date", "room_type"]], ["rooms", "out_of_order", "overbook"]
    dated = keys.merge(own, how="left", on=["date", "room_type"])[figures]
    undated = keys.merge(own[own["date"].isna()], how="left", on="room_type")[figures]
    return nights.assign(**dated.fillna(undated).set_axis(nights.index).fillna(nights[figures]))


def with_upgrades(counts: pd.DataFrame, upgrades: Mapping[str, str]) -> pd.DataFrame:
    keys = counts["room_type"].map(name_key)
    if unknown := [name for name in upgrades if name_key(name) not in set(keys)]:
        cure = f"The types are {listed(counts['room_type'], 20)}."
        raise InputError([Fault(ROOM_COUNTS.name, f"An upgrade is given for {listed(unknown)}, with no count.", cure)])
    given = keys.map({name_key(name): better for name, better in upgrades.items()})
    return counts.assign(upgrade_to=given.astype("str").fillna(counts["upgrade_to"]))


def in_counted_types(rows: pd.DataFrame, counts: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The reservations with their types spelt as in `counts`, and a warning about those that are left out."""
    if is_whole_house(counts):
        return rows.assign(room_type=WHOLE_HOUSE), []
    spelling = {name_key(name): name for name in counts["room_type"]}
    types = rows["room_type"].map({name: spelling.get(name_key(name)) for name in rows["room_type"].unique()})
    room_nights = rows["rooms"] * rows["nights"]
    shares = (room_nights / room_nights.sum())[types.isna()].groupby(rows["room_type"]).sum()
    if shares.sum() > MOST_UNCOUNTED_SHARE:
        cure = "Give its number of rooms, 0 to leave it out, or one number for the whole house."
        raise InputError(
            Fault(
                ROOM_COUNTS.name,
                f"This room type has {share:.1%} of the room nights, and no count.",
                did_you_mean(closest(str(name), counts["room_type"])) + cure,
                value=str(name),
            )
            for name, share in shares.sort_values(ascending=False).items()
        )
    # A type with no rooms of its own is real if its guests are put in another.
    kept = types.isin(counts["room_type"][(counts["rooms"] > 0) | counts["upgrade_to"].notna()])
    names = listed(sorted(rows["room_type"][~kept].unique()))
    warnings = [f"Left out the reservations ({(~kept).sum():,}) for types with no rooms: {names}."] if names else []
    return rows.assign(room_type=types)[kept], warnings


def with_upgrades_of(counts: pd.DataFrame, prop: Property) -> pd.DataFrame:
    """New counts for a hotel keep its upgrade paths, where they give none."""
    paths = prop.tables["rooms"]
    own = (
        counts["room_type"]
        .map(name_key)
        .map(dict(zip(map(name_key, paths["room_type"]), paths["upgrade_to"], strict=True)))
    )
    return counts.assign(upgrade_to=counts["upgrade_to"].fillna(own.astype("str")))
