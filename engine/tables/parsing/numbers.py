"""Numbers as people write them: 1234.5, "1.234,50 €", "$1,234.50", "15%", "(3)"."""

import re
import unicodedata
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd
import pyarrow as pa

from ..formats.sheet import Percent
from .ambiguity import ParsedColumn, distinct, matching, texts_of
from .names import tidy

SIMPLE = r"-?[0-9.,]+"
CODES = (
    "AED|ARS|AUD|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|ISK|JPY|KES|KRW|MAD|MXN|MYR|NGN|"
    "NOK|NZD|PEN|PHP|PLN|QAR|RMB|RON|RUB|SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|VND|ZAR|"
    "ALL|AMD|AZN|BAM|BBD|BDT|BHD|BOB|BSD|BWP|BYN|BZD|CRC|CVE|DOP|DZD|ETB|FJD|GEL|GHS|GTQ|HNL|HRK|IQD|JMD|JOD|KGS|KHR|"
    "KWD|KZT|LAK|LBP|LKR|MDL|MKD|MMK|MNT|MOP|MUR|MVR|MZN|NAD|NIO|NPR|OMR|PAB|PKR|PYG|RSD|RWF|SCR|TND|TTD|TZS|UGX|UYU|"
    "UZS|XAF|XCD|XOF|XPF|ZMW"
)
SIGNS = "".join(sign for sign in map(chr, range(0xA0, 0x20D0)) if unicodedata.category(sign) == "Sc")
ABBREVIATIONS = (
    r"[dnsi]?kr|zł|kč|ft|s?fr|rs|rp|rm|lei|euros?|tl|dhs?|kn|[kut]sh|s/|bs|gs|din|f?cfa|"
    r"руб|р|грн|лв|дин|ден|тг|сом|บาท|đ|원|円|元|"
    r"[\u0621-\u064a]{1,2}\.[\u0621-\u064a]{1,2}|ر[يی]ال|درهم|دينار|جنيه"  # Arabic signs are initials with a point
)
CURRENCY = rf"[A-Z]{{0,3}}[$£¥]|[{SIGNS}]|(?i:{CODES}|(?:{ABBREVIATIONS})\.?)|[RQ]"
SAME_CURRENCY = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "US$": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
DECORATED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY})? ?(?P<inner>[-+]?)(?P<digits>[0-9.,][0-9., ']*?(?:[eE][-+]?[0-9]+)?)"
    rf"(?:[.,]--?)? ?(?:(?P<percent>%)|(?P<after>{CURRENCY}))?(?P<trailing>-?)"
)
SPACED = re.compile(r"[0-9]{1,3}(?:[ '][0-9]{3})+(?:([.,])[0-9]+)?")
LOOKALIKES = str.maketrans("\u2212\u2013\u2019\u066b\u066c٠١٢٣٤٥٦٧٨٩", "--'.,0123456789")


def _grammar(decimal: str, group: str) -> str:
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    grouped = rf"(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+{lakhs})(?:[{decimal}][0-9]*)?"
    return rf"-?(?:{grouped}|(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?)"


MARKS = {"point": (".", ","), "comma": (",", ".")}


def parse_numbers(cells: pd.Series) -> ParsedColumn:
    codes, values = distinct(cells)
    text = texts_of(values)
    stored, percent = np.full(len(values), np.nan), np.zeros(len(values), bool)
    if values.dtype == object:
        percent[:] = [isinstance(value, Percent) for value in values]
        stored[:] = [_stored(value) for value in values]

    currencies = np.full(len(values), "", object)
    decorated = text.notna().to_numpy() & ~matching(text, SIMPLE)
    if decorated.any():
        bare, percent[decorated], currencies[decorated] = zip(*map(_bare, text[decorated].tolist()), strict=True)
        text = text.copy()
        text[decorated] = bare

    options = {}
    for option, (decimal, group) in MARKS.items():
        fits = matching(text, _grammar(decimal, group))
        plain = text[fits].str.replace(group, "", regex=False).str.replace(decimal, ".", regex=False)
        options[option] = stored.copy()
        options[option][fits] = pa.array(plain, pa.large_string()).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return ParsedColumn(codes, options, percent=percent, inconsistent=_mixed_currencies(currencies, codes))


def _stored(value: object) -> float:
    if isinstance(value, Percent):
        return value.points
    return float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else np.nan


def _bare(text: str) -> tuple[str, bool, str]:
    """The signed digits, whether they are a percentage, and the currency. The digits are empty if it is no number."""
    text = unicodedata.normalize("NFKC", tidy(text[:100])).translate(LOOKALIKES).removeprefix("'")
    bracketed = re.fullmatch(r"([^\d(]*)\((.*)\)([^\d)]*)", text)
    match = DECORATED.fullmatch("-" + "".join(bracketed.groups()) if bracketed else text)
    if not match or len(signs := match["sign"] + match["inner"] + match["trailing"]) > 1:
        return "", False, ""
    digits = match["digits"].strip()
    if spaced := SPACED.fullmatch(digits):
        digits = re.sub("[ ']", "", digits)
        digits += "0" if spaced[1] else ""  # the thousands are already marked, so this mark is the decimal one
    currency = (match["before"] or match["after"] or "").upper().rstrip(".")
    return signs.strip("+") + digits, bool(match["percent"]), SAME_CURRENCY.get(currency, currency)


def _mixed_currencies(currencies: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, str, str] | None:
    if len(set(currencies) - {""}) < 2:
        return None
    usual = pd.Series(currencies[codes]).value_counts().drop("", errors="ignore").index[0]
    others = (currencies != usual) & (currencies != "")
    return others, f"The rest of the column is in {usual}.", "Give every amount in one currency."


def number_text(value: float) -> str:
    """The shortest text that reads back as `value` under either decimal mark: 1.125 is written 1.1250."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
