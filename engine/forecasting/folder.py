"""Writing a forecast's property folder, whole or not at all."""

import tempfile
from pathlib import Path

from ..errors import UsageError
from ..tables import Property, write_folder
from ..tables.recognition import stem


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
    if base:
        _check_replaceable(folder, changed, base)
    home = folder if folder.exists() else folder.resolve().parent
    home.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home, prefix=".writing-") as staging:
        written = Path(staging) / "property"
        write_folder(prop, written)
        if not folder.exists():
            written.rename(folder)
            return
        for name in changed:
            if (file := written / f"{name}.csv").exists():
                file.replace(folder / file.name)
            else:
                (folder / file.name).unlink(missing_ok=True)


def _check_replaceable(folder: Path, changed: list[str], base: Property) -> None:
    """A table that is kept under another name or in another format would be there twice."""
    files = {file.name for file in folder.iterdir()}
    for name in changed:
        there = len(base.tables[name]) if name in base.tables else name in {stem(file).lower() for file in files}
        if there and f"{name}.csv" not in files:
            raise UsageError(f"Only CSV files can be updated. Save the {name} table in {folder} as {name}.csv.")
