"""Data frames to a checked property, and back."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..kinds import KINDS
from .columns import Table
from .property import Property
from .schema import TABLES
from .settings import Settings


def _typed(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    out = {}
    for column in table.columns:
        cells = frame[column.name] if column.name in frame else pd.Series(None, index=frame.index, dtype=object)
        if column.type == "flag":
            cells = cells.map(lambda cell: None if pd.isna(cell) else str(cell).lower() in ("yes", "true", "1"))
        if column.default is not None:
            cells = cells.fillna(column.default)
        if column.numeric:
            cells = cells.astype(float)
        out[column.name] = (cells.abs() if column.name == "elasticity" else cells).astype(column.dtype)
    return pd.DataFrame(out).set_axis(pd.RangeIndex(2, len(frame) + 2))


def _setting(name: str, value: Any) -> Any:
    kind = str(Settings.__annotations__[name])
    if value is None or not isinstance(value, str):
        return value.date() if isinstance(value, pd.Timestamp) else value
    if name == "as_of":
        return pd.Timestamp(value).date()
    if "bool" in kind:
        return value.lower() in ("yes", "true", "1")
    return float(value) if "float" in kind else int(value) if name == "complete_nights" else value


def from_frames(frames: Mapping[str, pd.DataFrame], name: str = "Property") -> Property:
    kind = next(kind for kind in KINDS.values() if kind.demand_table in frames)
    tables = {key: _typed(table, frames.get(key, pd.DataFrame())) for key, table in TABLES[kind.name].items()}
    rows = frames["settings"].dropna().to_numpy().tolist() if "settings" in frames else []
    return with_settings(Property(kind, tables, Settings(name=name)), **dict(rows))


def with_tables(prop: Property, **frames: pd.DataFrame) -> Property:
    new = {key: _typed(TABLES[prop.kind.name][key], frame) for key, frame in frames.items()}
    return Property(prop.kind, {**prop.tables, **new}, prop.settings, prop.notes)


def with_settings(prop: Property, **values: Any) -> Property:
    settings = dataclasses.replace(prop.settings, **{key: _setting(key, value) for key, value in values.items()})
    return Property(prop.kind, prop.tables, settings, prop.notes)


def to_frames(prop: Property) -> dict[str, pd.DataFrame]:
    rows = [(key, str(value)) for key, value in vars(prop.settings).items() if value != getattr(Settings, key)]
    return {**prop.tables, "settings": pd.DataFrame(rows, columns=["setting", "value"], dtype="str")}


def load(path: str | Path) -> Property:
    files = Path(path).glob("*.csv")
    frames = {file.stem: pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""]) for file in files}
    return from_frames(frames, Path(path).resolve().name)
