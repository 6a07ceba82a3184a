"""A rate card as plain frames, and the arithmetic of publishing to one."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...kinds import Kind
from ...matching import beside
from ..store.frames import Packed, encode

RATE_CELLS = {"rate": "float64", "status": "str", "limit": "float64"}  # `limit`: the sales allowed, when limited
LIMIT_CELLS = {"protected": "float64", "booking_limit": "float64"}


def limit_keys(kind: Kind) -> list[str]:
    """Protection applies to all the lengths of stay of one arrival, segment and room type."""
    return [key for key in kind.product_keys if key != kind.length]


@dataclass(frozen=True, eq=False)
class Card:
    """Rates, and for hotels their protection limits.

    The cells that one decision publishes are a card too. There each cell has its `previous_` values beside
    it, and a row whose own values are missing is taken off the card.
    """

    kind: Kind
    rates: pd.DataFrame  # the product keys and RATE_CELLS
    limits: pd.DataFrame  # `limit_keys` and LIMIT_CELLS

    @staticmethod
    def empty(kind: Kind) -> "Card":
        types = {kind.start: "datetime64[us]", kind.length: "int64", **RATE_CELLS, **LIMIT_CELLS}
        rates, limits = (
            pd.DataFrame({name: pd.Series(dtype=types.get(name, "str")) for name in names})
            for names in ([*kind.product_keys, *RATE_CELLS], [*limit_keys(kind), *LIMIT_CELLS])
        )
        return Card(kind, rates, limits)

    @staticmethod
    def unpack(kind: Kind, packed: Packed) -> "Card":
        return Card(kind, packed.frame("rates"), packed.frame("limits"))

    def pack(self) -> Packed:
        return Packed({}, {"rates": encode(self.rates), "limits": encode(self.limits)})

    def after(self, publications: Sequence["Card"]) -> "Card":
        """This card with each publication applied in turn."""
        if not publications:
            return self
        rates = _latest([self.rates, *(card.rates for card in publications)], self.kind.product_keys, RATE_CELLS)
        limits = _latest([self.limits, *(card.limits for card in publications)], limit_keys(self.kind), LIMIT_CELLS)
        return Card(self.kind, rates, limits)

    def since(self, day: pd.Timestamp) -> "Card":
        """Without the arrivals before `day`."""
        if not self.kind.dated:
            return self
        rates, limits = (
            frame[frame[self.kind.start] >= day].reset_index(drop=True) for frame in (self.rates, self.limits)
        )
        return Card(self.kind, rates, limits)

    def against(self, earlier: "Card") -> "Card":
        """With the values of `earlier` beside each cell."""
        rates = beside(self.rates, earlier.rates, self.kind.product_keys, list(RATE_CELLS))
        return Card(self.kind, rates, beside(self.limits, earlier.limits, limit_keys(self.kind), list(LIMIT_CELLS)))

    def reversed(self) -> "Card":
        """The publication that undoes this one."""
        swap = {name: f"previous_{name}" for name in RATE_CELLS | LIMIT_CELLS}
        swap |= {previous: name for name, previous in swap.items()}
        return Card(self.kind, self.rates.rename(columns=swap), self.limits.rename(columns=swap))


def _latest(layers: list[pd.DataFrame], keys: list[str], cells: dict[str, str]) -> pd.DataFrame:
    stacked = pd.concat([layer[[*keys, *cells]] for layer in layers], ignore_index=True)
    latest = stacked.drop_duplicates(keys, keep="last").dropna(subset=list(cells), how="all")
    return latest.sort_values(keys, ignore_index=True)
