"""Which rows of an export are this hotel's rooms: not another hotel's, nor totals, taxes or accounts."""

import pandas as pd

from ..parsing.names import name_key
from ..parsing.numbers import SAME_CURRENCY
from ..report import listed, rows_text
from . import words
from .context import NAME, Context

ALL_HOTELS = "(all)"
MOST_HOTELS_OFFERED = 100
RARE_SHARE = 0.005
DATES = ["arrival", "arrival_year", "departure", "stay_date", "booked_on"]


def own_rows(cells: pd.DataFrame, context: Context) -> pd.DataFrame:
    """This comes before dates and numbers are parsed, so that the other rows cannot be faulted."""
    dates = cells.filter(DATES)
    dates = dates.drop(columns="stay_date", errors="ignore") if "arrival" in dates else dates
    cells = context.without(cells, dates.isna().all(axis=1), "have no dates, and so are no reservations")
    if "hotel" in cells:
        cells = _one_hotel(cells, context)
    if "line_type" in cells:
        other = words.line_meanings(cells["line_type"], context.settings, context.report) == "ignored"
        cells = context.without(cells, other, "are taxes, fees or payments")
    if "currency" in cells:
        _check_currency(cells["currency"].dropna(), context)
    context.report.raise_faults()
    return cells


def _one_hotel(cells: pd.DataFrame, context: Context) -> pd.DataFrame:
    chosen, counts = context.settings.export_hotel, cells["hotel"].value_counts()
    keys = {name: name_key(str(name)) for name in counts.index}
    if chosen == ALL_HOTELS or counts.empty or (chosen is None and len(set(keys.values())) == 1):
        return cells
    own = cells["hotel"].map(keys) == name_key(chosen or "")
    if not own.any():
        choices = {str(name): f"{name} ({count:,} rows)" for name, count in counts.head(MOST_HOTELS_OFFERED).items()}
        problem = f"has no rows for {listed([chosen])}" if chosen else "holds several hotels"
        message = f"The export {problem}. It has {listed(counts.index)}."
        context.ask(message, "export_hotel", choices | {ALL_HOTELS: "All of them, as one hotel"}, "hotel")
    return context.without(cells, ~own, f"are not for {listed([chosen])}")


def _check_currency(given: pd.Series, context: Context) -> None:
    def sign(code: str) -> str:
        return SAME_CURRENCY.get(code.upper(), code.upper())

    if given.empty:
        return
    signs, own = given.map({code: sign(code) for code in given.unique()}), context.settings.currency
    other = signs != signs.mode()[0]
    usual = given[~other].iloc[0]
    cure = "Export every amount in the hotel's currency. If they already are, map currency to (none)."
    if other.any():
        message = (
            f"The amounts are in more than one currency: most in {listed([usual])}, but in "
            f"{listed(given[other].unique())} in {rows_text(given.index[other], 5)}."
        )
        context.report.fault(NAME, message, cure, None, "currency")
    elif len(own) == len(usual) == 3 and usual.isalpha() and sign(own) != sign(usual):
        message = f"The amounts are in {listed([usual])}, and the property's currency is {own}."
        context.report.fault(NAME, message, cure, None, "currency")


def bedrooms(stays: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Without posting accounts, parking spaces and meeting rooms."""
    paid = (stays["rate"].fillna(stays["total"]) > 0).groupby(stays["room_type"]).mean()
    others = []
    for name, share in zip(paid.index, paid, strict=True):
        meaning = context.settings.meaning("room_type", name)
        if meaning is None and words.ACCOUNT_CODES.fullmatch(name):
            count, usual = (stays["room_type"] == name).sum(), name.upper() == "PM"
            if (share < 0.2 and (usual or count >= 5)) or (usual and count < RARE_SHARE * len(stays)):
                meaning = context.inferred[f"room_type.{name}"] = "ignored"
            elif usual:
                message = "This is the usual code for a posting account, but it has rates as a room does."
                words.ask("room_type", name, message, context.report, column="room_type")
        if meaning == "ignored" or (meaning is None and words.NOT_ROOMS.fullmatch(name)):
            others.append(name)
    context.report.raise_faults()
    return context.without(stays, stays["room_type"].isin(others), f"are for {listed(others)}, and not for bedrooms")
