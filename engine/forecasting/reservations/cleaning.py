"""The many ways in which an export gives a stay, brought to one. Every row that is left out is reported."""

from collections.abc import Mapping

import pandas as pd

from ...tables.parsing.dates import FIRST_YEAR, LAST_YEAR, MONTHS
from ...tables.parsing.names import name_key
from ...tables.report import Report, rows_text
from ...tables.schema.reservations import RESERVATIONS
from ...tables.schema.tables import LONGEST_STAY
from .statuses import meanings

NAME = RESERVATIONS.name
DAY = pd.Timedelta(days=1)
MOST_IMPOSSIBLE_SHARE = 0.05  # beyond this, the mapping or the date order is at fault and not the rows
MONTH_NUMBERS = MONTHS | {f"{month:0{width}}": month for month in range(1, 13) for width in (1, 2)}


def clean(given: pd.DataFrame, answers: Mapping[str, str], report: Report) -> pd.DataFrame:
    """`given` has the mapped columns, typed. See `Reservations.rows` for the result."""
    cells = given.reindex(columns=RESERVATIONS.names).astype(
        {column.name: column.dtype for column in RESERVATIONS.columns}
    )
    for name in ("segment", "room_type", "status", "arrival_month"):
        cells[name] = cells[name].mask(cells[name] == "NULL")
    arrival = cells["arrival"] if "arrival" in given else _arrival_from_parts(cells, report)
    in_two = cells[["week_nights", "weekend_nights"]].sum(axis=1, min_count=1)
    # Dates come first: a column of nights may count room nights.
    nights = (cells["departure"] - arrival).dt.days.fillna(cells["nights"]).fillna(in_two)
    booked_on = cells["booked_on"].fillna(arrival - cells["lead_time"] * DAY)
    rooms = cells["rooms"].fillna(1)
    meaning = meanings(cells["status"], answers, report)
    rows = pd.DataFrame(
        {
            "booked_on": booked_on.mask(booked_on > arrival, arrival),  # a walk-in may be entered after midnight
            "arrival": arrival,
            "nights": nights,
            "rooms": rooms,
            "rate": cells["rate"].fillna(cells["total"] / (nights * rooms)),
            "segment": _names(cells["segment"], "Other" if "segment" in given else "All"),
            "room_type": _names(cells["room_type"], "Unknown" if "room_type" in given else "Room"),
        }
    )
    rows = rows.join(_cancellations(rows, cells, meaning))

    def leave_out(bad: pd.Series, why: str, impossible: bool = False) -> None:
        nonlocal rows
        bad = bad.loc[rows.index]
        if impossible and bad.sum() > max(MOST_IMPOSSIBLE_SHARE * len(cells), 5):
            cure = "Check the column mapping and the order of day and month, or take these rows out."
            report.fault(NAME, f"Too many rows {why}: {rows_text(rows.index[bad], 5)}.", cure)
        elif bad.any():
            report.note(NAME, f"Left out the rows that {why} ({bad.sum():,}): {rows_text(rows.index[bad], 5)}.")
        rows = rows[~bad]

    leave_out(meaning == "ignored", "never held a room")
    leave_out(arrival.isna() | nights.isna() | booked_on.isna(), "lack an arrival, a length or a booking date", True)
    leave_out((nights == 0) | (rooms == 0), "have no nights or no rooms")
    leave_out((nights < 0) | (nights > LONGEST_STAY), "end before they start or last over a year", True)
    leave_out(booked_on > arrival + nights * DAY, "were booked after their departure", True)
    _note_gaps(rows, report)
    return rows.assign(nights=rows["nights"].astype("int64"), rate=rows["rate"].fillna(0).clip(lower=0))


def _arrival_from_parts(cells: pd.DataFrame, report: Report) -> pd.Series:
    year, day = cells["arrival_year"], cells["arrival_day"]
    month = cells["arrival_month"].str.lower().map(MONTH_NUMBERS).astype(float)
    digits = year.where(year.between(FIRST_YEAR, LAST_YEAR)) * 10_000 + month * 100 + day.where(day <= 31)
    arrival = pd.to_datetime(digits.fillna(0).astype("int64").astype("str"), format="%Y%m%d", errors="coerce")
    bad = arrival.isna() & year.notna() & day.notna() & cells["arrival_month"].notna()
    message, cure = "With its year and day, this is not a date.", "Correct the three cells, or the column mapping."
    report.cells(NAME, cells["arrival_month"], bad, message, cure)
    return arrival.astype("datetime64[us]")


def _names(cells: pd.Series, missing: str) -> pd.Series:
    """Names that differ only in letter case take their commonest spelling."""
    cells = cells.fillna(missing)
    spellings: dict[str, str] = {}
    return cells.map({name: spellings.setdefault(name_key(name), name) for name in cells.value_counts().index})


def _cancellations(rows: pd.DataFrame, cells: pd.DataFrame, meaning: pd.Series) -> pd.DataFrame:
    no_show = meaning == "no_show"
    # A reinstated reservation keeps its cancellation date, so the date decides only where nothing else does.
    unstated = meaning.isna() & cells["cancelled"].isna()
    lost = no_show | (meaning == "cancelled") | cells["cancelled"].fillna(False).astype(bool)
    lost |= unstated & cells["cancelled_on"].notna()
    booked_on, arrival = rows["booked_on"], rows["arrival"]
    when = cells["cancelled_on"].fillna(cells["status_date"]).fillna(arrival.where(no_show))
    half_way = booked_on + (arrival - booked_on).dt.days // 2 * DAY
    cancelled_on = when.fillna(half_way).mask(when < booked_on, booked_on).mask(when > arrival, arrival).where(lost)
    return pd.DataFrame({"cancelled_on": cancelled_on, "undated": lost & when.isna()})


def _note_gaps(rows: pd.DataFrame, report: Report) -> None:
    free = rows["cancelled_on"].isna() & ~(rows["rate"] > 0)
    if free.any():
        report.note(
            NAME,
            f"Stays with no rate above 0 ({free.sum():,}) count as rooms on the books, but not as demand or for rates.",
        )
    if rows["undated"].any():
        report.note(
            NAME,
            f"Cancellations with no date ({rows['undated'].sum():,}) are taken to have come half-way from booking to "
            "arrival, and all before the forecast's date. Add the cancellation date to the export if you can.",
        )
    if rows["cancelled_on"].isna().all():
        report.note(
            NAME,
            "The export shows no cancellations, so every room on the books is expected to come. "
            "Include cancelled reservations, and map their status.",
        )
