"""The one-click file of changes cannot know what was sent, so it must hold all that may have been."""

from engine.exports import FORMATS, days_release
from tests.history.cases import day, publish
from tests.history.review.test_daily import daily


def test_a_second_run_loses_none_of_the_days_changes():
    publish(daily((100, 200, 300, 400), as_of=day(-1)))
    publish(daily((120, 240, 300, 400), as_of=day(0)))
    latest = publish(daily((120, 200, 360, 400), as_of=day(0)))
    rows = FORMATS["daily"].export(days_release(latest.run, True)).rows
    # The second night is as it was yesterday, but 240 may have been sent in between.
    assert rows["rate"].tolist() == [120, 200, 360]
