"""The `reservations` table's one form, and the day that it speaks for."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...notes import Note
from ...wording import day_name
from ..property import Property
from ..schema.reservations import BOOKS

DAY = pd.Timedelta(days=1)
CURRENT_DAYS = 14  # an export with a booking this recent is taken for today's
MOST_STRAYS = 3  # bookings dated long after all the others are typing slips
DATES = [column.name for column in BOOKS.columns if column.type == "date"]


def as_books(rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with the table's columns and types, in an order that depends on their contents alone."""
    rows = rows.reset_index(drop=True).reindex(columns=BOOKS.names).astype({c.name: c.dtype for c in BOOKS.columns})
    others = pd.util.hash_pandas_object(rows.drop(columns=DATES), index=False).to_numpy()
    order = np.lexsort([others, *(rows[name].to_numpy().view("int64") for name in reversed(DATES))])
    return rows.iloc[order].set_axis(pd.RangeIndex(2, len(rows) + 2))


def last_booking(rows: pd.DataFrame) -> date:
    """`date.min` if there is none."""
    days = np.sort(rows["booked_on"].to_numpy("datetime64[D]"))[-MOST_STRAYS - 1 :]
    gaps = np.flatnonzero((np.diff(days) > np.timedelta64(2 * CURRENT_DAYS, "D")) & (len(rows) > 100))
    return days[gaps[0] if len(gaps) else -1].item() if len(days) else date.min


def last_upload(rows: pd.DataFrame) -> date:
    """The morning of the latest export that changed these books. `date.min` if they are not kept yet."""
    return date.min if pd.isna(day := rows["seen_on"].max()) else day.date()


def last_activity(rows: pd.DataFrame) -> date:
    """The last booking, or a cancellation in the days after it."""
    last = last_booking(rows)
    if rows.empty:
        return last
    # One that is dated on the arrival may be a no-show that was entered ahead.
    dated = rows["cancelled_on"][~rows["undated"] & (rows["cancelled_on"] < rows["arrival"])]
    later = dated[dated.between(pd.Timestamp(last), pd.Timestamp(last) + CURRENT_DAYS * DAY)]
    return later.max().date() if len(later) else last


def morning_of(rows: pd.DataFrame) -> date:
    """Today for current books, and otherwise the morning after the last thing that happened in them."""
    today, last = date.today(), last_activity(rows)
    if rows.empty or 0 <= (today - last).days <= CURRENT_DAYS:
        return today
    return max(last + timedelta(1), last_upload(rows))


def dated(prop: Property) -> Property:
    """A hotel that has reservations, with its `as_of` set. A date other than today is announced."""
    if prop.settings.as_of is not None:
        return prop
    rows = prop.tables[BOOKS.name]
    day, notes = morning_of(rows), prop.typed_notes
    if day != date.today():
        text = (
            f"Planned as of {day_name(day)} (as_of {day}), and not today, because the last booking in the export was "
            f"made on {last_booking(rows)}. For today's rates, take a new export. For another date, set as_of."
        )
        notes += (Note("assumption", BOOKS.name, text),)
    return replace(prop, settings=replace(prop.settings, as_of=day), typed_notes=notes)


def has_id(rows: pd.DataFrame, ids: pd.Series) -> np.ndarray:
    """Values are numbered as they first appear. This is many times faster than `isin` on text."""
    codes = pd.concat([ids, rows["id"]]).factorize()[0]
    return (codes[len(ids) :] >= 0) & (codes[len(ids) :] <= codes[: len(ids)].max(initial=-1))
