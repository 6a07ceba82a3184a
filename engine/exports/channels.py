"""A hotel's card in the forms that channels take: Booking.com's length-of-stay prices, and FPLOS patterns.

A row replaces every stay length of its arrival, so a file of changes has the whole of each row that differs.
"""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..notes import Note
from ..wording import counted, shortlist
from .flat import totals_of
from .release import Release

ROW = ["arrival", "segment", "room_type"]
PAIR = ["segment", "room_type"]
IDS = ["room_id", "rate_id", "occupancy"]
DEFAULT_OCCUPANCY = 2
BOOKING_LONGEST_STAY = 90
BOOKING_DAYS_AHEAD = (-1, 729)  # the check-in dates that it takes, counted from the day of sending
CURRENCY_CODES = {"€": "EUR", "£": "GBP"}  # a dollar sign could be any of many


def patterns(rates: pd.DataFrame, status: str = "status") -> pd.Series:
    """By `ROW`: character n is Y if a stay of n nights is on sale. A limited stay is; one with no rate is not."""
    on_sale = _by_length(rates, rates[status].isin(["open", "limited"]).astype(float))
    letters = np.ascontiguousarray(np.where(on_sale > 0, "Y", "N"))
    return pd.Series(letters.view(f"U{letters.shape[1]}").ravel(), on_sale.index, dtype="str", name="fplos")


def _stays(release: Release) -> pd.DataFrame:
    """Not a daily card's longer stays, which come and go with the forecast: a channel would be left with stale ones."""
    rates = release.within(release.published.rates, "arrival")
    if rates.empty:
        raise UsageError("The card has no arrivals between those dates. Choose earlier ones.")
    return rates


def fplos(release: Release) -> tuple[pd.DataFrame, list[Note]]:
    rates = _stays(release)
    now = patterns(rates)
    if release.changes_only:
        now = now[(now != patterns(rates, "previous_status")) | _is_new(rates)]
    return now.reset_index(), _cautions(rates, now.index)


def booking(release: Release) -> tuple[pd.DataFrame, list[Note]]:
    currency, ids = _currency(release), _ids_or_names(release)
    _refuse_shared_ids(sent := ids.dropna(subset=IDS))
    on_card = _stays(release).merge(sent[PAIR].drop_duplicates(), on=PAIR)
    rates = on_card[on_card["nights"] <= BOOKING_LONGEST_STAY]
    if rates.empty:
        raise UsageError(
            f"No stay of up to {BOOKING_LONGEST_STAY} nights on this card has both a room ID and a rate ID. "
            "Check the names in the channel_ids table."
        )

    def prices(prefix: str) -> pd.DataFrame:
        on_sale = rates[f"{prefix}status"].isin(["open", "limited"])
        return _by_length(rates, totals_of(rates[f"{prefix}rate"], rates["nights"]).where(on_sale, 0))

    now = prices("")
    if release.changes_only:
        now = now[(now != prices("previous_")).any(axis=1) | _is_new(rates)]
    now, out_of_range = _within_dates(now, rates)
    rows = now.rename(columns=str).reset_index().merge(sent, on=PAIR)
    rows = rows.assign(checkin=rows["arrival"], occupancy=rows["occupancy"].astype(int), currency=currency)
    warnings = _id_cautions(ids, _given_ids(release)) + out_of_range + _cautions(rates, now.index)
    if longer := len(on_card) - len(rates):
        text = f"Left out: {counted(longer, 'stay')} over Booking.com's {BOOKING_LONGEST_STAY} nights."
        warnings.append(Note("rate", "nights", text))
    return rows[["checkin", "occupancy", "room_id", "rate_id", "currency", *map(str, now.columns)]], warnings


