"""What the words in an export mean: statuses, kinds of ledger line, and room types that are no rooms."""

import re
import unicodedata
from collections.abc import Callable

import pandas as pd

from ...errors import Question
from ..parsing.names import header_key
from ..report import Report
from ..schema.reservations import MEANINGS, RESERVATIONS
from ..settings import Settings

MOST_UNKNOWN_WORDS = 12  # a column with more is not what it was taken for, and may hold names
STATUSES = {
    "confirmed": r"confirm(ed)?|conf|reserv(ed|ation)|booked|(non)?guaranteed|gtd|definite|tentative|provisional|"
    r"option(al)?|ok|active|new|modified|amended|check(ed)?(in|out)|ck(in|ot|out)|inhouse|due(in|out)|arriv(ed|al)|"
    r"depart(ed|ure)|stayed|stayover|started|processed|completed?|walkin|notcancell?ed|accepted|pastguest|"
    r"currentlyhosting|(arriving|checkingout)(today|tomorrow|in\d+days?)|(awaiting)?(guest)?review(guest)?(expiressoon)?|"
    r"confirmationpending|bestatigt|definitiv|reserviert|gebucht|(ein|aus)gecheckt|a[nb]gereist|imhaus|confirmee?|"
    r"reservee?|arrivee?|partie?|(confirm|reserv|aloj|hosped|finaliz)ad[ao]|(conferm|prenot|arriv)at[ao]|partit[ao]|"
    r"bevestigd|(in|uit)gecheckt",
    "cancelled": r"cancell?(ed|ation)?(by\w+|late)?|latecancell?(ed|ation)?|cxl|cxld|cx|canc|void(ed)?|storniert|"
    r"storno|stornierung|annulee?|annulation|(cancel|anul)ad[ao]|(cancell|annull)at[ao]|geannuleerd",
    "no_show": r"noshow|ns|nichterschienen|nichtangereist|nonpresentee?|nopresentad[ao]|naocompareceu",
    "ignored": r"waitlist(ed)?|[ie]nquir(y|ed)|quoted?|prospect|denied|declined|expired|turnaway|deleted|warteliste|"
    r"anfrage|angebot|listedattente|listadeespera",
}
ROOM_CHARGES = (
    r"(?i)reservation|booking|stay|night|room(?: (?:charge|revenue|rate|night))?|accommodation|lodging|logis|buchung|"
    r"reservierung|übernachtung|réservation|hébergement|reserva|alojamiento|alojamento|prenotazione|pernottamento"
)
NOT_ROOM_CHARGES = (
    r"(?i)(?:[^,]{0,20} )?(?:tax(?:es)?|vat|fees?|payout|payment|deposit|refund|adjustment|commission|cleaning|"
    r"extras?|kurtaxe|ortstaxe|steuer|auszahlung|zahlung|versement|impuestos?|cobro|pago)|pass through.*|"
    r"resolution.*|taxe .*|tassa .*|breakfast|frühstück|parking|minibar"
)
NOT_ROOMS = re.compile(
    r"(?i)(posting|pay) ?master|house account|(dummy|pseudo|virtual)( room)?|parking( space| spot| lot)?|garage|"
    r"(meeting|conference|function|banquet) (room|hall|space)( \w{1,2})?|parkplatz|tagungsraum|konferenzraum|"
    r"salle de réunion|sala de reuniones"
)
ACCOUNT_CODES = re.compile(r"(?i)P[MFIXZ]|POS|HA")  # usual for posting accounts, though a real type may have one


def ask(kind: str, word: str, message: str, report: Report, row: int | None = None, column: str | None = None) -> None:
    question = Question(f"{kind}.{word}", tuple(MEANINGS[kind].items()))
    report.fault(RESERVATIONS.name, message, "Say what it means.", row, column, word if column else None, question)


def status_meanings(statuses: pd.Series, settings: Settings, report: Report) -> pd.Series:
    """Each row's key in `MEANINGS`. A word that is not known is asked about: one wrong guess can empty the books."""
    return _meanings("status", statuses, _usual_status, settings, report)


def line_meanings(types: pd.Series, settings: Settings, report: Report) -> pd.Series:
    def usual(word: str) -> str | None:
        return "room" if re.fullmatch(ROOM_CHARGES, word) else re.fullmatch(NOT_ROOM_CHARGES, word) and "ignored"

    return _meanings("line_type", types, usual, settings, report)


def _meanings(
    kind: str, words: pd.Series, usual: Callable[[str], str | None], settings: Settings, report: Report
) -> pd.Series:
    firsts = words.dropna().drop_duplicates()
    known = {word: settings.meaning(kind, word) or usual(word) for word in firsts.head(1000)}
    unknown, label = firsts[firsts.map(known).isna()], kind.replace("_", " ")
    if len(unknown) > MOST_UNKNOWN_WORDS:
        message = f"This column has {len(unknown):,} words that are no known {label}."
        question = Question(f"column.{RESERVATIONS.name}.{kind}")
        report.fault(RESERVATIONS.name, message, "Map another column, or (none).", None, kind, None, question)
    else:
        for row, word in zip(unknown.index, unknown, strict=True):
            ask(kind, word, f"This {label} is not known.", report, row, kind)
    return words.map(known)


def _usual_status(word: str) -> str | None:
    key = header_key(unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode())
    return next((meaning for meaning, words in STATUSES.items() if re.fullmatch(words, key)), None)
