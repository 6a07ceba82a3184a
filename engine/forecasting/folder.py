"""Writing a forecast's property folder, whole or not at all."""

from pathlib import Path

from .. import atomic
from ..errors import UsageError
from ..tables import Property
from ..tables.importing.recognition import stem
from ..tables.writing import csv_files


def check_target(folder: Path, update: bool) -> bool:
    """Whether the folder holds something to update. Without `update` it must not: edits there would be lost."""
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file. Name a folder for the property.")
    in_use = folder.is_dir() and any(not file.name.startswith(".") for file in folder.iterdir())
    if in_use and not update:
        raise UsageError(f"{folder} is not empty. Add --update to renew the forecast in it, or name another folder.")
    return in_use


def write_property(prop: Property, folder: Path, base: Property | None = None) -> None:
    """`base` is what the folder holds now. The files of the tables that have not changed are left as they are."""
    changed = [
        name for name, digest in prop.table_digests.items() if base is None or digest != base.table_digests[name]
    ] + ["settings"]
    changed = [name for name in changed if name != "reservations"]  # an export is the user's own file
    if base:
        _check_replaceable(folder, changed, base)
    files = csv_files(prop)
    atomic.write_files(folder, {f"{name}.csv": files.get(f"{name}.csv") for name in changed})


def _check_replaceable(folder: Path, changed: list[str], base: Property) -> None:
    """A table that is kept under another name or in another format would be there twice."""
    files = {file.name for file in folder.iterdir()}
    for name in changed:
        there = len(base.tables[name]) if name in base.tables else name in {stem(file).lower() for file in files}
        if there and f"{name}.csv" not in files:
            raise UsageError(f"Only CSV files can be updated. Save the {name} table in {folder} as {name}.csv.")