def _within_dates(rows: pd.DataFrame, rates: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """The rows whose check-in Booking.com takes today, and warnings about the others."""
    first, last = (pd.Timestamp(date.today()) + pd.Timedelta(days=days) for days in BOOKING_DAYS_AHEAD)
    if not rates["arrival"].between(first, last).any():
        raise UsageError(
            f"Booking.com takes check-in dates from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and this card has none. "
            "Export a run that is as of today."
        )
    arrival, warnings = rows.index.get_level_values("arrival"), []
    if past := arrival[arrival < first].nunique():
        warnings.append(f"Left out, because Booking.com takes none before yesterday: {counted(past, 'check-in date')}.")
    if far := arrival[arrival > last].nunique():
        warnings.append(
            f"Left out, because Booking.com takes none after {last:%Y-%m-%d}: {counted(far, 'check-in date')}. "
            "Send the whole card when they come within its range."
        )
    return rows[(arrival >= first) & (arrival <= last)], [Note("rate", "arrival", text) for text in warnings]


def id_rows(release: Release) -> pd.DataFrame:
    """Each segment and room type of the card or the run, once for each occupancy, with its `IDS`."""
    on_card = release.published.nights if release.daily else release.published.rates
    pairs = pd.concat([on_card[PAIR], release.plan.products[PAIR]]).drop_duplicates().sort_values(PAIR)
    given = [
        {name: cell for name, cell in row.items() if pd.notna(cell)} for row in _given_ids(release).to_dict("records")
    ]
    rows = [pair | ids for pair in pairs.to_dict("records") for ids in _ids_of(pair, given)]
    return pd.DataFrame(rows, columns=PAIR + IDS).astype({"room_id": "str", "rate_id": "str", "occupancy": float})


def _ids_of(pair: dict[str, Any], given: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Later rows win, except that rows with the same segment and room type cells add their occupancies together."""
    found: dict[float, dict[str, Any]] = {DEFAULT_OCCUPANCY: {}}
    listed_by = None
    for row in given:
        scope = {key: row[key] for key in PAIR if key in row}
        if not scope.items() <= pair.items():
            continue
        ids = {name: row[name] for name in ("room_id", "rate_id") if name in row}
        if "occupancy" in row:
            earlier = found.get(row["occupancy"], [*found.values()][-1])
            found = (found if scope == listed_by else {}) | {row["occupancy"]: earlier | ids}
            listed_by = scope
        else:
            found = {occupancy: earlier | ids for occupancy, earlier in found.items()}
    return [found[occupancy] | {"occupancy": occupancy} for occupancy in sorted(found)]


def _given_ids(release: Release) -> pd.DataFrame:
    return release.saved.tables.get("channel_ids", release.plan.inputs.tables["channel_ids"])


def _ids_or_names(release: Release) -> pd.DataFrame:
    """Names stand in until the first ID of a sort is given. After that, whatever has no ID is left out."""
    ids, given = id_rows(release), _given_ids(release)
    wrong = pd.concat([ids["room_id"], ids["rate_id"]]).dropna().drop_duplicates()
    if len(wrong := wrong[~wrong.str.fullmatch("[0-9]+")]):
        raise UsageError(
            f"Booking.com's room and rate IDs are whole numbers, unlike {shortlist(wrong.tolist())}. "
            "Correct them in the channel_ids table."
        )
    names = {"room_id": ids["room_type"], "rate_id": ids["segment"]}
    return ids.assign(**{column: name for column, name in names.items() if given[column].isna().all()})


def _by_length(rates: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """A column for every length from 1 to the longest, with 0 where there is no rate."""
    wide = rates.assign(value=values).pivot(index=ROW, columns="nights", values="value")
    return wide.reindex(columns=range(1, rates["nights"].max() + 1)).fillna(0.0)


def _is_new(rates: pd.DataFrame) -> pd.Series:
    """A row that was never sent goes out even if all closed: the channel may hold something else for it."""
    return rates.groupby(ROW)["previous_status"].count() == 0


def _currency(release: Release) -> str:
    written = release.run.currency or release.saved.settings.currency
    code = CURRENCY_CODES.get(written, written.upper())
    if not re.fullmatch("[A-Z]{3}", code):
        has = f'the currency "{written}"' if written else "no currency"
        raise UsageError(
            f'Booking.com needs a three-letter currency code, and "{release.run.property}" has {has}. '
            "Set `currency` in its settings to a code such as EUR, and run it again."
        )
    return code


def _refuse_shared_ids(ids: pd.DataFrame) -> None:
    if len(shared := ids[ids.duplicated(IDS, keep=False)].sort_values(IDS)):
        raise UsageError(
            f"These have the same room ID, rate ID and occupancy, so one's prices would overwrite another's: "
            f"{_named(shared)}. Give each its own in the channel_ids table."
        )


def _named(pairs: pd.DataFrame) -> str:
    return shortlist(list((pairs["segment"] + ", " + pairs["room_type"]).unique()))


def _id_cautions(ids: pd.DataFrame, given: pd.DataFrame) -> list[Note]:
    sent, cautions = ids.dropna(subset=IDS), []
    if ((sent["room_id"] == sent["room_type"]) | (sent["rate_id"] == sent["segment"])).any():
        cautions.append(
            "Names stand in for Booking.com's room or rate IDs. Enter yours under channel IDs, "
            "and only the segments and room types that have one will go out."
        )
    if len(sent) < len(ids):
        cautions.append(f"Left out, for want of a room ID or rate ID: {_named(ids.drop(sent.index))}.")
    if unknown := [name for key in PAIR for name in sorted(set(given[key].dropna()) - set(ids[key]))]:
        cautions.append(
            f"IDs are given for names that are not on this card: {shortlist(unknown)}. Check their spelling."
        )
    return [Note("input", "channel_ids", text) for text in cautions]


def _cautions(rates: pd.DataFrame, sent: pd.Index) -> list[Note]:
    going, cautions = rates[pd.MultiIndex.from_frame(rates[ROW]).isin(sent)], []
    if missing := len(sent) * rates["nights"].max() - len(going):
        text = (
            f"Sent as closed, for want of an approved rate: {counted(missing, 'stay')}. "
            "Approve what is pending, or have the rate rules price every stay length."
        )
        cautions.append(Note("rate", "complete_nights", text))
    if limited := (going["status"] == "limited").sum():
        text = (
            f"Sent as open, because this format has no limits: {counted(limited, 'limited stay')}. "
            "The workbook lists the limits to set by other means."
        )
        cautions.append(Note("capacity", "limit", text))
    return cautions
