"""How one night filled, against last year's and the forecast."""

from datetime import date

import numpy as np
import pandas as pd

from .ledger import LAST_YEAR, Ledger, ledger_of

OVER = -1  # as days out: the morning after, which shows the result


def booking_curve(
    rows: pd.DataFrame, as_of: date, night: date, outlook: pd.DataFrame | None = None, days_out: int = 180
) -> pd.DataFrame:
    """Rooms on the books for a night, by `days_out`, down to -1 for its result. It always reaches back to `as_of`.

    `date` is that morning. `on_the_books` stops at `as_of`. From there, with `Forecast.nights` as the `outlook`,
    `forecast`, `low` and `high` lead to the final figures, at the speed at which past nights picked up.
    """
    ledger, day = ledger_of(rows, as_of), (night - as_of).days
    out = np.arange(max(days_out, day), OVER - 1, -1)
    held = _curve(ledger, day, out)
    table = pd.DataFrame(
        {
            "days_out": out,
            "date": pd.Timestamp(night) - pd.to_timedelta(out, unit="D"),
            "on_the_books": held,
            "last_year": _curve(ledger, day - LAST_YEAR, out) if day - LAST_YEAR >= ledger.first_night() else np.nan,
        }
    )
    ends = ("forecast", "low", "high")
    if outlook is None or not (found := outlook["date"] == pd.Timestamp(night)).any():
        return table.assign(**dict.fromkeys(ends, np.nan))
    now, share = held[out == day][0], np.where(out <= day, _share_picked_up(ledger, day, out), np.nan)
    return table.assign(**{name: now + share * (outlook.loc[found, name].iloc[0] - now) for name in ends})


def _curve(ledger: Ledger, night: int, out: np.ndarray) -> np.ndarray:
    covers = (ledger.arrival <= night) & (night < ledger.departure)
    mornings = (night - out)[:, None]
    held = (ledger.since[covers] < mornings) & (np.minimum(ledger.cancelled, ledger.replaced)[covers] >= mornings)
    return np.where(mornings[:, 0] <= 0, held @ ledger.rooms[covers], np.nan)


def _share_picked_up(ledger: Ledger, day: int, out: np.ndarray) -> np.ndarray:
    """Of the room nights that past stays booked in their last `day` days, the share that was in by each morning."""
    came = ledger.held(0) & (ledger.arrival < 0)
    lead, nights = (ledger.arrival - ledger.booked)[came], (ledger.departure - ledger.arrival)[came]
    ahead = (lead + (nights - 1) // 2).clip(0).astype(int)
    # The one added to each day draws a straight line where there is no history.
    booked = np.bincount(ahead, nights * ledger.rooms[came], day + 1)[: day + 1] + 1
    to_come = np.append(0, booked.cumsum())
    return 1 - to_come[out.clip(max=day) + 1] / to_come[-1]
