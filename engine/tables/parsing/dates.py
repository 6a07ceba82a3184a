"""Dates as people write them: 2027-01-31, 31/01/2027, 1/31/27 3:00 PM, 31-JAN-27, 46418."""

import re
import unicodedata
from datetime import date
from numbers import Real

import numpy as np
import pandas as pd

from .ambiguity import ParsedColumn, distinct
from .names import tidy

ORDERS = ("day_first", "month_first", "year_first")
FIRST_YEAR, LAST_YEAR = 1970, 2199
EPOCH = date(1970, 1, 1).toordinal()
SERIAL_OF_EPOCH = 25569
SERIALS = (32874, 73051)  # 1990 to 2100: a number outside them is not meant as a date

MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari janner",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
TIME = re.compile(
    r"(?:[ ,t]+| at )\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?| ?[ap]m)"
    r" ?(?:z|utc|gmt)?(?: ?[-+]\d\d:?(?:\d\d)?)?$"
)
PLAIN_TIME = r"(\d)(?:,? |T)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])? ?(?:Z|UTC|[-+]\d\d:?(?:\d\d)?)?$"
WEEKDAY = re.compile(r"\(?\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?\)?,?|^(?:mo|di|mi|do|fr|sa|so)\b\.?,?")
FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[\u0300-\u036f]")
GAP = r"(?:[-/., '年月]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"  # 01JAN26 needs no separator
PARTS = re.compile(rf"(\d{{1,4}}|[a-z]+){GAP}(\d{{1,2}}|[a-z]+){GAP}(\d{{1,4}})[.日]?")


def parse_dates(cells: pd.Series, setting: str | None = None) -> ParsedColumn:
    if isinstance(cells.dtype, pd.StringDtype):
        # Without their times, the cells have few distinct values, and each is parsed once.
        cells = cells.str.replace(PLAIN_TIME, r"\1", regex=True)
    codes, values = distinct(cells)
    days = np.array([_days(value) for value in values.tolist()])
    options = dict(zip(ORDERS, days.T, strict=True))
    if setting != "year_first" and not _year_may_be_first(days):
        del options["year_first"]

    open_to_order = ~np.isnan(days).all(axis=1) & (days[:, 0] != days[:, 1])
    dotted = all("." in str(value)[:3] for value in values[open_to_order])
    customary = "day_first" if dotted and "year_first" not in options else None
    return ParsedColumn(codes, options, customary, inconsistent=_half_converted(values, days, open_to_order))


def _year_may_be_first(days: np.ndarray) -> bool:
    """27/01/04, 27/01/05 could be a year apart, but are more likely a day apart."""
    days = days[~np.isnan(days).all(axis=1)]
    if not len(days) or np.isnan(days[:, 2]).any():
        return False
    return not (np.ptp(days[:, :2], axis=0) <= np.ptp(days[:, 2])).any()


def _half_converted(values: pd.Series, days: np.ndarray, text: np.ndarray) -> tuple[np.ndarray, str, str] | None:
    """A spreadsheet that expects the other order swaps each date that it can, and leaves the others as text."""
    stored = [value for value in values.dropna() if isinstance(value, date)] if text.any() else []
    swappable = len({value.month for value in stored}) > 1 and all(value.day <= 12 for value in stored)
    if not swappable or not np.isnan(days[text, :2]).any(axis=1).all():
        return None
    message = "This date is text, while the spreadsheet converted others and may have swapped their day and month."
    return text, message, "Import the original file again with the right date order, or type the dates as 2027-01-31."


def _days(value: object) -> tuple[float, float, float]:
    """Days since 1970 under each of the ORDERS."""
    day = np.nan
    if isinstance(value, str):
        text = unicodedata.normalize("NFKD", tidy(value[:100])).lower().removeprefix("'")
        if re.fullmatch(r"\d{5}([.,]\d+)?|\d{8}(\.0+)?", text):
            return _days(float(text.replace(",", ".")))
        if parts := PARTS.fullmatch(FILLER.sub("", WEEKDAY.sub("", TIME.sub("", text))).strip()):
            return _from_parts(*parts.groups())
    elif isinstance(value, date):
        day = _day(str(value.year), value.month, value.day)
    elif isinstance(value, np.datetime64):
        return _days(pd.Timestamp(value))
    elif isinstance(value, Real):
        number = float(value)
        if SERIALS[0] <= number < SERIALS[1]:
            day = int(number) - SERIAL_OF_EPOCH
        elif 1e7 <= number < 1e8 and number.is_integer():
            day = _day(str(int(number) // 10_000), int(number) // 100 % 100, int(number) % 100)
    return day, day, day


def _from_parts(first: str, second: str, third: str) -> tuple[float, float, float]:
    if first.isalpha():
        day = _day(third, MONTHS.get(first, 0), int(second)) if second.isdigit() else np.nan
        return day, day, day
    month = int(second) if second.isdigit() else MONTHS.get(second, 0)
    year_first = _day(first, month, int(third))
    if len(first) == 4:
        return year_first, year_first, year_first
    day_first = _day(third, month, int(first))
    if second.isalpha():
        return day_first, day_first, day_first if len(third) == 4 else year_first
    return day_first, _day(third, int(first), month), year_first


def _day(year: str, month: int, day: int) -> float:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 70 else 1900
    try:
        return date(number, month, day).toordinal() - EPOCH if FIRST_YEAR <= number <= LAST_YEAR else np.nan
    except ValueError:
        return np.nan
