"""The columns of a reservations export. It is no table of a property, but a property remembers its mapping."""

from .columns import LARGEST_NUMBER, CellType, Column, Table


def _column(name: str, type: CellType, label: str, help: str, also: str, least: float = 0, most: float = 0) -> Column:
    return Column(name, type, label, help, synonyms=tuple(also.split("|")), least=least, most=most or LARGEST_NUMBER)


# fmt: off
RESERVATIONS = Table("reservations", "Reservations", "One row per reservation, past and future, cancelled or not.", (
    _column("arrival", "date", "Arrival", "The date of check-in.",
            "arrival date|check in|check in date|date of arrival|arrive|arr|arr date|start date|anreise"),
    _column("departure", "date", "Departure", "The date of check-out. Or give the nights.",
            "departure date|check out|check out date|date of departure|depart|dep|dep date|end date|abreise"),
    _column("nights", "whole", "Nights", "The length of stay. Or give the departure.",
            "los|length of stay|stay length|number of nights|no of nights|nts|duration nights", -9999, 9999),
    _column("booked_on", "date", "Booking date", "The day it was booked. Or give the lead time.",
            "booked|book date|date booked|booked date|booked at|created|created on|created at|created date|"
            "date created|creation date|reservation date|res date|reserved on|made on|insert date|buchungsdatum"),
    _column("lead_time", "whole", "Lead time", "Days from booking to arrival. Or give the booking date.",
            "lead|lead days|lead time days|booking window|days in advance", -9999, 9999),
    _column("rate", "number", "Rate", "Per room and night. Or give the total.",
            "adr|room rate|nightly rate|daily rate|average daily rate|average rate|avg rate|rate amount|"
            "rate per night|price per night", -LARGEST_NUMBER),
    _column("total", "number", "Total", "Room revenue for all of its rooms and nights. Or give the rate.",
            "room revenue|total revenue|revenue|total amount|total price|stay total|room total|accommodation total|"
            "booking value", -LARGEST_NUMBER),
    _column("segment", "text", "Segment", "The market segment. Without it, all guests are one segment.",
            "market segment|mkt segment|market code|segment code|market"),
    _column("room_type", "text", "Room type", "The type that was booked, before any upgrade.",
            "reserved room type|booked room type|room type booked|room category|room class|room type code|rm type|"
            "category"),
    _column("rooms", "whole", "Rooms", "How many rooms, not the room's number. Without it, each row is one room.",
            "number of rooms|no of rooms|room count|rms|rooms booked|qty|quantity", 0, 9999),
    _column("status", "text", "Status", "Words such as Confirmed, Checked out, Cancelled and No-show.",
            "reservation status|booking status|res status|resv status"),
    _column("cancelled_on", "date", "Cancellation date", "The day it was cancelled.",
            "cancel date|cancelled date|canceled date|canceled on|cancelled at|canceled at|date cancelled|"
            "date canceled|cxl date|cancelation date"),
    _column("cancelled", "flag", "Cancelled", "Yes or no, or 1 or 0, instead of a status.",
            "is canceled|is cancelled|canceled"),
    _column("status_date", "date", "Status date", "The day of the last status: for a cancelled row, its cancellation.",
            "reservation status date"),
    _column("arrival_year", "whole", "Arrival year", "If the arrival is in three columns.", "arrival date year"),
    _column("arrival_month", "text", "Arrival month", "A name or a number.", "arrival date month"),
    _column("arrival_day", "whole", "Arrival day of month", "From 1 to 31.", "arrival date day of month"),
    _column("week_nights", "whole", "Week nights", "If the nights are in two columns.",
            "stays in week nights|no of week nights|weekday nights", 0, 9999),
    _column("weekend_nights", "whole", "Weekend nights", "Added to the week nights.",
            "stays in weekend nights|no of weekend nights", 0, 9999),
))
# fmt: on
