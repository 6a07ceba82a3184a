"""A rate card as plain frames, and the arithmetic of publishing to one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...kinds import Kind
from ...matching import among, beside
from ...plans.stays import NIGHT_KEYS, stays_from_nights
from ..store.frames import Packed, encode

RATE_CELLS = {"rate": "float64", "status": "str", "limit": "float64"}  # `limit`: the sales allowed, when limited
LIMIT_CELLS = {"protected": "float64", "booking_limit": "float64"}
NIGHT_CELLS = {"rate": "float64", "closed": "boolean", "closed_to_arrival": "boolean", "min_nights": "Int64"}


def limit_keys(kind: Kind) -> list[str]:
    """Protection applies to all the lengths of stay of one arrival, segment and room type."""
    return [key for key in kind.product_keys if key != kind.length]


class Span(NamedTuple):
    """The stays that a daily card lists."""

    last_arrival: str  # an ISO date
    longest: int


def _empty(names: list[str], types: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=types.get(name, "str")) for name in names})


@cache
def _no_nights() -> pd.DataFrame:
    return _empty([*NIGHT_KEYS, *NIGHT_CELLS], {"date": "datetime64[us]", **NIGHT_CELLS})


@dataclass(frozen=True, eq=False)
class Card:
    """Rates by product, with a hotel's protection limits, or else a daily card's nights.

    The cells that one decision publishes are a card too. There each cell has its `previous_` values beside
    it, and a row whose own values are missing is taken off the card.
    """

    kind: Kind
    rates: pd.DataFrame  # the product keys and RATE_CELLS
    limits: pd.DataFrame  # `limit_keys` and LIMIT_CELLS
    nights: pd.DataFrame = field(default_factory=_no_nights)  # NIGHT_KEYS and NIGHT_CELLS
    span: Span | None = None

    @staticmethod
    @cache
    def empty(kind: Kind) -> "Card":
        types = {kind.start: "datetime64[us]", kind.length: "int64", **RATE_CELLS, **LIMIT_CELLS}
        rates, limits = [*kind.product_keys, *RATE_CELLS], [*limit_keys(kind), *LIMIT_CELLS]
        return Card(kind, _empty(rates, types), _empty(limits, types))

    @staticmethod
    def unpack(kind: Kind, packed: Packed) -> "Card":
        parts = {name: packed.frame(name) for name in packed.blobs}
        if "nights" in parts:
            parts["nights"] = typed_nights(parts["nights"])
        span = packed.header.get("span")
        return replace(Card.empty(kind), **parts, span=Span(*span) if span else None)

    def pack(self) -> Packed:
        blobs = {name: encode(frame) for name, frame in self._frames().items() if len(frame)}
        return Packed({"span": self.span} if self.span else {}, blobs)

    @property
    def daily(self) -> bool:
        return len(self.nights) > 0

    @property
    def cells(self) -> pd.DataFrame:
        """Its nights, or else its rates. Of a change of card, those that it puts on sale."""
        return self.nights if self.daily and (self.rates.empty or self.nights["rate"].count()) else self.rates

    def stays(self, also: pd.DataFrame | None = None) -> pd.DataFrame:
        """As `rates`, on either card. A daily card lists the stays of its span, and those in `also`."""
        if not self.daily or self.span is None:
            return self.rates
        stays = stays_from_nights(self.nights, self.span.longest, pd.Timestamp(self.span.last_arrival), also)
        stays = stays.assign(limit=np.nan)
        return _latest([stays, self.rates], self.kind.product_keys, RATE_CELLS) if len(self.rates) else stays

    def by_night(self) -> pd.DataFrame:
        """As `nights`, on either of a hotel's cards."""
        return nights_from_stays(self.rates) if len(self.rates) else self.nights

    def after(self, publications: Sequence["Card"]) -> "Card":
        """This card with each publication applied in turn."""
        changed = {}
        for name, (keys, cells) in self._layout().items():
            if layers := [getattr(card, name) for card in publications if len(getattr(card, name))]:
                changed[name] = _latest([getattr(self, name), *layers], keys, cells)
        return replace(self, **changed, span=next((card.span for card in publications[::-1] if card.span), self.span))

    def since(self, day: pd.Timestamp) -> "Card":
        """Without the arrivals and nights before `day`."""
        if not self.kind.dated:
            return self
        start = {name: keys[0] for name, (keys, _) in self._layout().items()}
        kept = {name: rows[rows[start[name]] >= day] for name, rows in self._frames().items() if len(rows)}
        return self._with({name: rows.reset_index(drop=True) for name, rows in kept.items()})

    def against(self, earlier: "Card") -> "Card":
        """With the values of `earlier` beside each cell."""
        parts = self._layout().items()
        return self._with(
            {name: beside(getattr(self, name), getattr(earlier, name), keys, [*cells]) for name, (keys, cells) in parts}
        )

    def reversed(self) -> "Card":
        """The publication that undoes this one."""
        swap = {name: f"previous_{name}" for name in RATE_CELLS | LIMIT_CELLS | NIGHT_CELLS}
        swap |= {previous: name for name, previous in swap.items()}
        swapped = {name: rows.rename(columns=swap) for name, rows in self._frames().items() if len(rows)}
        return replace(self._with(swapped), span=None)

    def in_place_of(self, old: "Card") -> "Card":
        """The publication that puts these cells on sale, and takes off the whole of `old`, a card of the other form."""
        nothing, parts = Card.empty(self.kind), self._layout().items()
        removed = {
            name: beside(getattr(old, name)[keys], getattr(nothing, name), keys, [*cells], "")
            for name, (keys, cells) in parts
            if len(getattr(old, name))
        }
        return self._with(removed).against(old)

    def closing(self, earlier: "Card") -> "Card":
        """With what only `earlier` has, as closed, so that whoever received that stops selling it."""
        rates = earlier.rates[~among(earlier.rates, self.rates, self.kind.product_keys)]
        nights = earlier.nights[~among(earlier.nights, self.nights, NIGHT_KEYS)]
        closures = (
            rates.assign(status="closed", limit=np.nan),
            self.limits[:0],
            typed_nights(nights.assign(closed=True)),
        )
        return self.after([Card(self.kind, *closures, self.span or earlier.span)])

    def _layout(self) -> dict[str, tuple[list[str], dict[str, str]]]:
        rates, limits = (self.kind.product_keys, RATE_CELLS), (limit_keys(self.kind), LIMIT_CELLS)
        return {"rates": rates, "limits": limits, "nights": (NIGHT_KEYS, NIGHT_CELLS)}

    def _frames(self) -> dict[str, pd.DataFrame]:
        return {"rates": self.rates, "limits": self.limits, "nights": self.nights}

    def _with(self, frames: dict[str, pd.DataFrame]) -> "Card":
        return Card(self.kind, **self._frames() | frames, span=self.span)


