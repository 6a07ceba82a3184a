"""The columns of a reservations export, the headers that systems give them, and what the words in them can mean."""

from dataclasses import replace
from typing import Any

from .columns import LARGEST_NUMBER, CellType, Column, Table

# For each kind of word that an export may need explained: the answers, and how a question words them.
MEANINGS = {
    "status": {
        "confirmed": "Holds a room, or stayed",
        "cancelled": "Cancelled",
        "no_show": "Did not show",
        "ignored": "Never held a room",
    },
    "price": {
        "nightly": "For one room and one night",
        "total": "For all rooms and the whole stay",
        "room_total": "For one room and the whole stay",
        "nightly_total": "For all rooms and one night",
    },
    "room_type": {"room": "A bedroom", "ignored": "An account, or something else that is no bedroom"},
    "line_type": {"room": "The charge for a room", "ignored": "A tax, a fee, a payment or an extra"},
}

# These stand for the amount without saying whether it is for a night or for the stay.
VAGUE_PRICES = (
    "price|room price|amount|net amount|gross amount|value|preis|zimmerpreis|betrag|prix|tarif|montant|precio|tarifa|"
    "importe|preço|valor|prezzo|tariffa|importo|prijs|bedrag"
)

# Headers that are tried in this order, when none of a column's own is there with the right contents.
# fmt: off
FALLBACK_HEADERS = {name: tuple(headers.split("|")) for name, headers in {
    "id": "reservation id|reservation number|reservation no|confirmation number|confirmation no|confirmation code|"
          "confirmation|conf no|conf|res id|res no|resv name id|reservation code|booking id|booking number|booking no|"
          "book number|booking reference|booking ref|reservierungsnummer|reservierungsnr|res nr|buchungsnummer|"
          "buchungsnr|numéro de réservation|n° de réservation|code de confirmation|número de reserva|"
          "número da reserva|código de confirmación|localizador|numero di prenotazione|numero prenotazione|"
          "n° di prenotazione|reserveringsnummer|boekingsnummer|reservation|booking|reserva|réservation|prenotazione|"
          "reference|référence|ref|number|nummer|id",
    "arrival": "arrival datetime|arrival time|check in time|trunc begin|begin date|anreisedatum|ankunft|arrivée|"
               "date d'arrivée|date de début|llegada|fecha de llegada|entrada|fecha de entrada|fecha entrada|chegada|"
               "data de chegada|data de entrada|arrivo|data di arrivo|data arrivo|aankomst|aankomstdatum|date from|"
               "start|from|von",
    "departure": "departure datetime|departure time|check out time|trunc end|abreisedatum|départ|date de départ|"
                 "date de fin|salida|fecha de salida|fecha salida|saída|partida|data de saída|data de partida|partenza|"
                 "data di partenza|data partenza|vertrek|vertrekdatum|date to|end|to|bis",
    "nights": "of nights|count nights|night count|nächte|anzahl nächte|übernachtungen|nuits|nuitées|noches|noites|"
              "notti|nachten",
    "booked_on": "create datetime|created datetime|create date|created utc|booking datetime|date of booking|"
                 "date reserved|entered on|gebucht am|erstellt am|erstellt|angelegt am|reservierungsdatum|"
                 "date de réservation|réservé le|réservée|date de création|créé le|fecha de reserva|fecha reserva|"
                 "fecha de creación|reservado el|data da reserva|data de reserva|reservado em|data di prenotazione|"
                 "data prenotazione|prenotato il|boekingsdatum|geboekt op|reserveringsdatum",
    "rate": "adr room|avg price per room|average price|avg nightly rate|average nightly rate|nightly price|"
            "effective rate amount|share amount|preis pro nacht|tagespreis|prix par nuit|precio por noche|"
            "preço por noite|diária|prezzo per notte|prijs per nacht",
    "total": "accommodation|accommodation revenue|room charges|room charge|logis|logisumsatz|share amount per stay|"
             "subtotal|total net amount|total gross amount|gesamtpreis|gesamtbetrag|gesamt|umsatz|prix total|"
             "montant total|precio total|importe total|preço total|valor total|prezzo totale|importo totale|totale|"
             f"totaalprijs|totaal|{VAGUE_PRICES}|gross earnings|earnings|einkünfte|revenus|ingresos|grand total|"
             "payment total|total payout",
    "segment": "marktsegment|marktcode|segmento|segment de marché|segmento de mercado",
    "room_type": "requested category|room category label|booked room category|room types|unit type|unit group|"
                 "unit group name|space category|accommodation type|room name|zimmerkategorie|zimmertyp|kategorie|"
                 "type de chambre|catégorie|tipo de habitación|tipo habitación|tipo de quarto|tipo di camera|"
                 "tipo camera|tipologia|kamertype|listing|rooms",
    "rooms": "number of spaces|units|anzahl zimmer|zimmeranzahl|nombre de chambres|chambres|habitaciones|quartos|"
             "camere|kamers|aantal kamers",
    "status": "reservation state|reservierungsstatus|buchungsstatus|statut|état|estado|stato",
    "cancelled_on": "cancellation datetime|cancellation time|cancelled|canceled|canceled utc|stornodatum|storniert am|"
                    "stornierungsdatum|date d'annulation|annulé le|fecha de cancelación|data de cancelamento|"
                    "data di cancellazione|data cancellazione|annuleringsdatum|geannuleerd op",
    "arrival_day": "arrival date|arrival day",
    "hotel": "hotel name|property name|property|hotel code|property code|hotel id|property id|resort|enterprise|"
             "hôtel|haus|betrieb|établissement|establecimiento|propiedad|propriedade|struttura",
    "currency": "currency code|ccy|währung|devise|moneda|divisa|moeda|valuta",
    "room_number": "room numbers|room no|space number|room|unit|zimmernummer|zimmernr|zimmer|chambre|habitación|"
                   "quarto|camera|kamer|rooms",
    "stay_date": "night of|night|stay night|occupancy date|business date|service date|aufenthaltsdatum|"
                 "date de séjour|fecha de estancia|date|datum|fecha|data",
    "modified_on": "modified|modified at|modified date|last modified|date modified|modification date|updated|"
                   "updated at|updated on|last updated|update date|geändert am|modifié le|fecha de modificación",
    "line_type": "transaction type|charge type|item type|entry type|type|typ|tipo|buchungsart|item|description",
}.items()}
# fmt: on


