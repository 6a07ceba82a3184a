"""Grids whose edits become the what-if.

Streamlit keeps a grid's edits by row position, against the frame that it was first given. So each grid holds on to
that frame, and starts afresh under a new key only when the inputs are changed by something else.
"""

import secrets
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import InputError, Property
from engine.editing import renumbered, segments_grid, with_cells, with_grid
from engine.tables import Column, tables_of

from ..shell.workspace import Workspace
from ..widgets import filters, tables, text
from . import wording

MOST_ROWS = 1000
NUMBER_FORMAT = "%.10g"  # files hold values such as 114.99999999999999
MONEY = (
    "rate", "rent", "floor", "ceiling", "cost", "min_gap", "make_ready_cost", "vacancy_cost", "supplement",
    "contract_rate", "lowest_rate", "highest_rate",
)  # fmt: skip
DEFAULTS = "defaults"  # a column that is only there to be read


def effective(ws: Workspace) -> Property:
    """`ws.inputs` as they are solved, to read from and never to edit. Reservations are then forecast only once."""
    return ws.effective(ws.inputs) if ws.inputs.needs_forecast else ws.inputs


@dataclass
class _Grid:
    view: Hashable
    key: str
    start: pd.DataFrame
    applied: pd.DataFrame
    digest: str  # of the inputs that `applied` belongs to
    version: int


def grid(
    ws: Workspace,
    name: str,
    rows: pd.DataFrame,
    apply: Callable[[pd.DataFrame], Property],
    view: Hashable = None,
    on_edit: Callable[[int], None] | None = None,
    **options: Any,
) -> None:
    """`apply` makes new inputs of the typed frame. `view` tells apart the filters that chose `rows`.

    `on_edit` is given the position of the first row that an edit changed.
    """
    view = (ws.name, view)
    held: _Grid | None = st.session_state.get(f"grid-{name}")
    if held is None or (held.view, held.digest) != (view, ws.inputs.digest) or held.key not in st.session_state:
        if held and held.view == view and held.key in st.session_state and held.version != ws.version:
            st.toast("Somebody has saved this property, so the grid shows their version. Check your last edit.")
        held = _Grid(view, f"{name}-{secrets.token_hex(4)}", rows, rows, ws.inputs.digest, ws.version)
        st.session_state[f"grid-{name}"] = held
    held.version = ws.version
    with st.container(key=f"{name}-grid"):
        typed = st.data_editor(held.start, key=held.key, **{"placeholder": "", "row_height": 30, **options})
    if typed.equals(held.applied):
        return
    with wording.refusals(ws.kind):
        inputs = apply(typed)
        ws.try_what_if(inputs)
        before, held.applied, held.digest = held.applied.reindex(typed.index), typed, inputs.digest
        changed = np.flatnonzero((typed.astype("str").fillna("") != before.astype("str").fillna("")).any(axis=1))
        if on_edit and len(changed):
            on_edit(int(changed[0]))
        st.rerun()


def whole_table(
    ws: Workspace,
    table: str,
    rows: pd.DataFrame | None = None,
    choices: Mapping[str, Sequence[str]] | None = None,
    **options: Any,
) -> None:
    """A table, or `rows` in its place. Rows may be added and deleted, unless there are too many to send."""
    rows = ws.inputs.tables[table] if rows is None else rows
    described = tables_of(ws.kind)[table]
    if len(ws.inputs.tables[table]) > MOST_ROWS:
        names = [column.name for column in described.columns if column.type == "text"]
        some_cells(ws, table, search(ws.inputs.tables[table], names, table), names)
        st.caption("A table this long gains and loses rows by upload.")
        return
    grid(
        ws,
        table,
        numbered(rows),
        lambda typed: with_grid(ws.inputs, table, typed),
        column_config=columns(ws, table, choices),
        **{"num_rows": "dynamic", "hide_index": False, "alt": described.help, **options},
    )


