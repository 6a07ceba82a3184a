import pandas as pd
import pytest

from engine import tables
from engine.cli import main
from engine.errors import UsageError
from engine.exports import FORMATS, open_release
from engine.plans.stays import DAILY_COLUMNS
from tests.exports.cases import MONDAY, STAYS, TUESDAY, body, export, inn, lines, records, run, workbook
from tests.history.cases import inn_frames


def hotel(tuesday=120):
    """With elasticity 1 and rooms to spare, each night is sold at its reference rate."""
    nights = pd.DataFrame({"arrival": pd.date_range(MONDAY, periods=3), "demand": 5, "rate": [100, tuesday, 140]})
    frames = {
        "forecast": pd.concat([nights.assign(room_type="Double"), nights.assign(room_type="Attic", rate=300)]),
        "capacity": pd.DataFrame({"room_type": ["Double", "Attic"], "rooms": 50}),
        "overrides": pd.DataFrame({"date_from": [MONDAY], "date_to": MONDAY, "room_type": "Double", "min_nights": 2}),
        "events": pd.DataFrame({"name": ["=Fair"], "date_from": TUESDAY, "date_to": TUESDAY}),
    }
    return tables.from_frames(inn_frames(rate_card="daily", complete_nights=2, round_to=1) | frames)


def test_every_format_is_made_of_the_approved_nights(tmp_path):
    number, out = run(hotel()), tmp_path / "card.csv"
    assert main(["export", "1", "--format", "daily", "--to", "2031-03-03", "--out", str(out)]) == 0
    assert out.read_text().splitlines()[::2] == [",".join(DAILY_COLUMNS), "2031-03-03,All,Double,100.0,False,False,2"]
    release = open_release(number, last=TUESDAY)
    stays = FORMATS["csv"].export(release).rows.query("room_type == 'Double'")
    assert stays["rate"].tolist() == [100, 110, 120, 130]
    assert stays["status"].tolist() == ["closed", "open", "open", "open"]
    assert FORMATS["fplos"].export(release).rows["fplos"].tolist() == ["YY", "NY", "YY", "YY"]
    booking = FORMATS["booking"].export(release).write().decode().splitlines()
    assert booking[1] == "2031-03-03,2,Double,All,EUR,0.00,220.00"


@pytest.mark.slow
def test_changes_are_the_night_and_the_stays_that_include_it():
    run(hotel())
    number = run(hotel(150))
    assert lines(number, "daily", changes_only=True)[1:] == ["2031-03-04,All,Double,150.0,False,False,1"]
    assert [row["rate"] for row in records(number, changes_only=True)] == ["125.0", "150.0", "145.0"]
    book = workbook(number)
    assert book.sheetnames == ["Rates", "Summary", "Changes", "Booking limits", "Bid prices", "Flat"]
    assert [list(row.values()) for row in body(book["Rates"])[:2]] == [
        [MONDAY, "", 100, 300, "Min 2 nights: Double"], [TUESDAY, "=Fair", 150, 300, ""],
    ]  # fmt: skip
    assert book["Rates"]["C7"].font.bold and not book["Rates"]["D7"].font.bold


@pytest.mark.slow
def test_a_by_stay_card_takes_dates_shows_whole_limits_and_has_no_daily_file():
    number = run(inn([(MONDAY, 1, 1.4, 100.0), *STAYS[1:]]))
    book = workbook(number, last=MONDAY)
    assert [(row["Date"], row["Double"]) for row in body(book["Rates"])] == [(MONDAY, 100)]
    assert [row["Protected"] for row in body(book["Protection limits"])] == [1]
    with pytest.raises(UsageError, match="prices stays"):
        export(number, "daily")
    with pytest.raises(UsageError, match="nothing between"):
        open_release(number, first=TUESDAY, last=MONDAY)
