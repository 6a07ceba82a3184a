"""A property's settings, as read from its `settings` table."""

from dataclasses import dataclass
from datetime import date
from typing import Literal


@dataclass(frozen=True)
class Settings:
    name: str = "Property"
    currency: str = ""
    as_of: date | None = None  # None: the first arrival
    roll_dates: bool = False  # demos only: keep the dates current
    illustrative_elasticities: bool = False  # a forecast from reservations chose them, and plans say so
    country: str | None = None  # for public holidays: "PT", "DE-BY"
    competitor_weight_pct: float = 0.0  # how far reference rates follow the competitors
    own_hotel: str | None = None  # the hotel's own name among the competitors, if it is not `name`

    # A hotel that has reservations.
    forecast_days: int = 365
    price_tests: bool = False
    price_test_pct: float = 5.0
    price_for_chance: bool = True  # the daily card allows for the forecast's range. False: the paper's plan
    inflation_pct: float | None = None  # a year, in the usual rates. None: as they last grew, fading out
    missing_reservations: Literal["keep", "remove"] | None = None  # that a whole export lacks. None: remove a few

    # Rate rules. All are off unless set.
    rate_card: Literal["by_stay", "by_arrival", "nightly", "daily"] | None = None  # read `Property.rate_card`
    lowest_rate: float | None = None  # for every rate that is neither derived nor a contract
    highest_rate: float | None = None
    hold_pct: float = 5.0  # the daily card: a published rate stays while it is this near its best
    longer_stay_costs_more: bool = False
    max_move_pct: float | None = None  # from the published rate, up or down
    round_to: float | None = None  # the step: 1, 5, 10
    round_ending: float | None = None  # 9 with a step of 10 gives 99, 109, 119
    complete_nights: int | None = None  # price every stay up to this length
    rule_conflicts: Literal["stop", "widen"] = "stop"
    max_expirations_per_month: float | None = None  # apartments
    time_limit_seconds: float = 20.0  # for the search on non-concave problems

    # Review. A move is queued when it reaches both thresholds.
    change_threshold: float = 1.0
    change_threshold_pct: float = 1.0
    limit_threshold: float = 1.0  # units by which a limit must move
    auto_approve: bool = False
    auto_approve_pct: float = 5.0
    auto_approve_amount: float | None = None

    # Reading. These settle what a file leaves ambiguous.
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    decimal_mark: Literal["point", "comma"] | None = None
    encoding: str | None = None  # of text files that are neither UTF-8 nor UTF-16
    columns: tuple[tuple[str, str], ...] = ()  # ("forecast.arrival", "Anreise"), from the rows named column.*
    sources: tuple[tuple[str, str], ...] = ()  # ("forecast", "Prognose"), from the rows named source.*

    # Reading a reservations export.
    export_hotel: str | None = None  # which one, of several in the export
    repeated_ids: Literal["rooms", "rooms_one_price", "nights", "charges", "latest"] | None = None
    room_lists: bool | None = None  # whether "Double, Suite" in one cell is two rooms
    meanings: tuple[tuple[str, str], ...] = ()  # ("status.CX", "cancelled"), from the rows named as in MEANINGS

    def __post_init__(self) -> None:
        # Equal settings must print alike, whatever order or container their pairs came in: the digest reads them.
        for name in ("columns", "sources", "meanings"):
            object.__setattr__(self, name, tuple(sorted(map(tuple, getattr(self, name)))))

    def mapping(self, table: str) -> dict[str, str]:
        """The header that the user chose for each column of a table."""
        prefix = f"{table}."
        return {key.removeprefix(prefix): header for key, header in self.columns if key.startswith(prefix)}

    def meaning(self, kind: str, word: str) -> str | None:
        """What the property was told that a word in its export means. `kind` is a key of `MEANINGS`."""
        wanted = f"{kind}.{word}".casefold()
        return next((meaning for key, meaning in self.meanings if key.casefold() == wanted), None)
