"""An override on the card in force, which may not be the card that it was made on."""

from dataclasses import replace
from datetime import timedelta

from ....tables.property import DAILY_COMPLETE_NIGHTS
from .terms import Override


def on_card(override: Override, daily: bool) -> list[Override]:
    """The plain overrides that say the same on this card. Empty if it has no way to say it."""
    if daily and override.bases is None:
        return _on_nights(override)
    steps = [replace(override, segment=name, category=room, rate=rate) for name, room, rate in override.ladder]
    if daily or override.bases is None:
        return [override, *steps]
    return [part for step in (override, *steps) for part in _on_stays(step)]


def _on_nights(override: Override) -> list[Override]:
    """A one-night stay's rate is its night's. Closing stays by their arrival leaves the night open to others."""
    if override.length is None:
        return [replace(override, closed=False, closed_to_arrival=override.closed)]
    if override.length == 1:
        return [replace(override, length=None, closed=False, min_nights=2 if override.closed else None)]
    return []


def _on_stays(override: Override) -> list[Override]:
    """Rates act on arrivals, and restrictions close the stays that they would refuse."""
    scope = Override(override.until, date_from=override.date_from, date_to=override.date_to,
                     segment=override.segment, category=override.category, weekdays=override.weekdays)  # fmt: skip
    priced = replace(scope, rate=override.rate, floor=override.floor, ceiling=override.ceiling)
    segments = [override.segment] if override.segment else override.bases or ()
    parts = [replace(priced, segment=segment) for segment in segments if override.amounts]
    parts += [replace(scope, closed=True, length=nights) for nights in range(1, override.min_nights or 1)]
    if override.closed or override.closed_to_arrival:
        parts.append(replace(scope, closed=True))
    if override.closed and (scope.date_from or scope.weekdays):
        for earlier in range(1, DAILY_COMPLETE_NIGHTS):
            first, last = (day and day - timedelta(earlier) for day in (scope.date_from, scope.date_to))
            weekdays = tuple((day - earlier) % 7 for day in scope.weekdays)
            arriving = replace(scope, closed=True, date_from=first, date_to=last, weekdays=weekdays)
            parts += [replace(arriving, length=nights) for nights in range(earlier + 1, DAILY_COMPLETE_NIGHTS + 1)]
    return parts
