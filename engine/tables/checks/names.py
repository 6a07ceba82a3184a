"""Names that must match across tables: which are unknown, and which are only misspelt."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ..parsing.names import closest, did_you_mean, misspelling_of
from ..property import Property
from ..report import MOST_ROWS_NAMED, Report, listed, rows_text
from ..schema.tables import TABLES


def check_names(prop: Property, report: Report) -> None:
    names = _Names(prop, report)
    for column in ("segment", prop.kind.category) if prop.kind.dated else ("product",):
        home = prop.kind.demand_table, column
        if len(idle := names.absent("overrides", column, home)):
            hint = did_you_mean(closest(idle[0], names.known(home)))
            report.note("", f"Overrides for {listed(idle)} match nothing in {home[0]}. {hint}".strip())
    if not prop.kind.dated:
        names.require("usage", "product", ("products", "product"))
        names.require("usage", "resource", ("resources", "resource"))
        names.require("cross_effects", "product", ("products", "product"))
        names.require("cross_effects", "other_product", ("products", "product"))
        if len(free := names.absent("products", "product", ("usage", "product"))):
            report.note("", f"These products use no resource, so their sales are unlimited: {listed(free)}.")
        return

    demand, category = prop.kind.demand_table, prop.kind.category
    supply = "capacity" if prop.kind == HOTEL else "units"
    segments = (demand, "segment"), ("segments", "segment")
    categories = (supply, category), (demand, category)
    names.require(demand, category, (supply, category))
    names.require("segments", "based_on", *segments)
    names.require("segments", category, *categories)
    for side in ("", "other_"):
        names.require("cross_effects", f"{side}segment", *segments)
        names.require("cross_effects", side + category, *categories)
    if prop.kind == HOTEL:
        names.require("rooms", "upgrade_to", *categories, ("rooms", category))
        if len(idle := names.tolerate("rooms", category, *categories)):
            report.note("", f"The rooms table lists room types that have no capacity: {listed(idle)}.")
        if not len(names.absent(demand, category, (supply, category))):
            names.tolerate(supply, category, (demand, category), ("rooms", category), ("rooms", "upgrade_to"))
    else:
        names.require("expirations", category, *categories)
    if len(prop.tables["segments"]):
        _check_segment_names(names, demand, report)


def _check_segment_names(names: "_Names", demand: str, report: Report) -> None:
    unlisted = names.absent(demand, "segment", ("segments", "segment")).tolist()
    unused = names.absent("segments", "segment", (demand, "segment")).tolist()
    for name in unused[:MOST_ROWS_NAMED]:
        if meant := misspelling_of(name, unlisted, 0.8):
            message = f"This segment is not in {demand}, which has a similar one that is not listed here."
            names.fault("segments", "segment", name, message, f"{did_you_mean(meant)}Spell the two alike.")
            unlisted.remove(meant)
            unused.remove(name)
    for table, other, strangers in ((demand, "segments", unlisted), ("segments", demand, unused)):
        for name in strangers[:MOST_ROWS_NAMED]:
            if names.refuse_slip(table, "segment", name, names.known((other, "segment"))):
                strangers.remove(name)
    if unlisted:
        hint = did_you_mean(closest(unlisted[0], names.known(("segments", "segment")), 0.75))
        report.note(
            "", f"These segments have no row in segments, so the defaults apply: {listed(unlisted)}. {hint}".strip()
        )
    if unused:
        report.note("", f"These rows of segments match nothing in {demand}: {listed(unused)}.")


class _Names:
    """A place is a (table, column) pair."""

    def __init__(self, prop: Property, report: Report) -> None:
        self.tables, self.described, self.report = prop.tables, TABLES[prop.kind.name], report
        self.distinct: dict[tuple[str, str], pd.Index] = {}

    def known(self, *places: tuple[str, str]) -> pd.Index:
        for table, column in places:
            if (table, column) not in self.distinct:
                self.distinct[table, column] = pd.Index(self.tables[table][column].unique()).dropna()
        first, *rest = (self.distinct[place] for place in places)
        return first.append(rest).unique() if rest else first

    def absent(self, table: str, column: str, *places: tuple[str, str]) -> pd.Index:
        if self.tables[table].empty or any(place[0] in self.report.partial for place in places):
            return pd.Index([])
        names = self.known((table, column))
        return names[self.known(*places).get_indexer(names) < 0]

    def fault(self, table: str, column: str, name: str, message: str, cure: str) -> None:
        rows = self.tables[table].index[self.tables[table][column] == name]
        also = f" It is also in {rows_text(rows[1:], 5)}." if len(rows) > 1 else ""
        self.report.fault(table, message + also, cure, rows[0], column, name)

    def require(self, table: str, column: str, *places: tuple[str, str]) -> None:
        """A fault for each name that none of the places has."""
        home, word = places[0][0], places[0][1].replace("_", " ")
        message = f"This {word} is not in {home}."
        for name in self._first_few(table, column, self.absent(table, column, *places), message):
            known = self.known(*places)
            hint = did_you_mean(closest(name, known)) or f"It has {listed(self.known(places[0]))}. "
            self.fault(table, column, name, message, f"{hint}Correct the name, or add it to {home}.")

    def tolerate(self, table: str, column: str, *places: tuple[str, str]) -> pd.Index:
        """The names that none of the places has. Those that look misspelt are faults."""
        strangers = self.absent(table, column, *places)
        for name in strangers[:MOST_ROWS_NAMED]:
            self.refuse_slip(table, column, name, self.known(*places))
        return strangers

    def refuse_slip(self, table: str, column: str, name: str, known: pd.Index) -> bool:
        """A name is a slip if it is very like a known one, and is rarer than that or stands in its place."""
        meant, cells = misspelling_of(name, known, 0.9), self.tables[table][column]
        uses = np.sum(cells == name) if meant else 0
        if meant is None or (uses > 1 and 0 < np.sum(cells == meant) <= uses):
            return False
        if self._side_by_side(table, column, name, meant):
            return False
        cure = f"{did_you_mean(meant)}Correct it, delete its rows, or list it in the other tables too."
        self.fault(table, column, name, "This name looks misspelt.", cure)
        return True

    def _side_by_side(self, table: str, column: str, name: str, other: str) -> bool:
        """Whether both have a row for the same thing. As one name they would be duplicates, so they are two."""
        frame, keys = self.tables[table], self.described[table].keys
        rows = frame[frame[column].isin([name, other])].assign(**{column: name})
        return bool(keys) and bool(rows.duplicated(list(keys)).any())

    def _first_few(self, table: str, column: str, names: pd.Index, message: str) -> Iterator[str]:
        yield from names[:MOST_ROWS_NAMED]
        if len(rest := names[MOST_ROWS_NAMED:]):
            self.report.fault(table, f"{message} Nor are {listed(rest)}.", "Correct or add them.", column=column)
