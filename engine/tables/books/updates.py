"""Entering an export in the books, so that every earlier morning still reads as it did."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...notes import Note
from ...wording import counted
from ..parsing.names import name_key
from ..property import Property
from ..report import refusal
from ..schema.reservations import BOOKS
from .pairing import Pairing
from .rows import CURRENT_DAYS, DAY, as_books, dated, has_id, last_activity, last_booking, last_upload, morning_of

STAY = ["booked_on", "arrival", "nights", "rooms", "rate", "segment", "room_type"]
FEW, FEW_SHARE = 5, 0.1  # more reservations than both of these do not vanish overnight
WHOLE_SHARE = 0.2  # an export with IDs that repeats this much of the books is not just the latest changes
LEAST_TO_COMPARE = 100
TO_REMOVE = "set missing_reservations to remove"


def entered(prop: Property, books: pd.DataFrame) -> Property:
    """`prop` holds an export. The result holds `books` brought up to date with it, and has its `as_of`."""
    export, asked = prop.tables[BOOKS.name], prop.settings.as_of
    warnings: list[Note] = []
    if len(books):
        export = _spelt_as_in(books, export[export["replaced_on"].isna()])
        books = _updated(books, export, prop, warnings)
    else:
        books = export.assign(seen_on=export["seen_on"].fillna(pd.Timestamp(_upload_day(export, asked))))
    notes = (*prop.typed_notes, *warnings)
    tables = {**prop.tables, BOOKS.name: as_books(books)}
    return dated(replace(prop, tables=tables, typed_notes=notes, left_out_ids=()))


def _warning(text: str) -> Note:
    return Note("incomplete", BOOKS.name, text)


def _upload_day(rows: pd.DataFrame, asked: date | None) -> date:
    """An `as_of` far ahead, such as a mistyped year, must not date the books."""
    usual = morning_of(rows)
    return asked if asked and asked <= max(date.today(), usual) + timedelta(CURRENT_DAYS) else usual


def _spelt_as_in(books: pd.DataFrame, export: pd.DataFrame) -> pd.DataFrame:
    for column in ("segment", "room_type"):
        known = {name_key(name): name for name in books[column].unique()}
        spelling = {name: known.get(name_key(name), name) for name in export[column].unique()}
        export = export.assign(**{column: export[column].map(spelling).astype("str")})
    return export.assign(changed_on=pd.NaT).astype({"changed_on": "datetime64[us]"}).reset_index(drop=True)


def _updated(books: pd.DataFrame, new: pd.DataFrame, prop: Property, warnings: list[Note]) -> pd.DataFrame:
    asked, rule = prop.settings.as_of, prop.settings.missing_reservations
    previous, both = last_upload(books), pd.concat([books, new])
    day = _upload_day(both, asked)
    if day < previous:
        if last_activity(new) <= max(last_activity(books), previous - timedelta(1)):
            return books  # an earlier morning is run again, and the books already hold it
        day = morning_of(both)
    past, old = books[books["replaced_on"].notna()], books[books["replaced_on"].isna()].reset_index(drop=True)
    pairs, same = _paired(old, new)
    # Without IDs an export is whole. With them, it may be only what has changed.
    whole = len(new) > 0 and (new["id"].isna().all() or (pairs.partner >= 0).sum() >= WHOLE_SHARE * len(old))
    if _is_another_hotel(old, new, pairs):
        if rule != "remove":
            cure = f"Check that it is this hotel's. To start the books afresh from it, {TO_REMOVE} for one run."
            raise refusal(BOOKS.name, "Hardly any reservation in the export is on this hotel's books.", cure)
        return new.assign(seen_on=pd.Timestamp(day))
    if whole and rule != "remove" and (last := last_booking(new)) < last_booking(old):
        lacking = counted(int((old["booked_on"] > pd.Timestamp(last)).sum()), "reservation")
        text = (
            f"The export is stale or cut short, and was not used: it lacks the {lacking} made since {last}, which "
            f"the last one had. Take a new export. If they were deleted, {TO_REMOVE}."
        )
        warnings.append(Note("missing", BOOKS.name, text))
        return books

    morning = pd.Timestamp(day)
    named = has_id(old, pd.concat([new["id"], pd.Series(prop.left_out_ids, dtype="str")]))
    gone = pairs.old_single & named
    if len(new):
        gone |= _missing(old, new, pairs.old_single & ~named, whole, previous, rule, warnings)
    result = _with_changes(old, new, past, pairs.partner, same, gone, morning)
    if day > previous and not gone.any() and not (result["seen_on"] == morning).any():
        warnings.append(
            _warning(f"The export holds nothing new since that of {previous}. If it is stale, take a new one.")
        )
    return result


def _paired(old: pd.DataFrame, new: pd.DataFrame) -> tuple[Pairing, np.ndarray]:
    """Each new row with the old one that it continues, and which of them are for the very same stay."""
    pairs = Pairing(
        *(rows[["id", *STAY, "cancelled_on"]].assign(lost=rows["cancelled_on"].notna()) for rows in (old, new))
    )
    old_plain, new_plain = old["id"].isna().to_numpy(), new["id"].isna().to_numpy()
    for ids, olds, news in ((["id"], ~old_plain, ~new_plain), ([], old_plain, True), ([], True, new_plain)):
        for state in (["cancelled_on"], ["lost"], []):
            pairs.match([*ids, *STAY, *state], olds, news)
    same = pairs.partner >= 0
    for columns in (["id", "arrival", "room_type"], ["id"]):
        pairs.match(columns, ~old_plain, ~new_plain)
    # A stay that is changed keeps its booking date. Stays from before the export begins are not candidates.
    covered = (old["arrival"] >= new["arrival"].min()).to_numpy()
    for columns in (["booked_on", "arrival", "segment"], ["booked_on", "arrival"]):
        pairs.match(columns, covered & old_plain)
        pairs.match(columns, covered, new_plain)
    pairs.match(["booked_on", "segment"], covered & old_plain, new_plain)
    return pairs, same


def _is_another_hotel(old: pd.DataFrame, new: pd.DataFrame, pairs: Pairing) -> bool:
    """Whether the books know next to none of the reservations that they should have."""
    known = (new["booked_on"] < old["booked_on"].max()) & new["arrival"].between(*old["arrival"].agg(["min", "max"]))
    comparable = min(known.sum(), len(old)) >= LEAST_TO_COMPARE
    return bool(comparable and (pairs.partner >= 0).sum() < 0.05 * min(known.sum(), len(old)))


def _missing(
    old: pd.DataFrame,
    new: pd.DataFrame,
    absent: np.ndarray,
    whole: bool,
    previous: date,
    rule: str | None,
    warnings: list[Note],
) -> np.ndarray:
    """Which of the reservations that the export lacks leave the books. Stays that were over always remain."""
    live = old["cancelled_on"].isna().to_numpy()
    over = (old["arrival"] + old["nights"] * DAY <= pd.Timestamp(previous)).to_numpy()
    in_house = (old["arrival"] < min(new["arrival"].min(), pd.Timestamp(previous))).to_numpy()
    coming = live & ~over & ~in_house
    count, total = int((absent & coming).sum()), int(coming.sum())
    if not (whole or (total - count >= max(WHOLE_SHARE * total, LEAST_TO_COMPARE / 2) and count < total / 2)):
        return np.zeros(len(old), bool)
    if (lost := int((absent & live & over).sum())) > max(FEW, 2 * FEW_SHARE * (live & over).sum()):
        warnings.append(
            _warning(f"The export lacks {counted(lost, 'past stay')} that an earlier one had. They are kept.")
        )
    lacks = f"The export lacks {count:,} of the {counted(total, 'reservation')} on the books"
    remove = rule == "remove" or (rule is None and whole and count <= max(FEW, FEW_SHARE * total))
    if count and remove:
        warnings.append(_warning(f"{lacks}, and they were taken off. If that is wrong, export them again."))
    elif count and rule is None:
        text = (
            f"{lacks}. They are kept, and not taken for cancellations. Check the export's filters. If they are "
            f"really gone, export them as cancelled, or {TO_REMOVE}."
        )
        warnings.append(Note("missing", BOOKS.name, text))
    return absent & coming & remove


def _with_changes(
    old: pd.DataFrame,
    new: pd.DataFrame,
    past: pd.DataFrame,
    partner: np.ndarray,
    same: np.ndarray,
    gone: np.ndarray,
    morning: pd.Timestamp,
) -> pd.DataFrame:
    """A cancellation is noted on its row. Any other change ends the old row, and begins a new one."""
    eve = morning - DAY
    before = old.reindex(partner).set_axis(new.index)
    paired, was_lost, lost = pd.Series(partner >= 0), before["cancelled_on"].notna(), new["cancelled_on"].notna()
    # An undated cancellation came since the last export that showed the stay.
    seen = new["arrival"].clip(upper=eve).clip(lower=new["booked_on"])
    when = new["cancelled_on"].mask(new["undated"] & paired, before["cancelled_on"].fillna(seen))
    new = new.assign(cancelled_on=when, undated=new["undated"] & (~paired | before["undated"].eq(True)))
    kept = same & ~(was_lost & ~lost)
    noted = kept & ((lost & (when != before["cancelled_on"])) | (new["id"].notna() & before["id"].isna()))
    old = old.copy()
    notes = new.assign(id=new["id"].fillna(before["id"]), seen_on=morning)[noted]
    for column in ("id", "cancelled_on", "undated", "seen_on") if noted.any() else ():
        old.loc[partner[noted], column] = notes[column].to_numpy()

    since = when.where(~was_lost).clip(upper=eve).fillna(eve).clip(lower=before["changed_on"].fillna(new["booked_on"]))
    since = since.clip(upper=eve)
    old.loc[gone, ["replaced_on", "seen_on"]] = eve, morning
    old.loc[partner[paired & ~kept], "replaced_on"] = since[paired & ~kept].to_numpy()
    # A row that the books have never had in any version counts from its booking date.
    returning = Pairing(past[STAY], new[STAY])
    returning.match(STAY, new=~paired.to_numpy())
    known = paired | (returning.partner >= 0) | has_id(new, pd.concat([old["id"], past["id"]]))
    added = new.assign(changed_on=since.where(paired, eve).where(known), seen_on=morning)[~kept]
    rows = pd.concat([past, old, added], ignore_index=True)
    # A version that began and ended between two mornings never held.
    return rows[~(rows[["booked_on", "changed_on"]].max(axis=1) >= rows["replaced_on"])]
