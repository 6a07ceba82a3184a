"""Exports with several rows for a reservation: one for each night, room, charge or version."""

import numpy as np
import pandas as pd

from ..report import rows_text
from .context import DAY, FEW_ROWS, Context
from .prices import PRICES

CHOICES = {
    "rooms": "Each row is a room or a stay, with its own price",
    "rooms_one_price": "Each row is a room, and repeats the price of them all",
    "nights": "Each row is one night of the stay",
    "charges": "The rows are charges for one stay, to be added up",
    "latest": "The rows are versions, and the latest one counts",
}
STAY = ["arrival", "nights", "booked_on", "meaning", "cancelled", "cancelled_on"]


def merge_nights(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Where each row is a night with its `stay_date`, a run of nights in one room becomes a stay."""
    if rows["stay_date"].isna().all():
        return rows
    booking = _groups(rows, ["id"] if rows["id"].notna().all() else ["id", *STAY, "segment"])
    later = (rows["stay_date"] - rows["arrival"]).dt.days
    length = rows["nights"].where(rows["departure"].notna() | (rows["nights"] > 1))
    if rows["nights"].notna().any() and later.notna().any() and not _are_nights(rows, booking, later, length):
        del context.headers["stay_date"]
        return rows
    rows = rows.assign(booking=booking)[~(later == length) | (length == 0)]  # the day of departure is no night
    nightly, others = rows[rows["stay_date"].notna()], rows[rows["stay_date"].isna()]
    room = ["booking", "room_type", "rooms", "meaning", "cancelled"]
    nightly = nightly.assign(copy=nightly.groupby([*room, "stay_date"], dropna=False).cumcount())
    nightly = nightly.assign(room=_groups(nightly, [*room, "copy"])).sort_values(["room", "stay_date"])
    run = ((nightly["room"].diff() != 0) | (nightly["stay_date"].diff() != DAY)).cumsum()
    runs = nightly.groupby(run)
    stays = nightly.assign(arrival=nightly["stay_date"], nights=runs["room"].transform("size").astype(float))
    stays = stays.assign(**{name: runs[name].transform("mean") for name in PRICES}, by_night=True)
    stays["priced_nights"] = length.reindex(stays.index).fillna(stays["nights"])
    _settle_nightly_prices(nightly, run, context)
    stays = stays[~run.duplicated()]
    context.note(f"The export has a row for each night: {len(nightly):,} rows are {len(stays):,} stays.")
    return pd.concat([stays, others])[rows.columns.drop("booking")].sort_index()


def _are_nights(rows: pd.DataFrame, booking: pd.Series, later: pd.Series, length: pd.Series) -> bool:
    """Whether the dates run through the stays. Dates of payment or of printing do not."""
    dates = rows["stay_date"].groupby([booking, rows["arrival"]]).transform("nunique")
    inside = ~((later < 0) | (later > length))
    return bool(inside.mean() >= 0.95 and (dates > 1).any() and not (dates >= length)[length > 1].mean() < 0.5)


def _settle_nightly_prices(rows: pd.DataFrame, stay: pd.Series, context: Context) -> None:
    """An amount that changes from night to night is not the stay's total."""
    for name in PRICES:
        if name in context.headers and (rows[name].groupby(stay).nunique() > 1).any():
            context.inferred[f"price.{context.headers[name]}"] = "nightly" if name == "rate" else "nightly_total"


def resolve_repeats(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """One row for each room and stay. `id_rooms` is the number of rooms that may be sharing the row's price."""
    repeated = rows["id"].notna() & rows["id"].duplicated(keep=False)
    if not repeated.any():
        return rows
    again = rows[repeated].assign(position=np.flatnonzero(repeated), stay=_groups(rows[repeated], ["id", *STAY]))
    kind = context.settings.repeated_ids or _evident_kind(again, rows, context)
    if kind == "latest":
        stamp = again["modified_on"].groupby(again["id"])
        newest = again["modified_on"] == stamp.transform("max")
        again = again[newest | (stamp.transform("count").eq(0) & ~again["id"].duplicated(keep="last"))]
    elif kind in ("nights", "charges"):
        room = _groups(again, ["stay", "room_type"] if kind == "nights" else ["id", "arrival", "nights"])
        stays = again.groupby(room)
        if kind == "nights":
            _settle_nightly_prices(again, room, context)
            copies = (stays["id"].transform("size") / again["nights"].clip(lower=1)).round().clip(lower=1)
            again = again.assign(**{name: stays[name].transform("mean") for name in PRICES}, by_night=True)
            again = again[stays.cumcount() < copies]
        else:
            sums = {name: stays[name].transform("sum", min_count=1) for name in PRICES}
            again = again.assign(**sums)[~room.duplicated()]
    else:
        stays = again.assign(price=again["rate"].fillna(again["total"])).groupby("stay")
        size = stays["id"].transform("size")
        if (again["rooms"] == size)[size > 1].all():  # each row repeats the number of rooms in the reservation
            again = again.assign(rooms=again["rooms"].mask(size > 1, 1))
        again = again.assign(id_rooms=size.where(stays["price"].transform("nunique") == 1, 1))
    how = CHOICES[kind][0].lower() + CHOICES[kind][1:]
    context.note(f"IDs are repeated in {rows_text(rows.index[repeated], 5)}: {how}. If not, set repeated_ids.")
    return pd.concat([rows[~repeated], again[rows.columns]]).sort_index()


def _evident_kind(again: pd.DataFrame, rows: pd.DataFrame, context: Context) -> str:
    """What the repeated rows are, where they show it. Otherwise the user is asked."""
    again = again.assign(price=again["rate"].fillna(again["total"])).sort_values(["id", "arrival"], kind="stable")
    ids = again.groupby("id", sort=False)
    size, distinct = ids.size(), ids[["stay", "room_type", "room_number", "price", "modified_on"]].nunique()
    one_stay, nights = distinct["stay"] == 1, ids["nights"].first()
    singles = rows.loc[rows["id"].notna() & ~rows.index.isin(again.index), "nights"]
    as_many_as_nights = (one_stay & (size % nights == 0)).all() and not (singles > 1).any()
    if as_many_as_nights and (nights > 1).sum() >= 5 and nights[nights > 1].nunique() > 1:
        context.inferred["repeated_ids"] = "nights"
        return "nights"
    own_rooms, edited = distinct["room_number"] == size, distinct["modified_on"] > 1
    if edited.all() and not (own_rooms & one_stay).any():
        return "latest"
    adjacent = ids["position"].max() - ids["position"].min() == size - 1
    follows = again["arrival"] == (again["arrival"] + again["nights"] * DAY).groupby(again["id"]).shift()
    in_sequence = follows.groupby(again["id"], sort=False).sum() == size - 1
    # Rooms of one booking are listed together. Copies far apart come from exports that overlap.
    alike = adjacent & one_stay & ((distinct["room_type"] > 1) | (distinct["price"] <= 1))
    alike &= (distinct["room_number"] == 0) & ~edited & (len(rows) < FEW_ROWS or len(again) < 0.9 * len(rows))
    alike &= (distinct["room_type"] > 1) | (not (as_many_as_nights and (nights > 1).any()))
    # Nights that were merged into stays are rooms, unless one stay in one type has two prices, as with a tax.
    one_price = again.groupby(["stay", "room_type"], dropna=False)["price"].transform("nunique") <= 1
    alike |= (again["by_night"] & one_price).groupby(again["id"], sort=False).all()
    unclear = size.index[~((own_rooms & (one_stay | (adjacent & ~edited))) | (in_sequence & ~edited) | alike)]
    if len(unclear):
        example = rows_text(again.index[again["id"] == unclear[0]], 5)
        message = (
            f"Reservations have several rows with the same ID ({len(size):,} of them, as in {example}), "
            "and the export does not show why."
        )
        context.ask(message, "repeated_ids", CHOICES, "id")
    return "rooms"


def _groups(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    """A number for each combination of values, with missing ones taken as equal."""
    return rows.groupby(columns, dropna=False, sort=False).ngroup()