def typed_nights(nights: pd.DataFrame) -> pd.DataFrame:
    """In types that can be missing."""
    types = {name: NIGHT_CELLS.get(name.removeprefix("previous_")) for name in nights.columns}
    return nights.assign(**{name: nights[name].astype(dtype) for name, dtype in types.items() if dtype})


def nights_from_stays(stays: pd.DataFrame) -> pd.DataFrame:
    """The nearest that a by-stay card comes to a daily one: each arrival at the rate of its shortest stay."""
    stays = stays.rename(columns={"arrival": "date"}).sort_values("nights", kind="stable")
    first_open = stays[stays["status"] != "closed"].drop_duplicates(NIGHT_KEYS)
    rows = beside(stays.drop_duplicates(NIGHT_KEYS), first_open, NIGHT_KEYS, ["nights"], "open_")
    least = rows["open_nights"].where(rows["open_nights"] > rows["nights"], 1)
    rows = rows.assign(closed=False, closed_to_arrival=rows["open_nights"].isna(), min_nights=least)
    return typed_nights(rows[[*NIGHT_KEYS, *NIGHT_CELLS]]).sort_values(NIGHT_KEYS, ignore_index=True)


def _latest(layers: list[pd.DataFrame], keys: list[str], cells: dict[str, str]) -> pd.DataFrame:
    stacked = pd.concat([layer[[*keys, *cells]] for layer in layers], ignore_index=True)
    latest = stacked.drop_duplicates(keys, keep="last").dropna(subset=list(cells), how="all")
    return latest.sort_values(keys, ignore_index=True)
