"""Stored properties and the versions of their saved inputs. A property is known by its `name` setting."""

import json
import uuid
from dataclasses import dataclass, fields
from datetime import datetime

import pandas as pd

from ..demos import keep_current
from ..errors import UsageError
from ..kinds import KINDS, Kind
from ..roles import Actor, Role, require
from ..tables import Property, Settings
from ..tables.books.updates import entered
from ..wording import day_name
from .errors import Conflict, NotFound
from .store import audit, books, frames
from .store.database import Database, insert, next_number, now, rows, table, transaction, value
from .store.frames import Packed
from .store.packing import pack_property, unpack_property

# The thresholds are not among these: they decide what is queued, and never what is published.
APPROVAL_SETTINGS = ("auto_approve", "auto_approve_pct", "auto_approve_amount", "price_tests", "price_test_pct")


@dataclass(frozen=True)
class PropertyInfo:
    property_id: int
    name: str
    kind: Kind
    currency: str
    version: int  # of the saved inputs
    revision: str  # new whenever anything about the property changes, and never repeated: the key for caches
    archived: bool
    source: str | None  # the path that a run last read it from
    run: int | None  # the latest
    pending: int
    failure: str | None  # why a run after the latest failed


_INFO = f"SELECT {', '.join(field.name for field in fields(PropertyInfo))} FROM properties"


def list_properties(archived: bool = False) -> list[PropertyInfo]:
    """The properties in use, or else the archived ones, by name. No table is read."""
    with transaction() as db:
        return _infos(db, "WHERE archived = ? ORDER BY lower(name)", archived)


def property_info(name: str) -> PropertyInfo:
    with transaction() as db:
        return named(db, name)


def load_property(name: str, version: int | None = None) -> Property:
    """The saved inputs, as they are now or were at `version`."""
    with transaction() as db:
        info = named(db, name)
        packed = frames.get(db, manifest_of(db, info, version))
    return keep_current(unpack_property(packed))


def load_files(name: str) -> Property:
    """The inputs as they were last read from files, without the edits saved since."""
    with transaction() as db:
        packed = frames.get(db, files_manifest(db, named(db, name)))
    return keep_current(unpack_property(packed))


def list_versions(name: str) -> pd.DataFrame:
    query = "SELECT version, made_at, actor, note FROM versions WHERE property_id = ? ORDER BY version DESC"
    with transaction() as db:
        return table(db, query, named(db, name).property_id)


def create_property(actor: Actor, prop: Property, note: str = "") -> PropertyInfo:
    """Store a new property. The name of an archived one brings that back, with these inputs."""
    require(actor, Role.ANALYST, "add a property")
    prop = entered(prop, prop.tables["reservations"].head(0)) if prop.needs_forecast else prop
    packed = pack_property(prop)
    with transaction() as db:
        info = find(db, prop.settings.name)
        if info and not info.archived:
            raise Conflict(f'There is already a property called "{info.name}". Open that one, or change the name.')
        return store_inputs(db, actor, info, packed, note)


def save_property(actor: Actor, name: str, prop: Property, version: int, note: str = "") -> PropertyInfo:
    """Save an edit of `version`, unless somebody has saved since. A new `name` setting renames the property."""
    require(actor, Role.ANALYST, "save inputs")
    packed = pack_property(prop)
    with transaction() as db:
        info = named(db, name)
        require_version(db, info, version)
        if prop.settings.name != name and find(db, prop.settings.name):
            raise Conflict(f'There is already a property called "{prop.settings.name}". Choose another name.')
        return store_inputs(db, actor, info, packed, note)


def require_version(db: Database, info: PropertyInfo, version: int) -> None:
    if info.version != version:
        query = "SELECT actor, made_at FROM versions WHERE property_id = ? AND version = ?"
        last = rows(db, query, info.property_id, info.version)[0]
        raise Conflict(
            f'{last["actor"]} saved "{info.name}" {when(last["made_at"])}, after this edit began, so it was not '
            "saved. Look at their version, and make the edit again."
        )


def archive_property(actor: Actor, name: str, archived: bool = True) -> None:
    """Take a property out of the lists, or put it back. Its runs, published rates and audit trail stay."""
    require(actor, Role.APPROVER, "archive a property")
    with transaction() as db:
        info = named(db, name)
        update(db, info.property_id, archived=archived)
        audit.log(db, actor, "archive" if archived else "unarchive", name, info.property_id)


def find(db: Database, name: str) -> PropertyInfo | None:
    return next(iter(_infos(db, "WHERE name = ?", name)), None)


