"""Reading a property's files again without losing what was edited and saved in the dashboard.

Three versions meet: the files as they were last read, the saved inputs, and the files now. Whatever only one
side changed is taken from that side. Where both did, the files win, and the run's warnings say so.
"""

import dataclasses

import numpy as np
import pandas as pd

from ..errors import InputError
from ..matching import among, positions
from ..notes import Note
from ..tables import TABLES, Property, Settings, with_tables
from ..tables.schema.columns import Table

# New facts replace a required table's rows. Only these columns of it are the analyst's to keep.
ASSUMPTIONS = ("elasticity", "floor", "ceiling", "cost")
WHERE_KEPT = "The History page has the earlier version."


def merge(read: Property, saved: Property, files: Property) -> tuple[Property, tuple[Note, ...]]:
    """The inputs to use from now on, and warnings about them."""
    if not read.kind == saved.kind == files.kind:
        return files, ()
    kept, lost = {}, []
    # The books have been brought together already. Rooms on the books belong with their own forecast.
    apart = {"reservations", *(("forecast", "capacity") if saved.needs_forecast != files.needs_forecast else ())}
    for name, table in TABLES[files.kind.name].items():
        before, ours, theirs = (prop.table_digests[name] for prop in (read, saved, files))
        if ours in (before, theirs) or name in apart:
            continue
        frame, clash = saved.tables[name], False
        if files.needs_forecast:  # its capacity holds no facts that go out of date
            table = dataclasses.replace(table, required=False)
        if theirs != before:
            frame, clash = _merge_rows(table, read.tables[name], frame, files.tables[name])
        if frame is not files.tables[name]:
            kept[name] = frame
        lost += [name] * clash

    edited = {key: cell for key, cell in vars(saved.settings).items() if cell != getattr(read.settings, key)}
    edited = {key: cell for key, cell in edited.items() if cell != getattr(files.settings, key)}
    # The name says which property this is, and a saved as-of date would stop the calendar.
    edited = {key: cell for key, cell in edited.items() if key not in ("name", "as_of")}
    if files.needs_forecast:  # the files were read with the saved answers, and have them
        edited = {key: cell for key, cell in edited.items() if key not in ("columns", "meanings")}
    settings = {
        key: cell for key, cell in edited.items() if getattr(files.settings, key) == getattr(read.settings, key)
    }
    lost += [key for key in edited if key not in settings]

    merged = dataclasses.replace(files, settings=dataclasses.replace(files.settings, **settings))
    try:
        merged = with_tables(merged, **kept) if kept or settings else files
    except InputError as error:
        return files, (
            Note(
                "edits",
                "",
                f"The edits saved in the dashboard no longer fit the files, so they were set aside. "
                f"{WHERE_KEPT} The first problem: {error.faults[0]}",
            ),
        )
    notes = []
    if kept or settings:
        notes.append(
            Note(
                "edits", "", f"Edits saved in the dashboard were kept over the files: {', '.join([*kept, *settings])}."
            )
        )
    if lost:
        notes.append(
            Note(
                "edits",
                "",
                f"Changes in the files replaced edits saved in the dashboard: {', '.join(lost)}. {WHERE_KEPT}",
            )
        )
    return merged, tuple(notes)


def as_if_read(created: Property, files: Property) -> Property:
    """What stands for the last reading of a property made in the dashboard. What its files omit, they never deleted."""
    if created.kind != files.kind:
        return created
    tables = {name: created.tables[name] if len(frame) else frame for name, frame in files.tables.items()}
    omitted = {key: cell for key, cell in vars(Settings()).items() if getattr(files.settings, key) == cell}
    return dataclasses.replace(created, tables=tables, settings=dataclasses.replace(created.settings, **omitted))


def row_keys(table: Table) -> list[str]:
    """The columns that tell a table's rows apart; none where rows may repeat."""
    return table.names[: table.names.index("elasticity")] if table.name == "segments" else list(table.keys)


def _merge_rows(
    table: Table, read: pd.DataFrame, saved: pd.DataFrame, files: pd.DataFrame
) -> tuple[pd.DataFrame, bool]:
    """The merged table, and whether any edit gave way."""
    keys = row_keys(table)
    if not keys:
        return files, True
    values = [name for name in table.names if name not in keys]
    before, ours = (
        frame[values].reset_index(drop=True).reindex(positions(files, frame, keys)).set_axis(files.index)
        for frame in (read, saved)
    )
    was_read, is_saved = among(files, read, keys), among(files, saved, keys)
    edited = _unequal(ours, before) & _unequal(ours, files[values]) & is_saved[:, None]
    untouched = ~_unequal(files[values], before) & was_read[:, None]
    keep = edited & untouched & np.array([not table.required or name in ASSUMPTIONS for name in values], dtype=bool)
    clash = bool((edited & ~keep).any())
    merged = files.assign(**{name: files[name].mask(keep[:, n], ours[name]) for n, name in enumerate(values)})

    added = saved[~among(saved, read, keys) & ~among(saved, files, keys)]
    deleted = was_read & ~is_saved
    if table.required:
        return merged if keep.any() else files, clash or len(added) > 0 or bool(deleted.any())
    gone = deleted & untouched.all(axis=1)
    return pd.concat([merged[~gone], added], ignore_index=True), clash or bool((deleted & ~gone).any())


def _unequal(one: pd.DataFrame, other: pd.DataFrame) -> np.ndarray:
    same = (one == other).fillna(False) | (one.isna() & other.isna())
    return ~same.to_numpy(dtype=bool)
