import pytest
from streamlit.testing.v1 import AppTest


def panels():
    from pages.ui.widgets import why
    from tests.analysis.hotels import day, nightly, one_night

    before, after = (one_night(10, {"rate_card": "daily"}, capacity=nightly(10, booked=rooms)) for rooms in (0, 4))
    why.why_this_night(after, day(0).date())
    why.why_this_night(after, day(99).date(), key="off the card")
    why.why_it_changed(before, after, after.nights.iloc[0])


@pytest.mark.slow
def test_a_nights_panels_say_why_it_is_so_and_why_it_moved():
    app = AppTest.from_function(panels, default_timeout=120).run()
    app.button[0].click().run()
    said = " ".join(element.value for element in [*app.markdown, *app.info]).replace("\\", "")
    assert not app.exception
    assert "The rate is 120.00, 20.00 above its reference rate. Rooms are short" in said
    assert "no rate for All, Room" in said
    assert "rose by 20.00, mainly because of the change in the rooms on the books" in said
    assert "from 0 to 4 rooms on the books" in said
