"""An upload that may be a reservations export: what it holds, whose it is, and the hotel with it entered."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from ..errors import Fault, InputError
from ..forecasting import Reservations, counts_of
from ..tables import Property, name_key, read_files, with_settings, with_tables
from ..tables.books.rows import as_books
from ..tables.importing.loading import open_files
from ..tables.reservations.columns import match_columns
from ..tables.reservations.reader import reservations_in
from .grids import renumbered

BOOKS = "reservations"
LEAST_TO_JUDGE = 30  # reservations
LEAST_KNOWN_SHARE = 0.5
LONGEST_GAP = pd.Timedelta(days=90)  # between the last booking on the books and the first in the next export


@dataclass(frozen=True, eq=False)
class Contents:
    """Of several exports, `source` and the fields after it describe the longest."""

    tables: tuple[str, ...]  # one for each sheet that was recognised
    faults: tuple[Fault, ...]
    source: str = ""
    headers: tuple[str, ...] = ()
    matched: Mapping[str, str] = field(default_factory=dict)
    export: Reservations | None = None  # None after a fault

    @property
    def is_export(self) -> bool:
        """With room counts or settings, reservations are part of a whole property."""
        return BOOKS in self.tables and not {"capacity", "settings"} & set(self.tables)


def contents_of(files: Mapping[str, bytes], answers: Mapping[str, str], hotel: Property | None) -> Contents:
    """An export is read as `hotel` has learnt to read its own. Bad input is returned in `faults`."""
    opened = open_files(files, answers, hotel)
    tables = tuple(name for name, claims in opened.claims.items() for _ in claims)
    found = Contents(tables, tuple(opened.report.faults))
    if not found.is_export:
        return found
    sheet = max((sheet for _, sheet in opened.claims[BOOKS]), key=lambda sheet: len(sheet.cells))
    raw = match_columns(sheet, opened.settings).raw
    found = replace(found, source=sheet.source, headers=tuple(dict.fromkeys(raw.headers)), matched=raw.matched)
    try:
        opened.report.raise_faults()
        export = reservations_in(sheet.source, [sheet], opened.settings, answers)
    except InputError as error:
        return replace(found, faults=error.faults)
    return replace(found, matched=export.matched, export=export)


def is_another_hotel(export: Reservations, hotel: Property) -> bool:
    """Whether the export plainly does not continue this hotel's books."""
    new, old = export.rows, hotel.tables[BOOKS]
    if len(new) < LEAST_TO_JUDGE or old.empty:
        return False
    new = as_books(new)
    expected = new[(new["booked_on"] < old["booked_on"].max()) & (new["arrival"] >= old["arrival"].min())]
    if len(expected) >= LEAST_TO_JUDGE:
        by_id = _among(expected, old, ["id", "booked_on"]) & expected["id"].notna()
        known = by_id | _among(expected, old, ["booked_on", "arrival", "nights", "rate"])
        return bool(known.mean() < LEAST_KNOWN_SHARE)
    apart = new["arrival"].max() < old["arrival"].min() or new["booked_on"].min() > old["booked_on"].max() + LONGEST_GAP
    types = {name_key(name) for name in old["room_type"].unique()}
    return bool(apart or new["room_type"].map(name_key).isin(types).mean() < LEAST_KNOWN_SHARE)


def _among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> pd.Series:
    own, other = (
        pd.util.hash_pandas_object(each.assign(rate=each["rate"].round(4).round(1))[columns], index=False)
        for each in (rows, others)
    )
    return own.isin(other)


def with_export(
    hotel: Property, files: Mapping[str, bytes], answers: Mapping[str, object], remove_missing: bool = False
) -> Property:
    """The export entered in the books. `remove_missing` takes off whatever it lacks, this once."""
    once = {"missing_reservations": "remove"} if remove_missing else {}
    edited = read_files(files, {**answers, **once}, hotel)
    return replace(edited, settings=replace(edited.settings, missing_reservations=hotel.settings.missing_reservations))


def without_books(hotel: Property) -> Property:
    """To begin them afresh with `with_export`."""
    return replace(hotel, tables={**hotel.tables, BOOKS: hotel.tables[BOOKS].head(0)})


def ready_for_reservations(hotel: Property, daily_card: bool) -> Property:
    """A hotel that has a forecast, as `with_export` should find it: room counts that hold for any night to come.

    Nights with rooms closed or overbooked keep their rows. On its own card, each segment keeps its own rate.
    """
    capacity, segments = hotel.tables["capacity"], hotel.tables["segments"]
    counts = counts_of(hotel)[["room_type", "rooms"]]
    undated = capacity[capacity["date"].isna()]
    usual = pd.concat([undated, counts]).drop_duplicates("room_type").fillna({"out_of_order": 0, "overbook": 0})
    figures = ["room_type", "rooms", "out_of_order", "overbook"]
    rows = pd.concat([usual, capacity[capacity["date"].notna()]]).assign(booked=0.0)
    rows = rows[rows["date"].isna() | ~rows.set_index(figures).index.isin(usual.set_index(figures).index)]
    if not daily_card:
        segments = segments.assign(based_on=segments["based_on"].fillna(segments["segment"]))
    hotel = with_settings(hotel, rate_card="daily" if daily_card else hotel.rate_card)
    typed = with_tables(hotel, capacity=renumbered(rows))
    return replace(typed, tables={**typed.tables, "segments": segments})


def rebased(draft: Property, before: Property, after: Property) -> Property:
    """A what-if on `before`, with whatever has been saved since to make `after`."""
    tables = {
        name: rows if after.table_digests[name] != before.table_digests[name] else draft.tables[name]
        for name, rows in after.tables.items()
    }
    changed = {name: value for name, value in vars(after.settings).items() if value != getattr(before.settings, name)}
    return replace(after, tables=tables, settings=replace(draft.settings, **changed))
