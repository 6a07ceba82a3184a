"""What was read, in the figures by which a hotel knows its own books."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from ...wording import counted


@dataclass(frozen=True)
class Summary:
    stays: int  # not cancelled, past and future
    cancelled: int  # and no-shows
    room_nights: int  # of the stays
    adr: float | None  # over the room nights that were paid for; None if there are none
    first_arrival: date
    last_arrival: date

    def __str__(self) -> str:
        adr = "" if self.adr is None else f" at an ADR of {self.adr:,.2f}"
        return (
            f"Read {counted(self.stays, 'stay')} and {self.cancelled:,} cancelled, arriving from "
            f"{self.first_arrival} to {self.last_arrival}: {counted(self.room_nights, 'room night')}{adr}."
        )


def summarise(rows: pd.DataFrame) -> Summary:
    """`rows` are those of `Reservations`."""
    stays = rows[rows["cancelled_on"].isna()]
    room_nights = stays["rooms"] * stays["nights"]
    paid = room_nights[stays["rate"] > 0].sum()
    adr = float(room_nights @ stays["rate"] / paid) if paid else None
    first, last = rows["arrival"].min().date(), rows["arrival"].max().date()
    count = stays["row"].nunique()  # rooms of two types in one cell are one stay
    return Summary(count, rows["row"].nunique() - count, int(room_nights.sum()), adr, first, last)
