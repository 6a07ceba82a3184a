"""Comparing what people type: names, headers and their misspellings."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice

INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
MOST_CANDIDATES = 5_000


def tidy(text: str) -> str:
    """The text without stray spaces or invisible characters."""
    return " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", text)).split())


def name_key(name: str) -> str:
    """Equal for two tidy spellings of one name."""
    return unicodedata.normalize("NFKC", name).casefold()


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """Equal for headers that differ only in case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", re.sub(r"%|percent(age)?", "pct", name_key(header)))


def closest(name: str, candidates: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The candidate to suggest for an unknown name."""
    keys = {name_key(candidate): candidate for candidate in islice(candidates, MOST_CANDIDATES)}
    matches = get_close_matches(name_key(name)[:200], keys, 1, cutoff)
    return keys[matches[0]] if matches else None


def near_miss(name: str, candidates: Iterable[str], cutoff: float = 0.85) -> str | None:
    """The candidate that `name` is likely a slip for. Numbers and lone letters, as in "Tier 2", are never slips."""
    marks = _marks(name)
    keys = {
        header_key(candidate): candidate
        for candidate in islice(candidates, MOST_CANDIDATES)
        if _marks(candidate) == marks
    }
    key = header_key(name)[:200]
    swapped = (key[:at] + key[at + 1] + key[at] + key[at + 2 :] for at in range(len(key) - 1) if len(key) > 3)
    matches = get_close_matches(key, keys, 1, cutoff) or [other for other in swapped if other in keys]
    return keys[matches[0]] if matches else None


def misspelling_of(name: str, candidates: Iterable[str], cutoff: float) -> str | None:
    """As `near_miss`, for the user's own names. Those come in families: "Corporate UK", "Corporate US", "BAR+"."""
    meant = near_miss(name, candidates, cutoff)
    if meant is None or name.count("+") != meant.count("+"):
        return None
    if header_key(name) == header_key(meant):
        return meant
    differing = _words(name) ^ _words(meant)
    deliberate = all(len(word) <= 3 for word in differing) or abs(len(name) - len(meant)) > 2
    return None if deliberate else meant


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name_key(re.sub(r"(?<=[a-z])(?=[A-Z]+\b)", " ", name))))


def _marks(name: str) -> list[str]:
    return re.findall(r"\d+|\b[^\W\d]\b", name_key(name))


def did_you_mean(suggestion: str | None) -> str:
    return f'Did you mean "{suggestion}"? ' if suggestion else ""
