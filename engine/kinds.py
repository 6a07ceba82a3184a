"""The kinds of business that Rackrate prices: their key columns and their words.

Hotels and apartments are both *dated*: a product starts on a date, has a length, and is sold to a
segment in a category. Code that serves both reads the column names from here.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Words:
    """What the trade calls things, in lower case and the singular."""

    rate: str
    unit: str
    category: str
    start: str
    length: str
    billing_period: str
    period: str
    sale: str


@dataclass(frozen=True)
class Kind:
    name: str
    demand_table: str
    rate_column: str  # the reference rate's column in `demand_table`
    words: Words
    start: str = ""
    length: str = ""
    category: str = ""
    period: str = ""  # the date column of a resource

    @property
    def dated(self) -> bool:
        return bool(self.start)

    @property
    def product_keys(self) -> list[str]:
        return [self.start, self.length, "segment", self.category] if self.dated else ["product"]

    @property
    def resource_keys(self) -> list[str]:
        return [self.period, self.category] if self.dated else ["resource"]


HOTEL = Kind(
    name="hotel",
    demand_table="forecast",
    rate_column="rate",
    words=Words("rate", "room", "room type", "arrival", "stay length", "night", "night", "booking"),
    start="arrival",
    length="nights",
    category="room_type",
    period="date",
)
APARTMENTS = Kind(
    name="apartments",
    demand_table="lease_forecast",
    rate_column="rent",
    words=Words("rent", "unit", "unit type", "move-in", "term", "month", "week", "lease"),
    start="move_in",
    length="term",
    category="unit_type",
    period="week",
)
NETWORK = Kind(
    name="network",
    demand_table="products",
    rate_column="rate",
    words=Words("price", "unit", "resource", "", "", "sale", "", "sale"),
)
KINDS = {kind.name: kind for kind in (HOTEL, APARTMENTS, NETWORK)}
