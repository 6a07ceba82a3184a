import pytest

from engine.forecasting import by_date, in_measure, in_total
from tests.tables.books.inn import DAY, count, day, export, hotel


def test_a_total_weights_the_adr_by_room_nights_and_lacks_what_any_night_lacks():
    rows = export()
    report = by_date(hotel().tables["reservations"], DAY, DAY, day(400))
    total = in_total(report)
    assert in_measure(total, "rooms")["on_the_books"].item() == sum(count(rows, nights=60))
    paid = sum(rate * sum(count(own, nights=1)) for rate, own in rows[rows["arrival"] >= str(day(-2))].groupby("rate"))
    assert in_measure(report, "revenue")["on_the_books"].iloc[0] == pytest.approx(paid)
    adr = report["revenue_on_the_books"].sum() / report["on_the_books"].sum()
    assert in_measure(total, "adr")["on_the_books"].item() == pytest.approx(adr)
    assert report["last_year"].notna().any() and in_measure(total, "rooms")["ahead"].isna().all()
