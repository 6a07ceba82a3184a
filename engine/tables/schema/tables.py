"""The tables and columns of each kind of property, with the labels and help that pages show.

`TABLES[kind.name][table]` is a `Table`. `SETTINGS` belongs to every kind, and is not listed there.
"""

from dataclasses import replace
from typing import Any

from ...kinds import APARTMENTS, HOTEL, NETWORK, Kind
from .columns import LARGEST_NUMBER, Column, Table
from .reservations import BOOKS

LONGEST_STAY = 366
LONGEST_TERM = 60
LONGEST_HORIZON_DAYS = 3660


def _column(name: str, label: str, help: str, also: str = "", **more: Any) -> Column:
    plain = Column(name, "number", label, help, synonyms=tuple(also.split("|")) if also else ())
    return replace(plain, **more)


def _text(name: str, label: str, help: str, also: str = "", **more: Any) -> Column:
    return _column(name, label, help, also, type="text", **more)


def _date(name: str, label: str, help: str, also: str = "", **more: Any) -> Column:
    return _column(name, label, help, also, type="date", **more)


def _percent(name: str, label: str, help: str, also: str = "", **more: Any) -> Column:
    return _column(name, label, help, also, type="percent", **more)


def _shift(name: str, label: str, help: str, most: int) -> Column:
    return _column(name, label, help, type="whole", default=0, least=-most, most=most)


def _filter(column: Column) -> Column:
    """The same column where it only narrows a match."""
    return replace(column, required=False, default=None, help="Leave empty for all.")


# fmt: off
ARRIVAL = _date("arrival", "Arrival", "The date of check-in.",
                "arrival date|check in|check in date|date of arrival|arrive|arr date|arrivals|date|stay date",
                required=True)
NIGHTS = _column("nights", "Nights", "The length of stay. Empty means 1.",
                 "los|length of stay|stay length|number of nights|no of nights|nts|night",
                 type="whole", default=1, least=1, most=LONGEST_STAY)
SEGMENT = _text("segment", "Segment", "The market segment. Empty means All.",
                "market segment|segment name|mkt segment|market code|segment code|market|segments", default="All")
ROOM_TYPE = _text("room_type", "Room type", "The room type. Empty means Room.",
                  "room category|room class|room type code|rm type|room code|category|type|room", default="Room")
MOVE_IN = _date("move_in", "Move-in", "The date the lease starts.", "move in date|lease start|start date|date",
                required=True)
TERM = _column("term", "Term", "The length of the lease, in whole months.", "lease term|term months|months",
               type="whole", required=True, least=1, most=LONGEST_TERM)
LEASE_SEGMENT = replace(SEGMENT, default="New lease", help="The kind of lease. Empty means New lease.")
UNIT_TYPE = _text("unit_type", "Unit type", "The unit type. Empty means Unit.", "floor plan|category|type",
                  default="Unit")
PRODUCT = _text("product", "Product", "The name of what is sold.", "product name", required=True)
RESOURCE = _text("resource", "Resource", "The name of something in limited supply.", "resource name", required=True)

DEMAND = _column("demand", "Demand", "Sales still to come at the reference rate if supply were unlimited.",
                 "unconstrained demand|forecast|demand forecast|forecast demand|remaining demand|fcst", required=True)
RATE = _column("rate", "Reference rate", "The rate at which the demand was forecast, per night.",
               "adr|bar|price|room rate|average daily rate|best available rate|nightly rate|average rate|avg rate",
               required=True, above=0)
RENT = _column("rent", "Reference rent", "The rent at which the demand was forecast, per month.",
               "monthly rent|market rent|asking rent|rate|price", required=True, above=0)
PRICE = replace(RATE, label="Reference price", help="The price at which the demand was forecast.",
                synonyms=("price", "fare"))
ELASTICITY = _column("elasticity", "Elasticity", "% of demand lost per 1% on the rate. 0 is a contract rate.",
                     "price elasticity|own elasticity", least=-1000, most=1000)
FLOOR = _column("floor", "Floor", "The lowest rate allowed.", "min rate|minimum rate|floor rate|rate floor|min price")
CEILING = _column("ceiling", "Ceiling", "The highest rate allowed.",
                  "max rate|maximum rate|ceiling rate|rate ceiling|max price", above=0)
COST = _column("cost", "Cost", "The variable cost, in the same unit as the rate.", "variable cost|cpor|unit cost")
CROSS = _column("cross_elasticity", "Cross elasticity",
                "% change in this demand per 1% on the other's rate: positive for substitutes.",
                "cross price elasticity|elasticity", required=True, least=-1000, most=1000)