def _column(
    name: str, type: CellType, label: str, help: str, also: str = "", least: float = 0, most: float = 0
) -> Column:
    synonyms = tuple(also.split("|")) if also else ()
    return Column(name, type, label, help, synonyms=synonyms, least=least, most=most or LARGEST_NUMBER)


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
    _column("id", "text", "Reservation ID", "The confirmation number. Never a guest's name or contact."),
    _column("hotel", "text", "Hotel", "If the export holds several."),
    _column("currency", "text", "Currency", "To check that all amounts are in one."),
    _column("room_number", "text", "Room number", "To count the rooms of a reservation. It is not kept."),
    _column("stay_date", "date", "Stay date", "If there is a row for each night."),
    _column("modified_on", "date", "Last changed", "If there is a row for each version of a reservation."),
    _column("line_type", "text", "Line type", "If taxes, fees and payments have rows of their own."),
))
# fmt: on


def _kept(name: str, **more: Any) -> Column:
    given = RESERVATIONS.column(name)
    return replace(given, **{"synonyms": (), "help": given.help.partition(" Or give")[0], "least": 0, **more})


# The property's table: what is kept of an export. See `engine/tables/books/`.
# fmt: off
BOOKS = Table("reservations", "Reservations", "The hotel's reservations, in place of a forecast.", (
    _kept("id"),
    _kept("booked_on", required=True),
    _kept("arrival", required=True),
    _kept("nights", required=True, least=1, most=366),
    _kept("rooms", default=1),
    _kept("rate", required=True),
    _kept("segment", default="All"),
    _kept("room_type", default="Room"),
    _kept("cancelled_on"),
    Column("undated", "flag", "Undated", "Yes if the cancellation date is an estimate.", default=False),
    Column("changed_on", "date", "Changed", "The day from which this version held, if not from its booking."),
    Column("replaced_on", "date", "Replaced", "The day on which this version stopped holding."),
    Column("seen_on", "date", "Seen", "The morning of the export that last changed this row."),
))
# fmt: on
