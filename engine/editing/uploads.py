"""What changes on the way from uploaded files to a stored property."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count

from ..forecasting.reservations.hotel import LEAST_WHOLE_RATE
from ..kinds import HOTEL
from ..tables import Preview, Property, tables_of, with_settings
from ..tables.importing.assembly import given_in_sheet
from ..tables.importing.loading import open_files
from ..tables.report import Report

COMPLETE_NIGHTS = 7


def is_whole_property(previews: Collection[Preview], current: Property) -> bool:
    """Whether these files look like a property of their own, and not like new tables for the current one."""
    found = {preview.table.name for preview in previews if preview.table}
    own = tables_of(current.kind)
    required = {name for name, table in own.items() if table.required}
    found |= {"forecast"} if "reservations" in found else set()
    return not found or required <= found or not found <= own.keys() or any(p.table is None for p in previews)


def settings_named(files: Mapping[str, bytes], previews: Collection[Preview], answers: Mapping[str, str]) -> set[str]:
    """The settings that have a row in the files. A property cannot tell one that was set to its default."""
    sources = [preview.source for preview in previews if preview.table and preview.table.name == "settings"]
    holding = {name: data for name, data in files.items() if any(source.startswith(name) for source in sources)}
    if not holding:
        return set()
    opened = open_files(holding, answers, None)
    sheets = [sheet for _, sheet in opened.claims.get("settings", [])]
    return {name for sheet in sheets for name in given_in_sheet(sheet, opened.settings, Report())}


def starting_rules(prop: Property, named: Collection[str] = ()) -> dict[str, object]:
    """The settings that make a new property's card fit to publish, where its own say nothing."""
    kind, settings = prop.kind, prop.settings
    rules: dict[str, object] = {}
    if prop.needs_forecast:  # it has such defaults anyway
        return rules
    if (
        settings.round_to is None
        and prop.tables[kind.demand_table][kind.rate_column].quantile(0.05) >= LEAST_WHOLE_RATE
    ):
        rules["round_to"] = 1
    if kind == HOTEL and settings.complete_nights is None:
        rules["complete_nights"] = COMPLETE_NIGHTS
    if kind.dated and settings.rule_conflicts != "widen":
        rules["rule_conflicts"] = "widen"
    return {name: value for name, value in rules.items() if name not in named}


def with_fixed_dates(prop: Property) -> Property:
    """Real data must never move by itself as a demo's does, even if it was typed over a demo's tables."""
    return replace(prop, settings=replace(prop.settings, roll_dates=False))


def free_name(wanted: str, taken: Collection[str]) -> str:
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if name not in taken)


def remembered_answers(prop: Property) -> dict[str, str]:
    """What the property was told about reading its files, by setting."""
    settings = prop.settings
    answers = {
        name: getattr(settings, name)
        for name in ("date_order", "decimal_mark", "encoding", "export_hotel", "repeated_ids")
    }
    answers |= {"room_lists": {True: "yes", False: "no", None: ""}[settings.room_lists], **dict(settings.meanings)}
    answers |= {f"source.{table}": source for table, source in settings.sources}
    answers |= {f"column.{column}": header for column, header in settings.columns}
    return {name: value for name, value in answers.items() if value}


def without_answers(prop: Property) -> Property:
    return with_settings(prop, **dict.fromkeys(remembered_answers(prop)))