def segments(
    ws: Workspace,
    choices: Mapping[str, Sequence[str]],
    headings: Mapping[str, tuple[str, int | None]],
    defaults: tuple[str, Sequence[str]] | None = None,
    **options: Any,
) -> None:
    """The columns of the segments table that `headings` names, with a row for every segment.

    `defaults` are the label and the cells of a last column, which says what empty cells come to.
    """

    def apply(typed: pd.DataFrame) -> Property:
        typed = renumbered(typed.drop(columns=DEFAULTS, errors="ignore").dropna(how="all"))
        try:
            return with_grid(ws.inputs, "segments", typed)
        except InputError as error:
            raise InputError(wording.with_row_names(fault, typed, ws.kind) for fault in error.faults) from None

    rows = segments_grid(effective(ws)).reset_index(drop=True)
    config = columns(ws, "segments", choices, headings) | {"_index": None}
    if defaults:
        rows[DEFAULTS] = pd.Series(defaults[1], dtype="str")
        config[DEFAULTS] = st.column_config.Column(defaults[0], width=250, disabled=True)
    grid(
        ws,
        "segments",
        rows,
        apply,
        view=(tuple(headings), defaults and tuple(defaults[1])),
        column_config=config,
        column_order=[*headings, *([DEFAULTS] if defaults else [])],
        **{"num_rows": "dynamic", "hide_index": True, "alt": "The terms of each segment", **options},
    )


def numbered(rows: pd.DataFrame) -> pd.DataFrame:
    """Streamlit numbers new rows by itself only in a range. It starts where the file's rows did."""
    first = int(rows.index.min()) if len(rows) else 2
    return rows.set_axis(pd.RangeIndex(first, first + len(rows)))


def some_cells(ws: Workspace, table: str, rows: pd.DataFrame, fixed: Sequence[str], **options: Any) -> None:
    """Some rows and columns of a table. Those in `fixed` are only there to be read."""
    shown = rows.head(MOST_ROWS)
    grid(
        ws,
        table,
        shown,
        lambda typed: with_cells(ws.inputs, table, typed.drop(columns=list(fixed))),
        view=(tuple(shown.index), tuple(shown.columns)),
        column_config=columns(ws, table),
        disabled=["_index", *fixed],
        **{"hide_index": False, "alt": tables_of(ws.kind)[table].help, **options},
    )
    if len(rows) > MOST_ROWS:
        st.caption(f"The first {MOST_ROWS:,} of {len(rows):,} rows. Narrow the choice to reach the others.")


def search(rows: pd.DataFrame, names: Sequence[str], what: str) -> pd.DataFrame:
    """The rows in which one of these columns contains what the user types."""
    label = f"Find in {what.replace('_', ' ')}"
    wanted = filters.search(label, "find", placeholder="Part of a name", width=296)
    if not wanted:
        return rows
    found = [rows[name].str.contains(wanted, case=False, regex=False, na=False) for name in names]
    return rows[pd.concat(found, axis=1).any(axis=1)]


def columns(
    ws: Workspace,
    table: str,
    choices: Mapping[str, Sequence[str]] | None = None,
    headings: Mapping[str, tuple[str, int | None]] | None = None,
) -> dict[str, Any]:
    """`choices` lists the names that a text column may take. `headings` gives a column a label and a width."""
    config: dict[str, Any] = {"_index": st.column_config.Column("Row", width=40, disabled=True)}
    for column in tables_of(ws.kind)[table].columns:
        unit = f" ({ws.currency})" if column.name in MONEY and ws.currency else ""
        label, width = (headings or {}).get(column.name, (column.label + unit, None))
        names = (choices or {}).get(column.name)
        config[column.name] = _column(
            column, names, label=label, width=width, help=text.md(f"{column.label}. {column.help}")
        )
    return config


def _column(column: Column, names: Sequence[str] | None, **look: Any) -> Any:
    if column.type == "date":
        return st.column_config.DateColumn(**look, format=tables.DAY_FORMAT)
    if column.type == "flag":
        return st.column_config.CheckboxColumn(**look)
    if column.numeric:
        return st.column_config.NumberColumn(
            **look, format="%,.2f" if column.name in (*MONEY, "demand") else NUMBER_FORMAT
        )
    if names is not None and len(names) <= MOST_ROWS:
        return st.column_config.SelectboxColumn(**look, options=list(names))
    return st.column_config.TextColumn(**look)


def names_in(prop: Property, column: str) -> list[str]:
    """Every segment, room type, unit type or product that the property's tables name, in order of appearance."""
    found = (name for frame in prop.tables.values() if column in frame for name in frame[column].unique().dropna())
    return list(dict.fromkeys(found))
