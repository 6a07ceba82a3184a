from datetime import timedelta

import pandas as pd
import pytest

from engine import history, tables
from engine.demos import load_demo
from engine.errors import UsageError
from tests.exports.cases import BOSS, MONDAY, STAYS, export, inn, lines, records, repriced, run


def ids(*rows):
    return {"channel_ids": pd.DataFrame(rows)}


@pytest.mark.slow
def test_booking_prices_are_stay_totals_with_0_for_closed_and_missing():
    number = run(inn())
    assert lines(number, "booking") == [
        "2031-03-03,2,Double,Direct,EUR,100.00,0.00,0.00",
        "2031-03-04,2,Double,Direct,EUR,120.00,0.00,0.00",
    ]
    warnings = " ".join(export(number, "booking").warnings)
    assert "Names stand in" in warnings and "approved rate: 2 stays" in warnings and "1 limited stay" in warnings


@pytest.mark.slow
def test_an_open_stay_after_a_gap_keeps_its_place_and_half_a_cent_goes_up():
    number = run(inn(STAYS[:2]))
    assert lines(number, "booking") == ["2031-03-03,2,Double,Direct,EUR,100.00,0.00,100.01"]
    assert lines(number, "fplos") == ["arrival,segment,room_type,fplos", "2031-03-03,Direct,Double,YNY"]


@pytest.mark.slow
def test_a_change_sends_the_whole_of_its_row_and_no_other():
    stays = [(MONDAY, 2, 0.5, 130.0), *STAYS[2:]]
    run(inn([STAYS[0], *stays]))
    number = run(inn([repriced(110)[0], *stays]))
    assert lines(number, "booking", changes_only=True) == ["2031-03-03,2,Double,Direct,EUR,110.00,260.00"]
    assert records(number, "fplos", changes_only=True) == []


@pytest.mark.slow
def test_a_stay_that_leaves_the_forecast_is_sent_as_closed():
    run(inn(STAYS[:2]))
    number = run(inn(STAYS[:1]))
    assert [row["fplos"] for row in records(number, "fplos", changes_only=True)] == ["YNN"]
    assert lines(number, "booking", changes_only=True)[0].endswith("100.00,0.00,0.00")


def test_once_ids_are_given_a_segment_without_one_stays_off_the_channel():
    prop = inn(STAYS[:1], ("Contract", "Online"))
    number = run(prop)
    given = ids({"room_type": "Double", "room_id": "0144", "occupancy": 3}, {"segment": "Online", "rate_id": 23543})
    history.save_property(BOSS, "Inn", tables.with_tables(prop, **given), 1)
    assert lines(number, "booking") == ["2031-03-03,3,0144,23543,EUR,100.00"]
    assert export(number, "booking").warnings == ("Left out, for want of a room ID or rate ID: Contract, Double.",)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"more": ids({"rate_id": "7"})}, "overwrite"),
        ({"more": ids({"segment": "Onlin", "rate_id": "7"})}, "Check the names"),
        ({"more": ids({"segment": "Online", "rate_id": "BAR-1"})}, "whole numbers, unlike BAR-1"),
        ({"more": ids({"room_id": "14,4"})}, "whole numbers"),
        ({"currency": None}, "no currency"),
        ({"currency": "$"}, "three-letter"),
    ],
)
def test_a_booking_file_that_would_mislead_is_refused(changes, message):
    with pytest.raises(UsageError, match=message):
        export(run(inn(segments=("Contract", "Online"), **changes)), "booking")


def test_booking_takes_no_stay_over_90_nights():
    file = export(run(inn([(MONDAY, 90, 1, 10), (MONDAY, 91, 1, 10)])), "booking")
    assert file.write().decode().endswith(",0.00,900.00\n")
    assert "1 stay over" in file.warnings[-1]


@pytest.mark.slow_cases
@pytest.mark.parametrize("name", ["booking", "fplos"])
def test_channel_files_are_never_drafts_and_only_for_hotels(name):
    with pytest.raises(UsageError, match="cannot be a draft"):
        export(run(inn(), approve=False), name, draft=True)
    with pytest.raises(UsageError, match="is for hotels"):
        export(run(load_demo("rental-cars")), name)


@pytest.mark.slow_cases
@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x"])
def test_formula_like_names_stay_text_in_every_csv(name):
    number = run(inn(STAYS[:1], (name,)))
    assert records(number)[0]["segment"] == records(number, "fplos")[0]["segment"] == f"'{name}"
    assert lines(number, "booking")[0].split(",")[3] == f"'{name}"


@pytest.mark.slow
def test_booking_gets_check_ins_from_yesterday_to_729_days_ahead(set_today):
    number = run(inn())  # Monday and Tuesday

    def sent(days_from_monday):
        set_today(MONDAY + timedelta(days=days_from_monday))
        file = export(number, "booking")
        return file.rows["checkin"].dt.day.tolist(), sum("1 check-in date" in warning for warning in file.warnings)

    assert [sent(days) for days in (-729, -728, 1, 2)] == [([3], 1), ([3, 4], 0), ([3, 4], 0), ([4], 1)]
    for days in (-730, 3):
        with pytest.raises(UsageError, match="this card has none"):
            sent(days)


@pytest.mark.slow
def test_each_occupancy_has_its_own_row_and_a_narrower_row_still_wins():
    given = ids(
        {"room_id": "14", "occupancy": 1},
        {"occupancy": 2},
        {"segment": "Online", "rate_id": "7"},
        {"segment": "Family", "rate_id": "8", "occupancy": 4},
        {"segment": "Famly", "rate_id": "9"},
    )
    number = run(inn(STAYS[:1], ("Online", "Family"), more=given))
    assert lines(number, "booking") == [f"2031-03-03,{cells},EUR,100.00" for cells in ("4,14,8", "1,14,7", "2,14,7")]
    assert "not on this card: Famly" in export(number, "booking").warnings[0]
