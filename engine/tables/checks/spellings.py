"""One spelling for each name, in all the tables that use it."""

from collections.abc import Mapping

import pandas as pd

from ...kinds import Kind
from ..parsing.names import name_key
from ..schema.tables import TABLES

NAMES_A = {"based_on": "segment", "upgrade_to": "room_type"}


def unify_names(kind: Kind, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A name is spelt as it most often is in the first table that uses it. The demand table is first."""
    spellings: dict[str, dict[str, str]] = {}
    unified = dict(tables)
    for name, table in TABLES[kind.name].items():
        for column in table.columns:
            if column.type != "text" or tables[name].empty or name == "reservations":
                continue
            known = spellings.setdefault(NAMES_A.get(column.name, column.name.removeprefix("other_")), {})
            cells = tables[name][column.name]
            counts = cells.value_counts(sort=False).sort_index().sort_values(ascending=False, kind="stable")
            chosen = {text: known.setdefault(name_key(text), text) for text in counts.index.tolist()}
            if any(text != spelling for text, spelling in chosen.items()):
                unified[name] = unified[name].assign(**{column.name: cells.map(chosen).astype("str")})
    return unified
