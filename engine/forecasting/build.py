"""Clean reservations and room counts to a property that can be solved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ..errors import Fault, InputError
from ..markets.events import stay_factors
from ..notes import Note, texts
from ..tables import Property, Settings, from_frames
from ..tables.settings_table import settings_frame
from .basis import DAYS, Basis, basis_of
from .books import DAY, sum_at
from .demand.comparables import history_of
from .demand.credibility import adjustment
from .demand.curves import booking_curves
from .demand.pickup import pickup
from .demand.ranges import to_come, with_ranges
from .demand.stays import spread
from .starting_values import starting_segments


@dataclass(frozen=True, eq=False)
class Forecast:
    """`nights` is for the whole house, by `date`, in rooms. Unlike `property`, it includes the events' `demand_pct`.

    rooms, on_the_books
    cancellations, cancellations_sd     expected among those on the books, and their standard deviation
    to_come, to_come_sd                 still to be booked and to come, if rooms were unlimited
    pace_factor                         what booking pace did to that day's arrivals: 1.1 is 10% over the usual
    forecast, low, high                 occupied: the median, and an 80% range
    """

    frames: Mapping[str, pd.DataFrame]  # the tables of `property`, not yet checked
    nights: pd.DataFrame
    stays: int  # past ones that it learnt from
    history_days: int
    full_nights: int  # past ones on which demand may have been hidden
    notes: tuple[Note, ...]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.notes)

    @cached_property
    def property(self) -> Property:
        return from_frames(self.frames)


def forecast(
    rows: pd.DataFrame,
    as_of: date,
    counts: pd.DataFrame,
    days: int = DAYS,
    settings: Settings | None = None,
    kept_apart: Iterable[str] = (),
    events: pd.DataFrame | None = None,
) -> Forecast:
    """The forecast for `days` arrival days from the morning of `as_of`.

    `rows` are those of `Reservations`. The segments in `kept_apart` are not pooled, however small they are.
    `events` is the hotel's table, and `settings` give its country.
    """
    return forecast_from(basis_of(rows, as_of, counts, days, settings, kept_apart, events))


def forecast_from(basis: Basis, weights: pd.Series | None = None, response: pd.DataFrame | None = None) -> Forecast:
    """A reservation that has a weight counts as that many in every estimate of demand, but as one on the books.

    `response`, by date and segment, turns demand at the reference rates into demand at those on sale, for `nights`.
    """
    books, days = basis.books if weights is None else basis.books.weighted(weights), len(basis.nights)
    paid = books.paid_stays
    history = history_of(books, sum_at(books.past_days.shape, (paid["position"],), paid["demand"]))
    like = history.comparables(np.arange(days))
    usual, in_all = pickup(history, like, basis.full)
    ahead = adjustment(history, booking_curves(history, basis.chance, basis.full))
    stays = spread(books, like.blend, usual * ahead.factor[:days], in_all)
    stays = stays.assign(demand=stays["demand"].round(4)).query("demand > 0")
    if stays.empty:
        message = f"Comparable past days picked up no bookings within {days} days of arrival."
        raise InputError([Fault("reservations", message, "Forecast more days, or export a longer history.")])
    table = _forecast_table(basis, stays)
    frames = {
        "forecast": table,
        "capacity": basis.capacity,
        "segments": starting_segments(books.segments[np.unique(stays["segment"])]),
        "rooms": basis.counts[["room_type", "upgrade_to"]].dropna(),
        "settings": settings_frame(replace(basis.settings, as_of=books.as_of, illustrative_elasticities=True)),
    }

    if basis.events is not None:
        stays = stays.assign(demand=stays["demand"] * stay_factors(basis.events, table, table["demand"].to_numpy()))
    if response is not None and len(response):
        factors = response.reindex(index=basis.nights["date"], columns=books.segments).fillna(1)
        stays = stays.assign(demand=stays["demand"] * factors.to_numpy()[stays["day"], stays["segment"]])
    coming, variance = to_come(books, stays, ahead.spread, days)
    nights = basis.nights.assign(to_come=coming, to_come_sd=np.sqrt(variance), pace_factor=ahead.factor[:days])
    facts = len(paid), len(books.past_days), int(basis.full[: len(books.past_days), 0].sum())
    return Forecast(frames, with_ranges(nights, basis.sold, basis.sellable), *facts, basis.notes)


def _forecast_table(basis: Basis, stays: pd.DataFrame) -> pd.DataFrame:
    books = basis.books
    return pd.DataFrame(
        {
            "arrival": pd.Timestamp(books.as_of) + stays["day"].to_numpy() * DAY,
            "nights": stays["nights"].to_numpy(),
            "segment": books.segments[stays["segment"]],
            "room_type": books.room_types[stays["room_type"]],
            "demand": stays["demand"].to_numpy(),
            "rate": basis.rates.of(stays).round(2).clip(0.01),
        }
    )
