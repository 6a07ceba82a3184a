import pandas as pd
import pytest

from engine import InputError
from engine.markets import build_offer
from engine.markets.competitors import market_by_night, with_positions
from engine.tables import from_frames, read_files, with_settings, with_tables, write_workbook

DATES = pd.date_range("2027-03-15", periods=5)
WIDE = """Rate shop for Seaview
Shop date:;14.03.2027

Day;Date;Seaview;Max Hotel;Grand;Days Inn;Compset median;Occupancy %
Mon;15.03.2027;110,00 €;90,00 €;1.200,50 €;100,00 €;100,00 €;50%
Tue;16.03.2027;120,00 €;Sold out;closed;80,00 €;80,00 €;60%
Wed;17.03.2027;;LOS2;-;;;70%
"""
LONG = """Shop date,Check-in,Hotel name,Room,Price,Status
2027-03-13,2027-03-15,Max Hotel,Double,$70,Available
2027-03-14,2027-03-15,Max Hotel,Suite,$300,Available
2027-03-14,2027-03-15,Max Hotel,Double,$90,Available
2027-03-14,2027-03-15,Grand,Double,"$1,200.50",Available
2027-03-14,2027-03-15,Days Inn,Double,$100,Available
2027-03-14,2027-03-15,My hotel,Double,$110,Available
2027-03-13,2027-03-16,Max Hotel,Double,$60,Available
2027-03-14,2027-03-16,Max Hotel,Double,sold out,
2027-03-14,2027-03-16,Grand,Double,,Closed
2027-03-14,2027-03-16,Days Inn,Double,$80,Available
2027-03-14,2027-03-16,My hotel,Double,$120,Available
2027-03-14,2027-03-17,Grand,Double,,
"""


def hotel():
    stays = [(date, 1, segment, 5, 100) for date in DATES for segment in ("Contract", "Direct")]
    stays.append((DATES[1], 2, "Direct", 1, 100))
    frames = {
        "forecast": pd.DataFrame(stays, columns=["arrival", "nights", "segment", "demand", "rate"]),
        "capacity": pd.DataFrame({"rooms": [50]}),
        "segments": pd.DataFrame({"segment": ["Contract", "Direct"], "elasticity": [0, 1.5]}),
    }
    return from_frames(frames, "Seaview")


def shopped(*rates):
    return with_tables(hotel(), competitors=pd.DataFrame({"date": DATES, "competitor": "Grand", "rate": rates}))


@pytest.mark.slow_cases
@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
def test_either_layout_gives_the_same_market_and_survives_saving(text):
    prop = read_files({"competitors.csv": text.encode()}, base=hotel())
    market = market_by_night(prop)[["median", "lowest", "highest", "on_sale", "sold_out", "own"]]
    assert market.fillna(-1).to_numpy().tolist() == [
        [100, 90, 1200.5, 3, 0, 110],
        [80, 80, 80, 1, 2, 120],
        [-1, -1, -1, 0, 0, -1],
    ]
    assert read_files({"Seaview.xlsx": write_workbook(prop)}).digest == prop.digest


def test_a_cell_that_is_no_rate_is_named():
    with pytest.raises(InputError, match=r'row 6.*"8o"'):
        read_files({"competitors.csv": WIDE.replace("closed;80,00 €", "closed;8o").encode()}, base=hotel())


def test_nights_far_from_the_usual_position_are_flagged():
    found = with_positions(market_by_night(shopped(80, 82, 120, 78, 50)), pd.Series(100.0, DATES))
    assert found["flag"].tolist() == ["", "", "below", "", "above"]
    assert found["usual_position"][0] == 1.25
    assert with_positions(market_by_night(hotel())).empty


def test_a_weight_moves_public_reference_rates_with_the_market_and_is_off_by_default():
    prop = shopped(80, 80, 112, None, 80)  # 40% dearer on the third night
    assert set(build_offer(prop).products["reference_rate"]) == {100}
    products = build_offer(with_settings(prop, competitor_weight_pct=50)).products
    direct = products[products["segment"] == "Direct"]
    assert direct["reference_rate"].tolist() == pytest.approx([100, 100, 120, 100, 100, 110])
    assert direct["ceiling"].tolist() == pytest.approx(130 * direct["competitor_factor"])
    assert set(products.query("segment == 'Contract'")["reference_rate"]) == {100}
