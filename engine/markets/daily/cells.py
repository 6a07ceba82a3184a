"""The cells of a daily card: every night, segment and room type."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...errors import Fault, InputError
from ...kinds import HOTEL
from ...optimize.arrays import Floats, Ints, Mask, sum_by
from ...optimize.daily.card import Stays
from ...tables import Property, as_of, match_segments
from ...wording import counted, day_name, shortlist
from ..rules.complete import MOST_CELLS
from ..terms import segment_values

DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, eq=False)
class Cells:
    """Numbered by night, then segment, then room type. A *lane* is one segment and room type, over all nights."""

    prop: Property
    products: pd.DataFrame
    dates: pd.DatetimeIndex
    segments: pd.Index
    room_types: pd.Index

    @classmethod
    def of(cls, prop: Property, products: pd.DataFrame, resources: pd.DataFrame) -> Self:
        """Rate plans and room types that have no forecast are on the card too, if the tables say what they cost."""
        segments, rooms, arrival = prop.tables["segments"], prop.tables["rooms"], products["arrival"]
        priced = segments["segment"][segments["based_on"].notna() | segments["contract_rate"].notna()]
        counted_types = rooms["room_type"].isin(resources["room_type"].unique())
        supplemented = rooms["room_type"][rooms["supplement"].notna() & counted_types]
        longest = prop.complete_nights or 1
        last = max((arrival + (products["nights"] - 1) * DAY).max(), arrival.max() + (longest - 1) * DAY)
        cells = cls(
            prop,
            products,
            pd.date_range(min(arrival.min(), resources["date"].min()), last, unit="us"),
            _names(products["segment"], priced, segments["based_on"].dropna()),
            _names(products["room_type"], supplemented),
        )
        if (stays := cells.size * longest) > MOST_CELLS:
            message = f"The complete card would list {stays:,.0f} stays, and the limit is {MOST_CELLS:,}."
            raise InputError([Fault("settings", message, "Lower complete_nights.", value=str(longest))])
        return cells

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.dates), len(self.segments), len(self.room_types)

    @property
    def size(self) -> int:
        return len(self.dates) * self.lanes

    @property
    def lanes(self) -> int:
        return len(self.segments) * len(self.room_types)

    @cached_property
    def night(self) -> Ints:
        return np.arange(self.size) // self.lanes

    @cached_property
    def lane(self) -> Ints:
        return np.arange(self.size) % self.lanes

    @cached_property
    def segment(self) -> Ints:
        return self.lane // len(self.room_types)

    @cached_property
    def room_type(self) -> Ints:
        return self.lane % len(self.room_types)

    @cached_property
    def frame(self) -> pd.DataFrame:
        axes = {"date": self.dates[self.night], "segment": self.segments[self.segment]}
        return pd.DataFrame({**axes, "room_type": self.room_types[self.room_type]})

    @cached_property
    def stays(self) -> Stays:
        arrival = self.locate(self.products["arrival"], self.products)
        return Stays(arrival, self.products["nights"].to_numpy(), len(self.dates), self.lanes)

    @cached_property
    def weight(self) -> Floats:
        """Each stay's say in an average. One with no demand counts only where there is no other."""
        return self.products["reference_demand"].to_numpy() + 1e-9

    @cached_property
    def covered(self) -> Mask:
        """The cells that a row of the forecast includes."""
        return self.stays.by_cell(self.weight) > 0

    @cached_property
    def segment_row(self) -> Ints:
        """Days left are counted to the night."""
        nights = self.frame.rename(columns={"date": "arrival"})
        return match_segments(nights, self.prop.tables["segments"], HOTEL, as_of(self.prop))

    def at(self, night: Ints, segment: Ints, room_type: Ints) -> Ints:
        """The cells at these positions, or -1 where one is off the card."""
        inside = (night >= 0) & (night < len(self.dates)) & (segment >= 0) & (room_type >= 0)
        return np.where(inside, night * self.lanes + segment * len(self.room_types) + room_type, -1)

    def locate(self, dates: pd.Series, rows: pd.DataFrame) -> Ints:
        night = (dates.to_numpy() - self.dates[0].to_datetime64()) // DAY
        return self.at(
            night, _positions(rows["segment"], self.segments), _positions(rows["room_type"], self.room_types)
        )

    def given(self, column: str, default: float = np.nan) -> Floats:
        """From each cell's row in `segments`."""
        return segment_values(self.prop.tables["segments"], column, self.segment_row, default)

    def mean(self, column: str, otherwise: Floats) -> Floats:
        """A column of the products, over the stays that include each cell."""
        sums = self.stays.by_cell(self.weight * self.products[column].to_numpy())
        return np.divide(sums, self.stays.by_cell(self.weight), out=otherwise.copy(), where=self.covered)

    def by_lane(self, amounts: Floats | Mask) -> Floats:
        """Totals of an amount by stay."""
        return sum_by(self.lane[self.stays.arrival], amounts, self.lanes)

    def named(self, cells: Ints) -> str:
        """Such as "2 rates: Direct, Suite, Fri 5 Mar 2027; ..."."""
        rows = self.frame.iloc[cells[:3]].itertuples()
        names = [f"{row.segment}, {row.room_type}, {day_name(row.date)}" for row in rows]
        return f"{counted(len(cells), 'rate')}: {shortlist(names, len(cells))}"


def _names(*columns: pd.Series) -> pd.Index:
    return pd.Index(sorted({name for column in columns for name in column.unique()}), dtype="str")


def _positions(column: pd.Series, names: pd.Index) -> Ints:
    codes, found = pd.factorize(column)
    return names.get_indexer(found)[codes]