TERMS = (ELASTICITY, FLOOR, CEILING, COST)
CLOSED = _column("closed", "Closed", "Yes stops all sales.", type="flag", default=False)
CLOSED_TO_ARRIVAL = _column("closed_to_arrival", "Closed to arrival", "Yes stops stays that begin on the night.",
                            "cta", type="flag", default=False)
MIN_NIGHTS = _column("min_nights", "Minimum stay", "The shortest stay that may begin on the night.",
                     "min stay|min los|minimum nights", type="whole", least=1, most=LONGEST_STAY)

SETTINGS = Table("settings", "Settings", "The property's name, currency, rules and reading options.", (
    _text("setting", "Setting", "The name of the setting.", "key|parameter|option", required=True),
    _text("value", "Value", "Its value. Empty means the default."),
))


def _segments(category: Column, *more: Column) -> Table:
    days: dict[str, Any] = {"type": "whole", "least": 0, "most": 100_000}
    return Table("segments", "Segments", "How each segment responds to price. The most specific row applies.", (
        replace(SEGMENT, required=True, default=None, help="The segment, as the forecast names it."),
        _filter(category),
        _column("days_left_from", "Days left from", "The row applies from this many days ahead.", **days),
        _column("days_left_to", "Days left to", "The row applies up to this many days ahead.", **days),
        ELASTICITY,
        _percent("floor_pct", "Floor %", "The lowest rate, as % of the reference. Empty means 70.", most=10_000),
        _percent("ceiling_pct", "Ceiling %", "The highest rate, as % of the reference. Empty means 130.",
                 above=0, most=10_000),
        COST,
        _percent("commission_pct", "Commission %", "Commission, as % of the rate.", "commission|comm pct", below=100),
        _text("based_on", "Based on", "The segment whose rate this one follows.", "derived from|parent segment"),
        _percent("discount_pct", "Discount %", "% off the rate that it is based on.", "discount",
                 least=-1000, below=100),
        *more,
    ), synonyms=("market segments", "elasticities"))


def _cross_effects(*columns: Column) -> Table:
    return Table("cross_effects", "Cross effects", "How one product's demand responds to another's rate.",
                 (*columns, CROSS), keys=tuple(column.name for column in columns), synonyms=("cross elasticities",))


def _pair(column: Column) -> tuple[Column, Column]:
    word, same = column.label.lower(), "Leave both empty for the same on both sides."
    return (
        replace(_filter(column), help=f"The {word} whose demand responds. {same}"),
        _text(f"other_{column.name}", f"Other {word}", f"The {word} whose rate moves. {same}"),
    )


def _overrides(*scope: Column, more: tuple[Column, ...] = ()) -> Table:
    return Table("overrides", "Overrides", "Rates that are fixed, bounded or closed by hand. Later rows win.", (
        *scope,
        _column("rate", "Fixed rate", "Sell at exactly this rate.", above=0),
        FLOOR,
        CEILING,
        CLOSED,
        *more,
    ))


def _published(*keys: Column) -> Table:
    rate = _column("rate", "Published rate", "The rate now on sale.", "rent|price|bar", required=True)
    return Table("published", "Published rates", "The rates now on sale, from which moves are measured.",
                 (*keys, rate), keys=tuple(key.name for key in keys), synonyms=("published rates",))


DATE_RANGE = (
    _date("date_from", "From", "The first date covered. Empty means no limit.", "from date|start date|start"),
    _date("date_to", "To", "The last date covered. Empty means no limit.", "to date|end date|end"),
)
STAY = (ARRIVAL, NIGHTS, SEGMENT, ROOM_TYPE)
LEASE = (MOVE_IN, TERM, LEASE_SEGMENT, UNIT_TYPE)

