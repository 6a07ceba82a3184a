import pytest

from tests.tables.samples import APARTMENTS, HOTEL, NETWORK, faults, places, read

FORECAST = HOTEL["forecast"]
NIGHTS = "date,room_type,rooms\n,Suite,5\n2027-03-12,Standard,40\n2027-03-13,Standard,40\n"


def test_problems_in_every_table_are_listed_together_with_their_cures():
    found = faults(
        forecast=FORECAST.replace("12.5", "-1").replace("161", "0") + "2027-03-11,2,online ta,Suite,1,100\n",
        capacity=HOTEL["capacity"].replace("40", "forty"),
        segments=HOTEL["segments"].replace("15", "100"),
        settings="setting,value\nround_to,often\n",
    )
    assert sorted(places(found), key=str) == [
        ("capacity", 2, "rooms"),
        ("forecast", 2, "demand"),
        ("forecast", 4, "rate"),
        ("forecast", 6, None),
        ("segments", 3, "commission_pct"),
        ("settings", 2, "value"),
    ]
    assert all(fault.cure and fault.value for fault in found)
    assert "repeats row 3" in next(fault.message for fault in found if fault.row == 6)


@pytest.mark.parametrize(
    ("base", "table", "text", "row", "column"),
    [
        (HOTEL, "forecast", FORECAST.replace(",3,", ",1.5,"), 5, "nights"),
        (HOTEL, "forecast", FORECAST.replace(",3,", ",4000,"), 5, "nights"),
        (HOTEL, "forecast", FORECAST.replace("2027-03-13", "2072-03-13"), 5, "arrival"),
        (HOTEL, "forecast", FORECAST.replace("Suite", "Loft"), 3, "room_type"),
        (HOTEL, "forecast", "arrival,room_type,demand,rate,floor,ceiling\n2027-03-11,Suite,1,9,8,7\n", 2, "floor"),
        (HOTEL, "capacity", NIGHTS, None, "date"),
        (HOTEL, "capacity", HOTEL["capacity"] + ",Suite,6\n", 4, None),
        (HOTEL, "capacity", HOTEL["capacity"] + "2027-03-12,Standrd,6\n", 4, "room_type"),
        (HOTEL, "capacity", "room_type,rooms,out_of_order\nStandard,40,41\nSuite,5,0\n", 2, "out_of_order"),
        (HOTEL, "capacity", None, None, None),
        (HOTEL, "segments", "segment,discount_pct\nDirect,10\n", 2, "discount_pct"),
        (HOTEL, "segments", "segment,based_on\nDirect,Online TA\nOnline TA,Direct\n", 3, "based_on"),
        (HOTEL, "segments", "segment,based_on\nDirect,Rack\n", 2, "based_on"),
        (HOTEL, "segments", "segment,floor_pct,ceiling_pct\nDirect,0.7,1.3\n", 2, "ceiling_pct"),
        (HOTEL, "segments", "segment,days_left_from,days_left_to\nDirect,9,3\n", 2, "days_left_from"),
        (HOTEL, "segments", "segment,room_type,days_left_to\nDirect,Standard,\nDirect,,5\n", 3, "segment"),
        (HOTEL, "rooms", "room_type,upgrade_to\nStandard,Suite\nSuite,Standard\n", 3, "upgrade_to"),
        (HOTEL, "rooms", "room_type,upgrade_to\nSuite,Suite\n", 2, "upgrade_to"),
        (HOTEL, "rooms", "room_type,upgrade_to\nSuite,Villa\n", 2, "upgrade_to"),
        (HOTEL, "rooms", "room_type,min_gap\nStandard,20\n", 2, "min_gap"),
        (HOTEL, "cross_effects", "segment,arrival_shift,cross_elasticity\nDirect,1,0.2\n", 2, "other_segment"),
        (HOTEL, "cross_effects", "cross_elasticity\n0.2\n", 2, "cross_elasticity"),
        (HOTEL, "overrides", "date_from,date_to,closed\n2027-03-12,2027-03-11,yes\n", 2, "date_from"),
        (HOTEL, "overrides", "segment,closed\nDirect,maybe\n", 2, "closed"),
        (HOTEL, "settings", "setting,value\nas_of,2027-03-14\n", None, None),
        (HOTEL, "settings", "setting,value\nround_to,5\nround_ending,9\n", 3, "value"),
        (HOTEL, "settings", "setting,value\nround_too,5\n", 2, "setting"),
        (HOTEL, "settings", "setting,value\nrate_card,weekly\n", 2, "value"),
        (HOTEL, "settings", "setting,value\nencoding,klingon\n", 2, "value"),
        (HOTEL, "settings", "setting,value\nname,A\nName,B\n", 3, "setting"),
        (APARTMENTS, "expirations", "date,leases\n2027-04-01,6\n2027-04-01,5\n", 3, "leases"),
        (APARTMENTS, "expirations", "date,unit_type\n2027-04-01,Loft\n", 2, "unit_type"),
        (APARTMENTS, "lease_forecast", "move_in,term,demand,rent\n2027-03-01,0,2,1500\n", 2, "term"),
        (NETWORK, "usage", NETWORK["usage"] + "Week,Vans\n", 4, "resource"),
        (NETWORK, "products", NETWORK["products"] + "DAY,1,1\n", 4, "product"),
        (NETWORK, "cross_effects", "product,other_product,cross_elasticity\nDay,Day,0.1\n", 2, "cross_elasticity"),
    ],
)
def test_one_mistake_gives_one_fault_at_its_place(base, table, text, row, column):
    assert places(faults(base, **{table: text})) == [(table, row, column)]


