"""How runs differ: two side by side, or one rate through many."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..matching import among, beside, differs
from ..plans.comparison import compare
from ..plans.plan import Plan
from ..plans.stays import NIGHT_KEYS, RESTRICTIONS
from ..tables import TABLES, Property
from ..tables.schema.columns import Table
from . import properties
from .merging import row_keys
from .review.changes import moves
from .runs import open_run
from .store import frames
from .store.database import rows, transaction


@dataclass(frozen=True, eq=False)
class RunComparison:
    earlier: Plan
    later: Plan
    settings: pd.DataFrame  # setting, before, after
    tables: pd.DataFrame  # table, added, removed, changed (rows), columns
    rates: pd.DataFrame  # `Comparison.pairs`, and `moved` where the rate or the status differs
    added: int  # products in the later run only
    removed: int

    @cached_property
    def nights(self) -> pd.DataFrame | None:
        """If both are daily cards: the nights that they share, with `previous_` values, and whether each `moved`."""
        if self.earlier.nights is None or self.later.nights is None:
            return None
        cells = ["rate", *RESTRICTIONS]
        old, new = (nights[[*NIGHT_KEYS, *cells, "sales"]] for nights in (self.earlier.nights, self.later.nights))
        both = beside(new[among(new, old, NIGHT_KEYS)], old, NIGHT_KEYS, [*cells, "sales"])
        return both.assign(moved=differs(both, cells))

    def by_date(self) -> pd.DataFrame:
        """For each date, how many rates `moved`, and their average `change`, weighted by the sales of both runs.

        Daily cards are compared night by night.
        """
        rates, day = (self.rates, self.later.inputs.kind.start) if self.nights is None else (self.nights, "date")
        weighted = rates[["rate", "previous_rate"]].mul(rates["sales"] + rates["previous_sales"] + 1e-9, axis=0)
        sums = weighted.assign(moved=rates["moved"]).groupby(rates[day]).sum()
        return sums[["moved"]].assign(change=(sums["rate"] / sums["previous_rate"] - 1).where(sums["moved"] > 0))


def compare_runs(earlier: int, later: int) -> RunComparison:
    one, other = open_run(earlier), open_run(later)
    kind = other.inputs.kind
    if one.inputs.kind != kind:
        raise UsageError(f"Runs {earlier} and {later} are of different kinds of property, and cannot be compared.")
    compared = compare(one, other)
    rates = compared.pairs.assign(moved=moves(compared.pairs) | differs(compared.pairs, ["status"]))
    inputs = _settings(one.inputs, other.inputs), _tables(one.inputs, other.inputs)
    return RunComparison(one, other, *inputs, rates, compared.added, compared.removed)


def _settings(one: Property, other: Property) -> pd.DataFrame:
    pairs = [(key, getattr(one.settings, key), cell) for key, cell in vars(other.settings).items()]
    changed = [(key, *("" if x is None else str(x) for x in (old, new))) for key, old, new in pairs if old != new]
    return pd.DataFrame(changed, columns=["setting", "before", "after"])


def _tables(one: Property, other: Property) -> pd.DataFrame:
    changed = [
        (name, *_table(table, one.tables[name], other.tables[name]))
        for name, table in TABLES[other.kind.name].items()
        if one.table_digests[name] != other.table_digests[name]
    ]
    return pd.DataFrame(changed, columns=["table", "added", "removed", "changed", "columns"])


def _table(table: Table, old: pd.DataFrame, new: pd.DataFrame) -> tuple[int, int, int, str]:
    keys = row_keys(table) or table.names
    cells, shared = [name for name in table.names if name not in keys], among(new, old, keys)
    both = beside(new[shared], old, keys, cells)
    columns = ", ".join(name for name in cells if differs(both, [name]).any())
    return int((~shared).sum()), int((~among(old, new, keys)).sum()), int(differs(both, cells).sum()), columns


def resources_of(plan: Plan, product: Mapping[str, object]) -> pd.DataFrame:
    """The keys of the resources that a network's product uses, or of the night or week in which a stay begins."""
    kind, resources = plan.inputs.kind, plan.resources
    if not kind.dated:
        usage = plan.inputs.tables["usage"]
        return usage.loc[usage["product"] == product["product"], kind.resource_keys]
    day = product["date" if "date" in product else kind.start]
    begun = (resources[kind.category] == product[kind.category]) & (resources[kind.period] <= day)
    return resources.loc[begun, kind.resource_keys].sort_values(kind.period).tail(1)


def evolution(name: str, product: Mapping[str, object], resource: Mapping[str, object], last: int) -> pd.DataFrame:
    """One product's recommended rate and one resource's bid price, given by their keys, through the `last` runs.

    A hotel's `product` may be a night, with `NIGHT_KEYS`. On a by-stay card that is its one-night stay.
    """
    if "date" in product:
        product = {"arrival": product["date"], "nights": 1, **{key: product[key] for key in NIGHT_KEYS[1:]}}
    query = "SELECT run, made_at, as_of, results FROM runs WHERE property_id = ? ORDER BY run DESC LIMIT ?"
    with transaction() as db:
        found = rows(db, query, properties.named(db, name).property_id, last)[::-1]
        stored = frames.get_many(db, [run.pop("results") for run in found], only=["rates", "nights", "resources"])
    for run, packed in zip(found, stored, strict=True):
        run["rate"] = _rate_of(packed, product)
        run["bid_price"] = (
            frames.look_up(packed.blobs["resources"], resource, "bid_price") if resource else float("nan")
        )
    return pd.DataFrame(found, columns=["run", "made_at", "as_of", "rate", "bid_price"]).astype(
        {"as_of": "datetime64[us]"}
    )


def _rate_of(results: frames.Packed, product: Mapping[str, Any]) -> float:
    if "rates" in results.blobs:
        return frames.look_up(results.blobs["rates"], product, "rate")
    lane = {key: product[key] for key in NIGHT_KEYS[1:]}
    nights = [{"date": pd.Timestamp(product["arrival"]) + timedelta(n), **lane} for n in range(int(product["nights"]))]
    return float(np.mean([frames.look_up(results.blobs["nights"], night, "rate") for night in nights]))
