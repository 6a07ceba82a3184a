"""What a reservation's status word means."""

import re
from collections.abc import Mapping

import pandas as pd

from ...errors import Question
from ...tables.parsing.names import header_key, name_key
from ...tables.report import MOST_ROWS_NAMED, Report

STATUS_PREFIX = "status."  # of the answer that says what an unknown word means
MEANINGS = {
    "confirmed": "Holds a room, or stayed",
    "cancelled": "Cancelled",
    "no_show": "Did not show",
    "ignored": "Never held a room",
}
WORDS = {
    "confirmed": r"confirm(ed)?|conf|reserv(ed|ation)|booked|(non)?guaranteed|gtd|definite|tentative|provisional|"
    r"option(al)?|ok|active|new|modified|amended|check(ed)?(in|out)|ck(in|ot|out)|inhouse|due(in|out)|arriv(ed|al)|"
    r"depart(ed|ure)|stayed|stayover|started|processed|completed?|walkin",
    "cancelled": r"cancell?(ed|ation)?(by\w+|late)?|latecancell?(ed|ation)?|cxl|cxld|cx|canc|void(ed)?|storniert",
    "no_show": r"noshow|ns",
    "ignored": r"waitlist(ed)?|[ie]nquiry|quoted?|prospect|denied|turnaway|deleted",
}


def meanings(statuses: pd.Series, answers: Mapping[str, str], report: Report) -> pd.Series:
    """Each row's key in `MEANINGS`. A word that is not known is asked about: one wrong guess can empty the books."""
    given = {
        name_key(key.removeprefix(STATUS_PREFIX)): meaning
        for key, meaning in answers.items()
        if key.startswith(STATUS_PREFIX)
    }
    firsts = statuses.dropna().drop_duplicates()
    known = {word: given.get(name_key(word)) or _usual_meaning(word) for word in firsts}
    for row, word in firsts[~firsts.map(known).isin(list(MEANINGS))].head(MOST_ROWS_NAMED).items():
        question = Question(STATUS_PREFIX + word, tuple(MEANINGS.items()))
        report.fault("reservations", "This status is not known.", "Say what it means.", row, "status", word, question)
    return statuses.map(known)


def _usual_meaning(word: str) -> str | None:
    return next((meaning for meaning, words in WORDS.items() if re.fullmatch(words, header_key(word))), None)