def test_a_bad_date_in_capacity_is_not_also_a_missing_night():
    assert places(faults(capacity=NIGHTS + "2027-03-111,Standard,40\n")) == [("capacity", 5, "date")]


def test_nights_before_as_of_need_no_capacity_and_their_arrivals_are_kept():
    assert len(read(capacity=NIGHTS, answers={"as_of": "2027-03-12"}).tables["forecast"]) == 4


@pytest.mark.parametrize(
    "tables",
    [
        {"segments": HOTEL["segments"].replace("Direct", "Driect")},
        {"forecast": FORECAST.replace("Direct", "Diret")},
        {"forecast": FORECAST + "2027-03-13,1,Diret,Suite,1,100\n"},
    ],
)
def test_a_misspelt_segment_gets_a_suggestion(tables):
    (fault,) = faults(**tables)
    assert "Did you mean" in fault.cure
    assert "Direct" in str(fault)


@pytest.mark.parametrize(
    ("listed", "other"),
    [
        ("Tier 1", "Tier 2"),
        ("Tier II", "Tier III"),
        ("Corporate A", "Corporate B"),
        ("Corporate UK", "Corporate US"),
        ("wholesale_a", "wholesale_b"),
        ("SegmentA", "SegmentB"),
        ("BAR", "BAR+"),
        ("Refundable", "Nonrefundable"),
        ("Direct", "Crew"),
    ],
)
def test_a_segment_that_is_only_unlisted_is_a_note(listed, other):
    prop = read(forecast=FORECAST.replace("Direct", other), segments=HOTEL["segments"].replace("Direct", listed))
    assert [other in prop.notes[0], listed in prop.notes[1]] == [True, True]


def test_similar_names_with_rows_for_the_same_stay_are_two_names():
    prop = read(
        forecast="arrival,segment,room_type,demand,rate\n2027-03-11,Group,Suite,1,90\n2027-03-11,Groups,Suite,2,80\n",
        capacity="room_type,rooms\nSuite,5\nSuites,3\n",
        segments="segment,elasticity\nGroup,2\n",
    )
    assert prop.tables["forecast"]["segment"].tolist() == ["Group", "Groups"]
    assert 'defaults apply: "Groups". Did you mean "Group"?' in prop.notes[0]


def test_equally_specific_rows_may_overlap_where_a_more_specific_one_wins():
    segments = "segment,room_type,days_left_to\nDirect,Standard,\nDirect,,5\nDirect,Standard,5\nOnline TA,,\n"
    assert read(segments=segments).notes == ()


def test_rows_that_match_nothing_are_harmless():
    prop = read(
        capacity=HOTEL["capacity"] + ",Villa,2\n",
        overrides="segment,rate\nCrew,80\n",
        published="arrival,segment,rate\n2020-01-01,Crew,80\n",
    )
    assert prop.notes == ('Overrides for "Crew" match nothing in forecast.',)


def test_plain_defaults_are_filled_and_inherited_values_stay_missing():
    prop = read(
        forecast="arrival,demand,rate,elasticity\n2027-03-11,1,9,-1.4\n2027-03-12,0,9,\n", capacity="rooms\n5\n"
    )
    forecast = prop.tables["forecast"]
    assert forecast.loc[2, ["nights", "segment", "room_type", "elasticity"]].tolist() == [1, "All", "Room", 1.4]
    assert forecast.loc[3, ["elasticity", "floor", "ceiling", "cost"]].isna().all()
    renewal = read(APARTMENTS, segments="segment,renewal\nNew lease,\nStay,Yes\n").tables["segments"]["renewal"]
    assert (renewal.isna()[2], renewal[3]) == (True, True)


@pytest.mark.parametrize(("ending", "step"), [("9", 10), ("0.99", 1), ("95", 100), ("4.99", 10)])
def test_an_ending_alone_implies_the_next_power_of_ten(ending, step):
    assert read(answers={"round_ending": ending}).settings.round_to == step


def test_settings_are_read_as_people_type_them():
    prop = read(settings="Setting;Value\nAs of;03/04/2026\nMax move %;12,5%\nDate order;Day first\nOwner;Ann\n")
    assert (str(prop.settings.as_of), prop.settings.max_move_pct) == ("2026-04-03", 12.5)
    assert prop.notes == ('settings: Skipped row 5: there is no setting called "Owner".',)
