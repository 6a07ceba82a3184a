"""Words and numbers as they appear on screen. Only `md` and `html` escape anything."""

import math
import re

from engine.kinds import Kind
from engine.wording import counted

NOTHING = "–"
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds emoji, icons, arrows and links after Markdown's escapes are gone. An invisible space hides them.
_REWRITTEN = re.compile(r":(?=[\w+/-]+:|//)|www(?=\.)|@(?=\w)|<(?=[-=])|-(?=[->])|[>~](?==)", re.IGNORECASE)
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"})


def md(value: object) -> str:
    """Text that Markdown shows exactly, on one line. Select boxes and data frames need no escaping."""
    line = " ".join(str(value).splitlines()).strip()
    return _PUNCTUATION.sub(r"\\\1", _REWRITTEN.sub("\\g<0>\u200b", line))


def html(value: object) -> str:
    """Text that a Plotly title, legend, tick or hover label shows exactly."""
    return str(value).translate(_ENTITIES)


def number(value: float, decimals: int = 0, signed: bool = False) -> str:
    if not math.isfinite(value):
        return NOTHING
    rounded = round(value, decimals)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,.{decimals}f}"


def money(amount: float, currency: str, decimals: int | None = None, signed: bool = False) -> str:
    """Such as "149.50 EUR". Unless `decimals` is given, amounts of 1,000 or more are whole."""
    if not math.isfinite(amount):
        return NOTHING
    if decimals is None:
        decimals = 2 if abs(amount) < 1000 else 0
    return f"{number(amount, decimals, signed)} {currency}".rstrip()


def percent(fraction: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{number(100 * fraction, decimals, signed)}%" if math.isfinite(fraction) else NOTHING


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def length(kind: Kind, periods: float) -> str:
    """Such as "3 nights" or "12 months"."""
    return counted(periods, kind.words.billing_period)


def share_in_brackets(fraction: float | None) -> str:
    """Such as " (1.25%)", to follow an amount."""
    if fraction is None:
        return ""
    return f" ({percent(fraction, 2)})" if fraction >= 1e-4 else " (under 0.01%)"
