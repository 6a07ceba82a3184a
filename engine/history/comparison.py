"""How runs differ: two side by side, or one rate through many."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ..errors import UsageError
from ..plans.plan import Plan
from ..tables import TABLES, Property
from ..tables.schema.columns import Table
from . import properties
from .merging import row_keys
from .review.cards import among, beside, differs
from .review.changes import moves
from .runs import open_run
from .store import frames
from .store.database import rows, transaction


@dataclass(frozen=True, eq=False)
class Comparison:
    earlier: Plan
    later: Plan
    settings: pd.DataFrame  # setting, before, after
    tables: pd.DataFrame  # table, added, removed, changed (rows), columns
    rates: pd.DataFrame  # the products of both: keys, rate, status, sales, each also `previous_`, and `moved`


def compare_runs(earlier: int, later: int) -> Comparison:
    one, other = open_run(earlier), open_run(later)
    kind = other.inputs.kind
    if one.inputs.kind != kind:
        raise UsageError(f"Runs {earlier} and {later} are of different kinds of property, and cannot be compared.")
    keys, cells = kind.product_keys, ["rate", "status", "sales"]
    rates = beside(other.products[keys + cells], one.products, keys, cells).dropna(subset="previous_rate")
    rates = rates.assign(moved=moves(rates) | differs(rates, ["status"]))
    return Comparison(one, other, _settings(one.inputs, other.inputs), _tables(one.inputs, other.inputs), rates)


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
    begun = (resources[kind.category] == product[kind.category]) & (resources[kind.period] <= product[kind.start])
    return resources.loc[begun, kind.resource_keys].sort_values(kind.period).tail(1)


def evolution(name: str, product: Mapping[str, object], resource: Mapping[str, object], last: int) -> pd.DataFrame:
    """One product's recommended rate and one resource's bid price, given by their keys, through the `last` runs."""
    query = "SELECT run, made_at, as_of, results FROM runs WHERE property_id = ? ORDER BY run DESC LIMIT ?"
    with transaction() as db:
        found = rows(db, query, properties.named(db, name).property_id, last)[::-1]
        stored = frames.get_many(db, [run.pop("results") for run in found], only=["rates", "resources"])
    for run, packed in zip(found, stored, strict=True):
        run["rate"] = frames.look_up(packed.blobs["rates"], product, "rate")
        run["bid_price"] = (
            frames.look_up(packed.blobs["resources"], resource, "bid_price") if resource else float("nan")
        )
    return pd.DataFrame(found, columns=["run", "made_at", "as_of", "rate", "bid_price"]).astype(
        {"as_of": "datetime64[us]"}
    )