_HOTEL = (
    Table("forecast", "Forecast", "Demand by arrival, stay length, segment and room type.",
          (*STAY, DEMAND, RATE, *TERMS), True, tuple(HOTEL.product_keys), ("demand", "demand forecast")),
    Table("capacity", "Capacity", "Rooms by night and room type.", (
        _date("date", "Night", "Empty means every night that has no row of its own.",
              "stay date|business date|occupancy date|day"),
        ROOM_TYPE,
        _column("rooms", "Rooms", "Physical rooms.",
                "inventory|physical rooms|total rooms|capacity|room count|number of rooms|no of rooms|room inventory",
                required=True),
        _column("booked", "On the books", "Rooms already sold.",
                "otb|rooms otb|otb rooms|rooms booked|booked rooms|rooms on the books|rooms sold|sold", default=0),
        _column("out_of_order", "Out of order", "Rooms that cannot be sold.", "ooo|rooms ooo|ooo rooms", default=0),
        _column("overbook", "Overbooking", "Rooms that may be sold beyond the physical ones.",
                "overbooking limit|overbooking allowance|oversell", default=0),
    ), True, ("date", "room_type"), ("inventory", "availability")),
    _segments(
        ROOM_TYPE,
        _column("lowest_rate", "Lowest rate", "A floor in money, per night."),
        _column("highest_rate", "Highest rate", "A ceiling in money, per night.", above=0),
        _column("contract_rate", "Contract rate", "Daily card: the agreed rate, per night.", above=0),
        _column("never_close", "Never close", "Daily card: yes keeps it open while a room is left.",
                "lra|last room availability", type="flag", default=False),
    ),
    Table("rooms", "Room types", "Upgrade paths and price gaps between room types.", (
        replace(ROOM_TYPE, required=True, default=None, help="The room type, as the capacity table names it."),
        _text("upgrade_to", "Upgrade to", "Its guests may be put in this type, at their own rate.",
              "upgrade|upgrades to"),
        _column("min_gap", "Minimum gap", "The upgrade must cost at least this much more per night."),
        _column("supplement", "Supplement", "Daily card: a fixed amount per night over the type that has none.",
                least=-LARGEST_NUMBER),
    ), keys=("room_type",), synonyms=("room types", "upgrades")),
    _cross_effects(
        *_pair(SEGMENT), *_pair(ROOM_TYPE),
        _shift("arrival_shift", "Arrival shift", "The other stay arrives this many days later.", LONGEST_STAY),
        _shift("nights_shift", "Nights shift", "The other stay is this many nights longer.", LONGEST_STAY),
    ),
    _overrides(*DATE_RANGE, *map(_filter, STAY[1:]), more=(
        _text("weekdays", "Weekdays", "Such as Fri, Sat or Sun-Thu. Leave empty for all.", "days of week"),
        _percent("change_pct", "Change %", "Daily card: % on the recommended rate.", least=-99, most=1000),
        _column("change_amount", "Change", "Daily card: an amount on the recommended rate.", least=-LARGEST_NUMBER),
        CLOSED_TO_ARRIVAL,
        MIN_NIGHTS,
        _column("keep_open", "Keep open", "Daily card: yes allows no other restriction while a room is left.",
                type="flag", default=False),
    )),
    _published(*STAY),
    Table("published_nights", "Published nights", "The daily card now on sale, which is held where it can be.", (
        _date("date", "Night", "The night.", "stay date", required=True),
        SEGMENT,
        ROOM_TYPE,
        _column("rate", "Published rate", "The rate now on sale.", "price|bar", required=True),
        CLOSED,
        CLOSED_TO_ARRIVAL,
        replace(MIN_NIGHTS, default=1),
        _column("opening_rate", "Opening rate", "The rate that the move limit counts from, if it is another."),
    ), keys=("date", "segment", "room_type")),
    Table("rates_on_sale", "Rates on sale", "What guests were asked, and when. The history keeps it.", (
        _date("since", "Since", "The first booking date.", required=True),
        _date("date", "Night", "The night.", required=True),
        SEGMENT,
        ROOM_TYPE,
        _column("rate", "Rate", "Before the random step. Empty for a derived rate.", above=0),
        _column("step", "Step", "The random part of a price test: 0.05 is 5% more.", default=0, least=-0.5, most=0.5),
        _column("usual_rate", "Usual rate", "The reference rate at that time.", above=0),
        CLOSED,
        CLOSED_TO_ARRIVAL,
        replace(MIN_NIGHTS, default=1),
    )),
    Table("channel_ids", "Channel IDs", "Booking.com's IDs, for its export. Later rows win.", (
        _filter(SEGMENT),
        _filter(ROOM_TYPE),
        _text("room_id", "Room ID", "The channel's ID for the room type."),
        _text("rate_id", "Rate ID", "The channel's ID for the segment's rate plan."),
        _column("occupancy", "Occupancy", "The guests that the price is for. Empty means 2. Repeat the row for more.",
                type="whole", least=1, most=99),
    )),
    Table("events", "Events", "Dates that are not ordinary. Past ones are kept out of the forecast's usual days.", (
        _text("name", "Event", "An event that returns keeps its name, so that the forecast can learn from it.",
              "event name|title|description", required=True),
        replace(DATE_RANGE[0], required=True, label="First night", help="The event's first night."),
        replace(DATE_RANGE[1], required=True, label="Last night", help="The event's last night."),
        _filter(SEGMENT),
        _percent("demand_pct", "Demand %", "30 adds 30% on those nights. Empty learns from past events of this name.",
                 "uplift|uplift pct|impact pct|demand change pct", least=-100, most=10_000),
    ), keys=("name", "date_from", "date_to", "segment"), synonyms=("event calendar", "special events")),
    Table("competitors", "Competitors", "Competitors' rates by night, from a rate shopper.", (
        _date("date", "Night", "The night that was shopped.",
              "stay date|arrival|arrival date|check in|check in date|date of stay|day", required=True),
        _text("competitor", "Competitor", "The hotel. Your own is not counted as a competitor.",
              "competitor name|hotel|hotel name|property|property name", required=True),
        _column("rate", "Rate", "Its lowest rate for the night. Empty if it has none on sale.",
                "price|bar|lowest rate|lowest price|best rate|best flex|room rate|competitor rate|amount"),
        _column("sold_out", "Sold out", "Yes if it was sold out or closed.", "status|availability",
                type="flag", default=False),
        _date("shopped_on", "Shopped on", "When the rate was seen. The latest counts.",
              "shop date|shopped|shopped at|date shopped|extract date|last updated|updated|report date|as of"),
    ), synonyms=("competitor rates", "rate shop", "rate shopper", "compset", "comp set")),
    BOOKS,
)
_APARTMENTS = (
    Table("lease_forecast", "Lease forecast", "Demand by move-in, term, segment and unit type.",
          (*LEASE, DEMAND, RENT, *TERMS), True, tuple(APARTMENTS.product_keys)),
    Table("units", "Units", "The units of each type, and what turning one over costs.", (
        UNIT_TYPE,
        _column("units", "Units", "Units of this type, let or not.", "unit count|number of units|total units|inventory",
                required=True),
        _column("make_ready_cost", "Make-ready cost", "The cost of preparing a unit for a new resident.",
                "turn cost", default=0),
        _column("make_ready_weeks", "Make-ready weeks", "Whole weeks that a unit stands empty between leases.",
                "turn weeks", type="whole", default=0, most=52),
        _column("vacancy_cost", "Vacancy cost", "The cost of one empty unit for one week.", default=0),
    ), True, ("unit_type",), ("unit types",)),
    Table("expirations", "Expirations", "When the existing leases end.", (
        _date("date", "Lease end", "The date on which the leases end.",
              "expiration|expiration date|lease expiration|lease end date|end date|expiry", required=True),
        UNIT_TYPE,
        _column("leases", "Leases", "How many leases end. Empty means 1; repeated rows add up.", "count|units",
                type="whole", default=1),
    ), synonyms=("lease expirations", "rent roll")),
    _segments(UNIT_TYPE, _column("renewal", "Renewal", "Yes if these residents already live in the unit.",
                                 type="flag")),
    _cross_effects(
        *_pair(SEGMENT), *_pair(UNIT_TYPE),
        _shift("move_in_shift", "Move-in shift", "The other lease starts this many weeks later.", 104),
        _shift("term_shift", "Term shift", "The other lease is this many months longer.", LONGEST_TERM),
    ),
    _overrides(*DATE_RANGE, *map(_filter, LEASE[1:])),
    _published(*LEASE),
)
_NETWORK = (
    Table("products", "Products", "What is sold, with its demand and price.",
          (PRODUCT, DEMAND, PRICE, *TERMS), True, ("product",)),
    Table("resources", "Resources", "What is in limited supply.", (
        RESOURCE, _column("capacity", "Capacity", "Units available.", "inventory|available", required=True),
    ), True, ("resource",)),
    Table("usage", "Usage", "The resources that one sale of each product takes.", (
        PRODUCT, RESOURCE, _column("units", "Units", "Units taken by one sale. Empty means 1.", "quantity", default=1),
    ), True, ("product", "resource")),
    _cross_effects(PRODUCT, _text("other_product", "Other product", "The product whose price moves.", required=True)),
    _overrides(_filter(PRODUCT)),
    _published(PRODUCT),
)
# fmt: on

TABLES: dict[str, dict[str, Table]] = {
    kind.name: {table.name: table for table in tables}
    for kind, tables in ((HOTEL, _HOTEL), (APARTMENTS, _APARTMENTS), (NETWORK, _NETWORK))
}


def tables_of(kind: Kind) -> dict[str, Table]:
    """Every table that a property of this kind may have, `settings` last."""
    return {**TABLES[kind.name], "settings": SETTINGS}
