"""What the user should know about the history before trusting a forecast from it."""

from datetime import timedelta

import pandas as pd

from ..errors import Fault, InputError
from ..tables.report import listed
from .books import Books, by_night, sum_at

LEAST_HISTORY_DAYS = 28
FULL_HISTORY_DAYS = 364
STALE_DAYS = 7
LEAST_STAYS = 500
OVERSOLD_NIGHTS_SHARE = 0.02


def require_history(books: Books) -> None:
    if len(books.past_days) < LEAST_HISTORY_DAYS or books.paid_stays.empty:
        days = 0 if books.paid_stays.empty else len(books.past_days)
        message = (
            f"The history is too short: before {books.as_of} there are paid stays over {days} days, "
            f"and a forecast needs {LEAST_HISTORY_DAYS}."
        )
        cure = "Export past arrivals too, a year or more if you can, or choose a later date."
        raise InputError([Fault("reservations", message, cure)])


def gap_warnings(books: Books) -> list[str]:
    """What the books or the history lack."""
    warnings = []
    days, silent = len(books.past_days), -1 - int(books.past_days[-1])
    if days < FULL_HISTORY_DAYS:
        warnings.append(
            f"The history is too short to show every season: {days} days, where a year is needed. Dates in the "
            "missing seasons take their demand and rates from the seasons that it has, and may be far off: "
            "check them, or forecast only a few weeks ahead."
        )
    if silent > STALE_DAYS:
        warnings.append(
            f"The last booking was made on {books.as_of - timedelta(silent + 1)}. Whatever was booked in the "
            f"{silent:,} days since is missing from the books. Take a newer export, or choose an earlier date."
        )
    if not (books.on_the_books["day"] >= 0).any():
        warnings.append("No arrival is on the books. If some should be, export future reservations too.")
    return warnings


def sample_warnings(books: Books) -> list[str]:
    stays = len(books.paid_stays)
    return [f"The forecast rests on only {stays:,} past stays, so it is rough."] if stays < LEAST_STAYS else []


def room_warnings(books: Books, counts: pd.DataFrame, sellable: float) -> list[str]:
    warnings = _oversold_types(books, counts)
    if sellable < counts["rooms"].sum():
        warnings.append(
            f"Sales often stopped at about {sellable:,.0f} rooms, so those nights are read as sold out. The counts add "
            f"up to {counts['rooms'].sum():,.0f}, and plans will sell that many: lower them if some cannot be sold."
        )
    return warnings


def _oversold_types(books: Books, counts: pd.DataFrame) -> list[str]:
    """A type that often sold beyond its count was being upgraded. Without that path, it would look sold out."""
    nights = by_night(books.paid_stays[["day", "nights", "rooms", "room_type"]])
    night = nights["night"] - books.past_days[0]
    sold = sum_at((night.max() + 1, len(books.room_types)), (night, nights["room_type"]), nights["rooms"])
    stuck = counts[counts["upgrade_to"].isna()].set_index("room_type")["rooms"].reindex(books.room_types)
    over = (sold > stuck.to_numpy()).sum(axis=0)
    often = over > OVERSOLD_NIGHTS_SHARE * len(books.past_days)
    if not often.any():
        return []
    return [
        f"More rooms were sold than there are in {listed(books.room_types[often])}, on up to {over.max():,.0f} past "
        "nights. Check the counts, or say which type those guests are upgraded to: otherwise busy nights will "
        "close too early."
    ]
