"""The many ways in which an export gives a stay, brought to one. Every row that is left out is reported."""

import pandas as pd

from ..parsing.dates import FIRST_YEAR, LAST_YEAR, MONTHS
from ..parsing.names import name_key
from ..report import Report, rows_text
from ..schema.reservations import RESERVATIONS
from ..schema.tables import LONGEST_STAY
from .context import DAY, FEW_ROWS, NAME, Context
from .prices import nightly_rates
from .repeats import merge_nights, resolve_repeats
from .room_lists import count_rooms, split_rooms
from .selection import bedrooms
from .words import status_meanings

MOST_IMPOSSIBLE_SHARE = 0.05  # beyond this, the mapping or the date order is at fault and not the rows
MOST_IMPOSSIBLE_ROWS = 5  # allowed in an export of any size
MONTH_NUMBERS = MONTHS | {f"{month:0{width}}": month for month in range(1, 13) for width in (1, 2)}


def clean(given: pd.DataFrame, context: Context) -> pd.DataFrame:
    """`given` has the mapped columns, typed, and is indexed by row. See `Reservations.rows` for the result."""
    rows = merge_nights(_with_stay_dates(given, context), context)
    steps = [_possible, bedrooms, resolve_repeats]
    if "modified_on" in given or context.settings.repeated_ids == "latest":
        steps.reverse()  # a version that is left out must still replace the earlier ones
    for step in steps:
        rows = step(rows, context)
    rows = context.without(rows, rows["meaning"] == "ignored", "never held a room")
    if rows.empty:
        return rows
    rows, lists = count_rooms(rows, context)
    rows = rows.assign(
        booked_on=rows["booked_on"].clip(upper=rows["arrival"]),  # a walk-in may be entered after midnight
        nights=rows["nights"].astype("int64"),
        rate=nightly_rates(rows, context).fillna(0).clip(lower=0),
    )
    rows = rows[["id", "booked_on", "arrival", "nights", "rooms", "rate", "segment", "room_type"]].join(
        _cancellations(rows)
    )
    rows = split_rooms(rows, lists).reset_index(names="row")
    rows = rows.assign(
        segment=_names(rows["segment"], "Other" if "segment" in given else "All"),
        room_type=_names(rows["room_type"], "Unknown" if "room_type" in given else "Room"),
    )
    _note_gaps(rows, context.report)
    repeated = rows[rows["id"].notna() & rows["id"].duplicated(keep=False)]
    lines = repeated.sort_values(["arrival", "room_type", "nights", "rate", "row"]).groupby("id").cumcount() + 1
    return rows.assign(line=lines.reindex(rows.index, fill_value=1))


def _with_stay_dates(given: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Every column, with `arrival`, `nights` and `booked_on` worked out from whichever the export has."""
    absent = [column for column in RESERVATIONS.columns if column.name not in given]
    cells = given.assign(**{column.name: pd.Series(index=given.index, dtype=column.dtype) for column in absent})
    for name in ("segment", "status", "arrival_month"):
        cells[name] = cells[name].mask(cells[name] == "NULL")
    arrival = cells["arrival"] if "arrival" in given else _arrival_from_parts(cells)
    in_two = cells[["week_nights", "weekend_nights"]].sum(axis=1, min_count=1)
    # Dates come first: a column of nights may count room nights.
    nights = (cells["departure"] - arrival).dt.days.fillna(cells["nights"]).fillna(in_two)
    meaning = status_meanings(cells["status"], context.settings, context.report)
    context.report.raise_faults()
    return cells.assign(
        arrival=arrival,
        nights=nights,
        booked_on=cells["booked_on"].fillna(arrival - cells["lead_time"] * DAY),
        meaning=meaning,
        priced_nights=nights,  # what a total would cover: more than `nights`, if only some nights are listed
        by_night=False,
        id_rooms=1,
    )


def _possible(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    most = max(MOST_IMPOSSIBLE_SHARE * len(rows), MOST_IMPOSSIBLE_ROWS)
    rows = rows.assign(booked_on=rows["booked_on"].fillna(rows["arrival"] - rows["lead_time"] * DAY))
    nights = rows["nights"]
    rows = context.without(rows, (nights == 0) | (rows["rooms"] == 0), "have no nights or no rooms")
    impossible = {
        "lack a real arrival, length or booking date": rows[["arrival", "nights", "booked_on"]].isna().any(axis=1),
        "end before they start or last over a year": (nights < 0) | (nights > LONGEST_STAY),
        "were booked after their departure": rows["booked_on"] > rows["arrival"] + rows["nights"] * DAY,
    }
    for why, marked in impossible.items():
        bad = marked.loc[rows.index]
        if (bad & (rows["meaning"] != "ignored")).sum() > most:
            cure = "Check the column mapping and the order of day and month, or take these rows out."
            context.report.fault(NAME, f"Too many rows {why}: {rows_text(rows.index[bad], 5)}.", cure)
        rows = context.without(rows, bad, why)
    context.report.raise_faults()
    return rows


def _arrival_from_parts(cells: pd.DataFrame) -> pd.Series:
    year, day = cells["arrival_year"], cells["arrival_day"]
    month = cells["arrival_month"].str.lower().map(MONTH_NUMBERS).astype(float)
    digits = year.where(year.between(FIRST_YEAR, LAST_YEAR)) * 10_000 + month * 100 + day.where(day <= 31)
    arrival = pd.to_datetime(digits.fillna(0).astype("int64").astype("str"), format="%Y%m%d", errors="coerce")
    return arrival.astype("datetime64[us]")


def _names(cells: pd.Series, missing: str) -> pd.Series:
    """Names that differ only in letter case take their commonest spelling."""
    cells = cells.fillna(missing)
    spellings: dict[str, str] = {}
    return cells.map({name: spellings.setdefault(name_key(name), name) for name in cells.value_counts().index})


def _cancellations(rows: pd.DataFrame) -> pd.DataFrame:
    meaning = rows["meaning"]
    no_show = meaning == "no_show"
    # A reinstated reservation keeps its cancellation date, so the date decides only where nothing else does.
    unstated = meaning.isna() & rows["cancelled"].isna()
    lost = no_show | (meaning == "cancelled") | rows["cancelled"].fillna(False).astype(bool)
    lost |= unstated & rows["cancelled_on"].notna()
    booked_on, arrival = rows["booked_on"], rows["arrival"]
    when = rows["cancelled_on"].fillna(rows["status_date"]).fillna(arrival.where(no_show))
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
    if rows["cancelled_on"].isna().all() and len(rows) >= FEW_ROWS:
        report.note(
            NAME,
            "The export shows no cancellations, so every room on the books is expected to come. "
            "Include cancelled reservations, and map their status.",
        )