def named(db: Database, name: str) -> PropertyInfo:
    if info := find(db, name):
        return info
    raise NotFound(f'There is no stored property called "{name}". `rackrate runs` shows the names in use.')


def _infos(db: Database, condition: str, parameter: object) -> list[PropertyInfo]:
    return [PropertyInfo(**{**row, "kind": KINDS[row["kind"]]}) for row in rows(db, f"{_INFO} {condition}", parameter)]


def manifest_of(db: Database, info: PropertyInfo, version: int | None = None) -> str:
    query = "SELECT manifest FROM versions WHERE property_id = ? AND version = ?"
    if manifest := value(db, query, info.property_id, info.version if version is None else version):
        return manifest
    raise NotFound(f'"{info.name}" has no version {version}. It may have been pruned.')


def files_manifest(db: Database, info: PropertyInfo) -> str:
    return value(db, "SELECT files FROM properties WHERE property_id = ?", info.property_id)


def update(db: Database, property_id: int, **cells: object) -> None:
    cells["revision"] = uuid.uuid4().hex
    assignments = ", ".join(f"{column} = ?" for column in cells)
    db.execute(f"UPDATE properties SET {assignments} WHERE property_id = ?", [*cells.values(), property_id])


def store_inputs(db: Database, actor: Actor, info: PropertyInfo | None, packed: Packed, note: str) -> PropertyInfo:
    """Make `packed` the saved inputs of `info`, or of a new property. Unchanged inputs make no new version."""
    kind, settings = packed.header["kind"], packed.header["settings"]
    before = json.loads(manifest_of(db, info)) if info else {"settings": {}, "frames": {}}
    earlier = {**vars(Settings()), **before["settings"]}
    if any(earlier[key] != settings[key] for key in APPROVAL_SETTINGS):
        require(actor, Role.APPROVER, "change automatic approval or price tests")
    if info and info.run and info.kind.name != kind:
        raise UsageError(
            f'"{info.name}" has runs as a property of kind {info.kind.name}, and these inputs are of kind {kind}. '
            "Give them another name."
        )
    if info and settings["currency"] != info.currency:
        _refuse_if_published(db, info, settings["currency"])
    if info and info.name != settings["name"]:
        books.rename(db, info.name, settings["name"])
    manifest = frames.put(db, packed)
    after = json.loads(manifest)
    if info and after == before and not info.archived:
        return info

    described = {"name": settings["name"], "kind": kind, "currency": settings["currency"], "archived": False}
    if info:
        key, version = info.property_id, info.version + 1
        update(db, key, version=version, **described)
        audit.log(db, actor, "save", f"Version {version}: {_differences(before, after)}", key, note=note)
    else:
        key, version = next_number(db, "properties", "property_id"), 1
        fresh = {"revision": uuid.uuid4().hex, "files": manifest, "pending": 0, "at_stake": 0.0}
        insert(db, "properties", property_id=key, version=version, **described, **fresh)
        audit.log(db, actor, "create", settings["name"], key, note=note)
    insert(db, "versions", property_id=key, version=version, made_at=now(), actor=actor.name, note=note,
           manifest=manifest)  # fmt: skip
    return named(db, settings["name"])


def _refuse_if_published(db: Database, info: PropertyInfo, currency: str) -> None:
    """Published amounts would go out under the new currency. Naming one for the first time is harmless."""
    query = """
        SELECT arg_max(currency, run) FROM runs WHERE property_id = $1 AND currency <> '' AND EXISTS (
            SELECT 1 FROM decisions WHERE property_id = $1 AND publishes
            HAVING count(*) > 2 * count(undoes)  -- some publication has not been rolled back
        )
    """
    if currency and (published := value(db, query, info.property_id)) not in (None, currency):
        raise UsageError(
            f'"{info.name}" has rates published in {published}, and these inputs are in {currency}. '
            "Roll the publications back first, or give the property a new name to start afresh."
        )


def _differences(before: dict, after: dict) -> str:
    old, new = before["frames"], after["frames"]
    changed = [name for name in old | new if old.get(name) != new.get(name)]
    changed += ["reservations"] * (before.get("books") != after.get("books"))
    changed += [
        f"{key} from {before['settings'][key]} to {cell}"
        for key, cell in after["settings"].items()
        if before["settings"].get(key, cell) != cell
    ]
    return ", ".join(changed) or "no table or setting changed"


def when(moment: datetime) -> str:
    return f"on {day_name(moment)} at {moment:%H:%M} UTC"
