"""`analysis.rate_grid` in words and figures, as grid.js draws them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.wording import counted, short_day_name

from ..widgets import text

Cell = dict[str, str]  # text, and perhaps a smaller note, a tone and a hint on hover
UNDECIDED = ("pending", "new")
WEEKEND = (4, 5)  # Friday and Saturday nights
FULL = 0.95
STATES = {"rejected": "Rejected", "overridden": "Override"}


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    note: str
    help: str
    write: Callable[[Any], Cell | None]
    kind: str = "number"

    @property
    def brief(self) -> str:
        """Its name where there is no header above it."""
        return f"{self.label}, {self.note}" if self.label == "Pick-up" else self.label


def amount(rate: float) -> str:
    return text.number(rate, 2 if round(rate, 2) % 1 else 0)


def _change(rooms: float) -> Cell | None:
    if pd.isna(rooms):
        return None
    return {"text": text.number(rooms, signed=True), "tone": "up" if rooms > 0 else "down" if rooms < 0 else ""}


def _date(row: Any) -> Cell:
    return {"note": " · ".join(filter(None, [row.event, "Price test" * bool(pd.notna(row.tested_rate))]))}


def _books(row: Any) -> Cell | None:
    if pd.isna(row.booked_share):
        return None
    return {"text": text.percent(row.booked_share, 0), "note": f"{row.on_the_books:,.0f} of {row.rooms:,.0f}"}


def _forecast(row: Any) -> Cell | None:
    if pd.isna(row.occupancy):
        return None
    return {"text": text.percent(row.occupancy, 0), "tone": "full" * bool(round(row.occupancy, 2) >= FULL)}


def _market(row: Any) -> Cell | None:
    sold_out = f"{row.sold_out:.0f} sold out" if row.sold_out > 0 else ""
    if pd.isna(row.median):
        return {"text": sold_out} if sold_out else None
    cell = {"text": text.number(row.median), "note": f"{row.lowest:,.0f}–{row.highest:,.0f}", "hint": sold_out}
    if not row.flag:
        return cell
    now, usual = (text.percent(share - 1, 0, signed=True) for share in (row.position, row.usual_position))
    hint = f"The recommendation is {now} against their median. You are usually {usual}. {sold_out}"
    words = "You are high" if row.flag == "above" else "You are low"
    return {"text": f"{cell['text']} ({cell['note']})", "note": words, "tone": "far", "hint": hint.strip()}


def _on_sale(row: Any) -> Cell | None:
    if pd.notna(row.tested_rate):
        hint = f"Guests see {amount(row.tested_rate)} this week: a price test on the approved rate."
        return {"text": amount(row.previous_rate), "note": f"test: {amount(row.tested_rate)}", "hint": hint}
    return {"text": amount(row.previous_rate)} if pd.notna(row.previous_rate) else None


def _rate(row: Any) -> Cell:
    if pd.isna(row.change) or abs(row.change) < 1e-6:
        return {}
    move = text.percent(row.change, int(abs(row.change) < 0.0095), signed=True)
    return {"note": move, "tone": "up" if row.change > 0 else "down"}


def _restriction(row: Any) -> Cell | None:
    new, old = row.restriction, row.previous_restriction
    others, before = row.restricted - bool(new), row.previous_restricted - bool(old)
    on_sale = pd.notna(row.previous_rate)
    notes = [f"was {old.lower()}"] if old and new != old else []
    notes += [f"on {counted(others, 'other rate')}"] if others else []
    if on_sale and others != before:
        notes.append(f"{abs(others - before)} {'new' if others > before else 'lifted'}")
    if not (new or notes):
        return None
    changed = on_sale and new != old
    return {"text": new or "Open" * changed, "note": text.sentence(", ".join(notes)), "tone": "changed" * changed}


def _reason(row: Any) -> Cell | None:
    if pd.notna(row.other_change):
        return {"text": f"{row.other_segment}, {row.other_room_type}: {row.other_change}", "note": row.reason}
    words = row.reason or (counted(row.changes, "change") if row.changes else "")
    entering = row.state == "new" and pd.notna(row.previous_rate)
    return {"text": words, "note": "Its first forecast" * entering} if words else None


COLUMNS = (
    Column("date", "Night", "", "Click a date for all of its rates, and why.", _date, ""),
    Column("books", "On books", "", "Rooms booked, as your own system counts them.", _books),
    Column("forecast", "Forecast", "", "Occupancy at the recommended rates, after cancellations.", _forecast),
    Column("pickup", "Pick-up", "1 day", "Rooms booked less cancelled yesterday.", lambda row: _change(row.pickup_1)),
    Column("week", "Pick-up", "7 days", "Rooms booked less cancelled in a week.", lambda row: _change(row.pickup_7)),
    Column("pace", "Pace", "last year", "Rooms ahead of last year, as many days out.", lambda r: _change(r.pace)),
    Column("market", "Competitors", "median, range", "Red: you are far from your usual place among them.", _market),
    Column("sale", "On sale", "", "The approved rate, and what guests see under a price test.", _on_sale),
    Column("rate", "Recommended", "", "Type over a rate to override it.", _rate),
    Column("restriction", "Restrictions", "", "On this rate, and how many others have one.", _restriction, "words"),
    Column("reason", "Reason", "", "What moves the recommendation most.", _reason, "words"),
)  # fmt: skip


def table(grid: pd.DataFrame, currency: str, daily: bool) -> dict[str, Any]:
    """The rows, and the columns that have something to show in them."""
    rows = [
        {
            "day": f"{row.date:%Y-%m-%d}",
            "name": short_day_name(row.date),
            "weekend": row.date.weekday() in WEEKEND,
            "state": row.state,
            "open": row.state in UNDECIDED,
            "word": STATES.get(row.state, ""),
            "rate": amount(row.rate) if pd.notna(row.rate) else "",
            "cells": {column.key: cell for column in COLUMNS if (cell := column.write(row)) is not None},
        }
        for row in grid.itertuples()
    ]
    own: dict[str, dict[str, str]] = {"sale": {"note": currency}, "rate": {"note": currency}}
    own |= {} if daily else {"date": {"label": "Arrival"}, "reason": {"label": "To decide", "help": "Over all stays."}}
    columns = [
        {name: getattr(column, name) for name in ("key", "label", "brief", "note", "help", "kind")}
        | own.get(column.key, {})
        for column in COLUMNS
        if any(column.key in row["cells"] for row in rows)
    ]
    return {"rows": rows, "columns": columns, "digits": max([3, *(len(row["rate"]) for row in rows)])}
