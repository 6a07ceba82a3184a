from datetime import date
from functools import cache

import pandas as pd
import pytest

from engine import InputError, tables
from engine.tables.books.updates import entered
from tests.tables.books.inn import DAY, coming, count, csv, day, export, held, hotel

EITHER = pytest.mark.parametrize("ids", [True, False])


def start(rows):
    prop = hotel(rows)
    return entered(prop, prop.tables["reservations"].head(0))


@cache
def first(ids):
    return start(export(0, ids))


def upload(prop, rows, **answers):
    return tables.read_files({"any name.csv": csv(rows)}, answers, prop)


def said(prop, words):
    return any(words in note for note in prop.notes)


@pytest.mark.slow_cases
@EITHER
def test_every_morning_reads_as_its_own_export_did(ids):
    exports = [export(later, ids).copy() for later in range(4)]
    moved, deleted, twice = coming(exports[0])[:3]
    for later, rows in enumerate(exports[1:], 1):
        rows.loc[moved, "arrival"] += pd.Timedelta(days=1)
        rows.loc[twice, "nights"] += later % 2
    exports[2] = exports[2].drop(deleted)
    prop = first(ids)
    for later, rows in enumerate(exports[1:], 1):
        prop = upload(prop, rows)
        assert prop.settings.as_of == day(later)
    assert [held(prop, day(later)) for later in range(4)] == [count(rows) for rows in exports]
    assert len(prop.tables["reservations"]) == len(exports[3]) + 5  # one move, three changes and one return


def test_with_ids_an_export_may_hold_only_changes_or_only_deletions():
    whole = export().assign(status="Confirmed").query("cancelled_on.isna()")
    change = whole.loc[coming(whole)[:1]].assign(nights=5)
    prop = upload(start(whole), change, as_of=day(1))
    second = pd.concat([whole.drop(change.index), change])
    prop = upload(prop, change.assign(status="Waitlisted"), as_of=day(2))
    assert [held(prop, day(n)) for n in range(3)] == [count(whole), count(second), count(whole.drop(change.index))]
    assert not said(prop, "lacks")


def test_identical_rows_without_ids_are_counted_one_by_one():
    rows = export(ids=False)
    same = rows.loc[coming(rows)[:1]]
    three, two = pd.concat([rows, same, same]), pd.concat([export(1, ids=False), same])
    prop = upload(start(three), two)
    assert (held(prop, DAY), held(prop, day(1))) == (count(three), count(two))


@EITHER
@pytest.mark.slow
def test_many_missing_reservations_are_kept_with_a_warning_until_the_user_says(ids):
    rows = export(1, ids)
    short = rows.drop(coming(export())[::2])
    before = first(ids)
    kept = upload(before, short)
    assert said(kept, "not taken for cancellations")
    assert held(kept, day(1), day(1)) == count(rows, day(1))
    assert held(upload(before, short, missing_reservations="remove"), day(1), day(1)) == count(short, day(1))


@EITHER
@pytest.mark.slow
def test_an_export_of_a_moving_window_keeps_the_history(ids):
    rows = export(1, ids)
    prop = upload(first(ids), rows[rows["arrival"] >= pd.Timestamp(day(1))])
    assert held(prop, day(1), day(-100), 100) == count(rows, day(-100), 100)


@EITHER
@pytest.mark.slow
def test_an_older_export_changes_nothing(ids):
    prop = upload(first(ids), export(2, ids))
    again, earlier = upload(prop, export(0, ids)), upload(prop, export(0, ids), as_of=DAY)
    assert again.table_digests == earlier.table_digests == prop.table_digests
    assert said(again, "stale") and not said(earlier, "stale")
    assert (again.settings.as_of, earlier.settings.as_of) == (day(2), DAY)
    assert said(upload(prop, export(2, ids), as_of=day(3)), "nothing new")


@EITHER
@pytest.mark.slow
def test_a_second_upload_of_a_day_takes_the_place_of_the_first(ids):
    wrong = export(1, ids).copy()
    wrong.loc[coming(wrong)[-4:], "nights"] = 6
    prop = upload(upload(first(ids), wrong), export(1, ids))
    assert (held(prop, DAY), held(prop, day(1))) == (count(export()), count(export(1)))
    assert prop.tables["reservations"]["nights"].max() == 2


def test_an_undated_cancellation_is_dated_by_the_export_that_first_shows_it():
    rows = export().query("cancelled_on.isna()").drop(columns="cancelled_on").assign(status="Confirmed")
    prop = start(rows)
    rows.loc[rows["arrival"].idxmax(), "status"] = "Cancelled"
    for later in (1, 2):
        prop = upload(prop, rows, as_of=day(later))
    assert prop.tables["reservations"]["cancelled_on"].dropna().tolist() == [pd.Timestamp(DAY)]


def test_another_hotels_export_is_refused():
    with pytest.raises(InputError, match="this hotel's"):
        upload(first(True), export(1).assign(id=lambda rows: rows["id"] + "0000"))


def test_a_current_export_is_as_of_today_and_an_old_one_says_its_date():
    old = first(True)
    assert old.settings.as_of == DAY and said(old, "Wed 12 Jun 2024")
    dates, shift = ["booked_on", "arrival", "cancelled_on"], date.today() - day(2)
    current = start(export().assign(**{name: export()[name] + shift for name in dates}))
    assert current.settings.as_of == date.today() and not said(current, "Planned as of")


def test_a_booking_with_a_mistyped_year_does_not_set_the_date():
    slip = export().head(1).assign(id="R9999", booked_on=pd.Timestamp("2025-06-01"), arrival=pd.Timestamp("2025-06-02"))
    assert start(pd.concat([export(), slip])).settings.as_of == DAY
