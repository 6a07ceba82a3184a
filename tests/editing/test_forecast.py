from datetime import date

import pytest

from engine.editing.forecast import adjust_demand, covered_rows
from engine.errors import UsageError
from engine.scope import Scope
from tests.editing.inn import ferry, inn

WED, THU = date(2027, 1, 6), date(2027, 1, 7)


def stays(prop, covered):
    rows = prop.tables["forecast"][covered]
    return set(zip(rows["arrival"].dt.day, rows["nights"], strict=True))


def test_an_event_lifts_only_its_dates_and_segment_and_leaves_the_original_alone():
    prop = inn()
    rows = adjust_demand(prop, Scope(WED, THU, names={"segment": ["A"]}), 30).tables["forecast"]
    event = rows["arrival"].dt.day.isin([6, 7]) & (rows["segment"] == "A")
    assert rows["demand"][event].tolist() == pytest.approx([13] * 4)
    assert (rows["demand"][~event] == 10).all()
    assert (prop.tables["forecast"]["demand"] == 10).all()


def test_in_house_covers_stays_that_run_into_the_night_but_not_those_that_leave_that_morning():
    prop = inn()
    assert stays(prop, covered_rows(prop, Scope(THU, THU), in_house=True)) == {(5, 3), (6, 3), (7, 1), (7, 3)}


def test_weekdays_narrow_the_range():
    prop, saturdays = inn(), Scope(weekdays=[5])
    assert stays(prop, covered_rows(prop, saturdays)) == {(9, 1), (9, 3)}
    assert stays(prop, covered_rows(prop, saturdays, in_house=True)) == {(7, 3), (8, 3), (9, 1), (9, 3)}


def test_a_network_is_adjusted_by_product():
    rows = adjust_demand(ferry(), Scope(names={"product": ["Van"]}), -25).tables["products"]
    assert rows["demand"].tolist() == [10, 3]


@pytest.mark.parametrize(("scope", "percent"), [(Scope(THU, WED), 10), (Scope(), -101), (Scope(), float("nan"))])
def test_an_adjustment_that_means_nothing_is_refused(scope, percent):
    with pytest.raises(UsageError):
        adjust_demand(inn(), scope, percent)
