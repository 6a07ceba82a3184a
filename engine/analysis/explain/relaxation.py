"""A guardrail, and the tables with it relaxed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...markets.terms import DEFAULT_CEILING_PCT, DEFAULT_FLOOR_PCT
from ...tables import Property
from ...wording import counted, day_name

AWAY = {"floor": -1, "ceiling": 1}
CHANGES = {"floor": "Lowered", "ceiling": "Raised"}


@dataclass(frozen=True, eq=False)
class Relaxation:
    guardrail: str
    applies_to: str
    change: str
    held: int  # the rates that it holds
    estimate: float
    inputs: Callable[[], Property]


def wider_bound(prop: Property, name: str, side: str, by_pct: float, held: int, estimate: float) -> Relaxation:
    """A segment's floor or ceiling, with those that its forecast rows set. In a network, a product's."""
    inputs = partial(_with_wider_bound, prop, "segment" if prop.kind.dated else "product", name, side, by_pct)
    words = f"{CHANGES[side]} by {by_pct:g}% of the reference {prop.kind.words.rate}"
    return Relaxation(side.capitalize(), name, words, held, estimate, inputs)


def wider_move_limit(prop: Property, by_pct: float, held: int, estimate: float) -> Relaxation:
    limit = prop.settings.max_move_pct or 0.0
    inputs = partial(replace, prop, settings=replace(prop.settings, max_move_pct=limit + by_pct))
    return Relaxation("Move limit", "All", f"Raised from {limit:g}% to {limit + by_pct:g}%", held, estimate, inputs)


def no_override(prop: Property, number: int, held: int, estimate: float) -> Relaxation:
    overrides = prop.tables["overrides"]
    override, others = overrides.iloc[number].dropna().to_dict(), overrides[np.arange(len(overrides)) != number]
    inputs = partial(replace, prop, tables={**prop.tables, "overrides": others})
    return Relaxation(_terms(override), _scope(prop, override), "Removed", held, estimate, inputs)


def _terms(override: dict) -> str:
    names = {"rate": "fixed at {:,.2f}", "floor": "floor {:,.2f}", "ceiling": "ceiling {:,.2f}"}
    names |= {"change_pct": "{:+g}%", "change_amount": "{:+,.2f}", "min_nights": "minimum stay of {:g}"}
    flags = {"closed_to_arrival": "closed to arrival", "keep_open": "kept open"}
    terms = [words.format(override[column]) for column, words in names.items() if column in override]
    terms += [words for column, words in flags.items() if override.get(column)]
    return f"Override: {', '.join(['closed'] if override['closed'] else terms)}"


def _scope(prop: Property, given: dict) -> str:
    kind = prop.kind
    words = [given[column] for column in ("product", "segment", kind.category, "weekdays") if column in given]
    if kind.length in given:
        words.append(counted(given[kind.length], kind.words.billing_period))
    first, last = given.get("date_from"), given.get("date_to")
    if first is not None and first == last:
        words.append(day_name(first))
    elif ends := [f"{word} {day_name(day)}" for word, day in (("from", first), ("to", last)) if day is not None]:
        words.append(" ".join(ends))
    return ", ".join(words) or "All"


def _with_wider_bound(prop: Property, owner: str, name: str, side: str, by_pct: float) -> Property:
    kind, step = prop.kind, AWAY[side] * by_pct
    rows = prop.tables[kind.demand_table]
    wider = (rows[side] + step / 100 * rows[kind.rate_column]).clip(lower=0)
    tables = {**prop.tables, kind.demand_table: rows.assign(**{side: rows[side].mask(rows[owner] == name, wider)})}
    if kind.dated:
        segments = _with_general_row(prop, name)
        floor = segments["floor_pct"].fillna(segments["ceiling_pct"].clip(upper=DEFAULT_FLOOR_PCT))
        ceiling = segments["ceiling_pct"].fillna(segments["floor_pct"].clip(lower=DEFAULT_CEILING_PCT))
        pct = floor.fillna(DEFAULT_FLOOR_PCT) if side == "floor" else ceiling.fillna(DEFAULT_CEILING_PCT)
        pct = segments[f"{side}_pct"].mask(segments["segment"] == name, (pct + step).clip(lower=0))
        tables["segments"] = segments.assign(**{f"{side}_pct": pct})
    return replace(prop, tables=tables)


def _with_general_row(prop: Property, name: str) -> pd.DataFrame:
    """The segments, with a row for this one's products that match no other, and so have the default bounds."""
    segments = prop.tables["segments"].reset_index(drop=True)
    general = segments[[prop.kind.category, "days_left_from", "days_left_to"]].isna().all(axis=1)
    if (general & (segments["segment"] == name)).any():
        return segments
    return segments.reindex(range(len(segments) + 1)).fillna({"segment": name})
