import pandas as pd
import pytest

import engine
from engine import tables
from engine.forecasting import with_forecast
from engine.plans.messages import unused_notes
from tests.tables.books.inn import count, day, export, hotel


def terms(prop):
    rows = with_forecast(prop).tables["segments"].fillna({"room_type": "", "based_on": ""})
    return rows.set_index(["segment", "room_type"])


def test_the_defaults_are_what_the_hotel_has_been_doing():
    made, rows = with_forecast(hotel()), terms(hotel())
    assert rows.loc[("Direct", ""), "based_on"] == ""
    assert rows.loc[("Online agency", ""), ["based_on", "discount_pct"]].tolist() == ["Direct", 0]
    assert rows.loc[("Wholesale", ""), ["based_on", "discount_pct"]].tolist() == ["Direct", 20]
    assert rows.loc["Corporate", "contract_rate"].to_dict() == {"": 70, "Attic": 84, "Suite": 105}
    assert made.tables["rooms"][["room_type", "upgrade_to"]].to_numpy().tolist() == [
        ["Twin", "Attic"],
        ["Attic", "Suite"],
    ]
    assert (made.rate_card, made.settings.round_to) == ("daily", 1)
    assert with_forecast(made) is made


@pytest.mark.slow
def test_a_published_contract_rate_stays_whatever_the_stays_have_paid():
    nights = "date,segment,room_type,rate\n"
    nights += "".join(f"{day(n)},Corporate,Attic,{rate}\n" for n, rate in enumerate([81, 81, 200]))
    rates = terms(hotel(published_nights=nights)).loc["Corporate", "contract_rate"]
    assert rates.to_dict() == {"": 70, "Attic": 81, "Suite": 105}


@pytest.mark.slow
def test_the_defaults_do_not_follow_each_days_export():
    later = export(5).copy()
    later.loc[(later["segment"] == "Wholesale") & (later["booked_on"] > "2024-05-01"), "rate"] = 50
    assert terms(hotel(later)).equals(terms(hotel()))


@pytest.mark.slow
def test_what_the_user_entered_stands():
    segments = "segment,elasticity,based_on,discount_pct,contract_rate\n"
    segments += "online agency,2,Direct,5,\nWholesale,,Wholesale,,\nCorporate,,,,66\n"
    prop = hotel(segments=segments, rooms="room_type,upgrade_to\nSuite,Twin\n")
    made, rows = with_forecast(prop), terms(prop)
    assert rows.loc[("Online agency", ""), ["elasticity", "discount_pct"]].tolist() == [2, 5]
    assert rows.loc[("Wholesale", ""), "based_on"] == ""
    assert set(made.tables["forecast"].query("segment == 'Corporate'")["rate"]) == {66}
    assert dict(made.tables["rooms"][["room_type", "upgrade_to"]].to_numpy()) == {"Suite": "Twin", "Twin": "Attic"}
    sources = made.derived["elasticities"].set_index("segment")["source"]
    assert sources[["Online agency", "Direct"]].tolist() == ["entered", "starting"]


def test_one_count_serves_for_the_whole_house_and_a_dated_row_for_its_night():
    made = with_forecast(hotel(capacity="date,rooms,out_of_order\n,21,\n2024-06-14,21,4\n"))
    nights = made.tables["capacity"].set_index("date")
    assert set(nights["room_type"]) == {"Room"} and set(nights["rooms"]) == {21}
    assert nights["out_of_order"][nights["out_of_order"] > 0].to_dict() == {pd.Timestamp(day(2)): 4}


@pytest.mark.slow
def test_an_export_that_stops_days_before_as_of_is_called_stale():
    assert not any("stale" in note for note in with_forecast(hotel()).notes)
    assert any("stale" in note for note in with_forecast(tables.with_settings(hotel(), as_of=day(4))).notes)


@pytest.mark.slow
def test_the_results_have_the_true_count_apart_from_expected_cancellations(tmp_path):
    plan = engine.solve(hotel())
    engine.write_results(plan, tmp_path)
    pace = pd.read_csv(tmp_path / "pace.csv")
    assert pace["on_the_books"].tolist() == count(export())
    assert (pace["on_the_books"] - pace["pickup_7"]).tolist() == count(export(-7))
    net = plan.resources.groupby("date")["booked"].sum().head(14).to_numpy()
    assert net == pytest.approx(pace["on_the_books"] - pace["expected_cancellations"], abs=0.02)
    assert pace["last_year"].isna().all()
    assert set(pd.read_csv(tmp_path / "elasticities.csv")["source"]) == {"starting"}


def test_an_export_with_no_past_stays_is_refused_with_its_cure():
    rows = export()
    with pytest.raises(engine.InputError, match="Export past arrivals too"):
        with_forecast(hotel(rows[pd.to_datetime(rows["arrival"]) >= pd.Timestamp(day(0))]))


def test_a_contracts_rate_in_a_type_that_it_seldom_took_follows_the_houses_premium():
    rows = export()
    firm = rows["segment"] == "Corporate"
    stray = rows[firm & (rows["room_type"] == "Attic")].head(1).assign(rate=300)
    rates = terms(hotel(pd.concat([rows[~firm | (rows["room_type"] == "Twin")], stray]))).loc["Corporate"]
    assert rates["contract_rate"].to_dict() == pytest.approx({"": 70, "Attic": 70 * 1.2, "Suite": 70 * 1.5}, abs=1)


def test_complimentary_stays_hold_their_rooms_and_get_no_rate_although_a_few_were_charged():
    rows = export().copy()
    guests = rows.index[::10]
    rows.loc[guests, ["segment", "rate"]] = ["Owner", 0.0]
    rows.loc[guests[::10], "rate"] = 12.0
    made = with_forecast(hotel(rows))
    assert "Owner" not in {*made.tables["segments"]["segment"], *made.tables["forecast"]["segment"]}
    assert made.derived["nights"]["on_the_books"].tolist() == count(rows)
    assert any('no rates: "Owner"' in note for note in made.notes)


def test_a_night_with_its_rooms_out_of_order_is_forecast_at_the_guests_that_it_already_has():
    nights = with_forecast(hotel(capacity="date,rooms,out_of_order\n,21,\n2024-06-24,21,21\n")).derived["nights"]
    night = nights.set_index("date").loc["2024-06-24"]
    assert night["to_come"] > 1 and night["forecast"] == pytest.approx(night["on_the_books"] - night["cancellations"])


def test_more_rooms_on_the_books_than_in_the_house_are_pointed_out():
    fullest = max(count(export()))
    notes = with_forecast(hotel(capacity=f"rooms\n{fullest - 1}\n")).notes
    assert any(f"{fullest} of {fullest - 1}. The plan counts on" in note for note in notes)


def test_a_hotel_with_only_contracts_has_nothing_to_test():
    made = with_forecast(hotel(export().query("segment == 'Corporate'")))
    assert made.derived["testing"][["bookings", "margin"]].iloc[0].tolist() == [0, 0]


def test_a_by_stay_card_does_not_warn_of_contract_rates_that_it_uses():
    assert unused_notes(with_forecast(tables.with_settings(hotel(), rate_card="by_stay"))) == []
