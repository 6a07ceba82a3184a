"""Properties and plans as they are stored, and back, whichever version of Rackrate stored them."""

import dataclasses
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd

from ...kinds import KINDS
from ...notes import Note
from ...plans.plan import Plan, Summary
from ...plans.stays import DAILY_COLUMNS
from ...tables import TABLES, Property, Settings
from ...tables.schema.columns import conform
from . import daily
from .frames import Packed, encode

DERIVED = "derived."  # before the name of each frame in `Property.derived`
NIGHT_FRAMES = ("nights", "night_details")

# When a plan's frames gain a column, give here the value that it has in the runs stored before it existed.
LATER_PRODUCT_COLUMNS: dict[str, object] = {}
LATER_RESOURCE_COLUMNS: dict[str, object] = {}


def pack_property(prop: Property) -> Packed:
    settings = {key: cell.isoformat() if isinstance(cell, date) else cell for key, cell in vars(prop.settings).items()}
    header = {"kind": prop.kind.name, "settings": settings, "notes": list(prop.notes), **_kinds(prop.typed_notes)}
    tables = {name: frame for name, frame in prop.tables.items() if len(frame)}
    books = tables.pop("reservations", None)
    blobs = {name: encode(frame, keep_index=True) for name, frame in tables.items()}
    return Packed(header, blobs | {DERIVED + name: encode(frame) for name, frame in prop.derived.items()}, books)


def unpack_property(packed: Packed) -> Property:
    """The inputs passed the checks of their day, and are not checked again. What was added since has its default."""
    tables = {
        name: conform(table, packed.frame(name) if name in packed.blobs else pd.DataFrame())
        for name, table in TABLES[packed.header["kind"]].items()
    }
    if packed.books is not None:
        tables["reservations"] = packed.books
    derived = {name.removeprefix(DERIVED): packed.frame(name) for name in packed.blobs if name.startswith(DERIVED)}
    notes = _notes(packed.header["notes"], packed)
    return Property(KINDS[packed.header["kind"]], tables, unpack_settings(packed), notes, derived=derived)


def unpack_settings(packed: Packed) -> Settings:
    values = _known(Settings, packed.header["settings"])
    return Settings(**{**values, "as_of": values["as_of"] and date.fromisoformat(values["as_of"])})


def pack_results(plan: Plan) -> Packed:
    """The rates are kept apart from the other product columns, so that many runs' can be read quickly."""
    header = {"summary": dataclasses.asdict(plan.summary), "columns": list(plan.products.columns), **_kinds(plan.notes)}
    frames = {"resources": plan.resources}
    if plan.nights is not None:
        header["night_columns"] = list(plan.nights.columns)
        frames["nights"], frames["night_details"] = plan.nights[DAILY_COLUMNS], daily.night_details(plan.nights)
        frames["stays"] = daily.without_derivable(plan.products, plan.nights, plan.inputs.tables["forecast"])
    else:
        brief = [*plan.inputs.kind.product_keys, "rate", "status"]
        frames["rates"], frames["details"] = plan.products[brief], plan.products.drop(columns=brief)
        if plan.protection is not None:
            frames["protection"] = plan.protection
    return Packed(header, {name: encode(frame) for name, frame in frames.items()})


def unpack_plan(inputs: Packed, results: Packed) -> Plan:
    prop, resources = unpack_property(inputs), _filled(results.frame("resources"), LATER_RESOURCE_COLUMNS)
    if "week" in resources and "exact_bid_price" not in resources:  # format 1 did not smooth them
        resources["exact_bid_price"] = resources["bid_price"]
    if "nights" in results.blobs:
        nights = unpack_nights(results)
        products = daily.with_derivable(results.frame("stays"), nights, prop.tables["forecast"])
        protection = daily.protection(products, resources)
    else:
        nights, products = None, pd.concat([results.frame("rates"), results.frame("details")], axis=1)
        protection = results.frame("protection") if "protection" in results.blobs else None
    return Plan(
        inputs=prop,
        products=_filled(products[results.header["columns"]], LATER_PRODUCT_COLUMNS),
        resources=resources,
        protection=protection,
        summary=Summary(**_known(Summary, results.header["summary"])),
        notes=_notes(results.header["summary"]["warnings"], results),
        nights=nights,
    )


def unpack_nights(results: Packed) -> pd.DataFrame:
    return daily.whole_nights(*map(results.frame, NIGHT_FRAMES))[results.header["night_columns"]]


def _kinds(notes: Sequence[Note]) -> dict[str, list[list[str]]]:
    """Stored beside the texts, which stay the plain strings of format 1."""
    return {"note_kinds": [[note.kind, note.subject] for note in notes]} if notes else {}


def _notes(texts: Sequence[str], packed: Packed) -> tuple[Note, ...]:
    kinds = packed.header.get("note_kinds") or [("other", _named_table(text)) for text in texts]
    return tuple(Note(kind, subject, text) for (kind, subject), text in zip(kinds, texts, strict=True))


def _named_table(text: str) -> str:
    """Format 1 gives a note's table only as the start of its text, as in "forecast: ..."."""
    name = text.partition(": ")[0]
    return name if name.isidentifier() else ""


def _known(record: type, values: Mapping[str, Any]) -> dict[str, Any]:
    return {field.name: _frozen(values[field.name]) for field in dataclasses.fields(record) if field.name in values}


def _frozen(cell: Any) -> Any:
    """JSON turns tuples into lists."""
    return tuple(map(_frozen, cell)) if isinstance(cell, list) else cell


def _filled(frame: pd.DataFrame, later: Mapping[str, object]) -> pd.DataFrame:
    return frame.assign(**{name: cell for name, cell in later.items() if name not in frame})
