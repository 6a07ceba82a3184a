"""Weekdays as they are written in a cell: "Fri, Sat" or "Sun-Thu"."""

import re
from collections.abc import Iterable

NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def read_weekdays(text: str) -> tuple[int, ...]:
    """Monday is 0. Empty if the text is not a list of weekdays."""
    days: set[int] = set()
    for part in re.findall(
        r"[^\s,;/+&]+", re.sub(r"\s*[-\u2013]\s*|\s+to\s+", "-", text.lower()).replace(" and ", ",")
    ):
        ends = [_weekday(word) for word in part.split("-")]
        if min(ends) < 0 or len(ends) > 2:
            return ()
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return tuple(sorted(days))


def write_weekdays(days: Iterable[int]) -> str:
    return ", ".join(NAMES[day][:3] for day in sorted(days))


def _weekday(word: str) -> int:
    word = word.rstrip(".")
    return next((day for day, name in enumerate(NAMES) if len(word) > 1 and f"{name.lower()}s".startswith(word)), -1)
