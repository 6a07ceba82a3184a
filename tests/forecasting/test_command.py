import json

import pandas as pd
import pytest

import engine
from benchmarks import backtest
from engine import tables
from engine.cli import main
from engine.forecasting.starting_values import illustrative
from tests.forecasting.exports import RESORT_ROOMS, TODAY, bookings, csv, steady_hotel


@pytest.fixture
def run(tmp_path):
    """Forecast the steady hotel, or other rows, into tmp_path / "inn"."""

    def forecast(*flags, rows=None, **options):
        rows = steady_hotel().assign(Category="Double", Segment="Direct") if rows is None else rows
        (tmp_path / "export.csv").write_bytes(csv(rows.assign(Guest="Zebedee Quill"), **options))
        places = [str(tmp_path / "export.csv"), "--out", str(tmp_path / "inn")]
        return main(["forecast", *places, "--as-of", str(TODAY), "--days", "30", *map(str, flags)])

    return forecast


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


@pytest.mark.slow
def test_the_resorts_published_file_becomes_a_proven_rate_card(shared, tmp_path):
    export, rooms = shared / "data/bookings/resort.csv.gz", ",".join(f"{k}={n}" for k, n in RESORT_ROOMS.items())
    hotel, out = str(tmp_path / "resort"), tmp_path / "out"
    assert main(["forecast", str(export), "--as-of", "2016-09-01", "--rooms", rooms, "--out", hotel]) == 0
    assert main(["solve", hotel, "--out", str(out)]) == 0
    summary, rates = json.loads((out / "summary.json").read_text()), pd.read_csv(out / "rates.csv")
    assert summary["status"] == "optimal"
    assert any("illustrative" in warning for warning in summary["warnings"])
    assert rates["arrival"].nunique() == 365 and len(rates) < 30_000
    monthly = rates.groupby(rates["arrival"].str[5:7])["reference_rate"].mean()
    assert monthly["08"] > 2.5 * monthly["01"]  # as in what its guests paid


@pytest.mark.slow
def test_the_backtest_beats_both_benchmarks(shared):
    assert len(backtest.DATES) >= 6
    assert backtest.main() == 0


@pytest.mark.slow
def test_only_totals_are_written(run, tmp_path):
    assert run("--rooms", "Double=20,Suite=2", "--upgrades", "double=Suite", "--currency", "EUR") == 0
    assert b"Zebedee" not in b"".join(contents(tmp_path / "inn").values())
    prop = engine.load(tmp_path / "inn")
    assert (prop.settings.name, prop.settings.currency, prop.settings.as_of) == ("inn", "EUR", TODAY)
    assert prop.tables["rooms"][["room_type", "upgrade_to"]].to_numpy().tolist() == [["Double", "Suite"]]
    assert prop.notes == ()


@pytest.mark.slow
def test_room_counts_come_from_a_file_or_a_single_number(run, tmp_path):
    (tmp_path / "rooms.csv").write_text("Room Type;Inventory;Upgrade to\ndouble;20;Suite\nSuite;2;\n")
    assert run("--rooms", tmp_path / "rooms.csv") == 0
    assert engine.load(tmp_path / "inn").tables["capacity"]["rooms"][:2].tolist() == [20, 2]
    assert run("--rooms", 22, "--out", tmp_path / "house") == 0
    assert set(engine.load(tmp_path / "house").tables["capacity"]["rooms"]) == {22}


def test_a_decimal_comma_in_the_export_does_not_change_what_is_read_back(run, tmp_path):
    rows = pd.concat([steady_hotel(), bookings(range(-500, 0, 3), 0)]).assign(Rate=1234.5)
    assert run("--rooms", 20, "--decimal-mark", "comma", rows=rows, sep=";", decimal=",") == 0
    table = engine.load(tmp_path / "inn").tables["forecast"]
    assert set(table["rate"]) == {1234.5} and table["demand"].between(2, 6).all()


@pytest.mark.slow
def test_an_update_keeps_edits_and_remembers_the_mapping(run, tmp_path):
    inn, rows = tmp_path / "inn", steady_hotel().rename(columns={"Booked": "Wann"}).assign(Category="Double")
    assert (
        run("--rooms", "Double=20,Suite=2", "--upgrades", "Double=Suite", "--column", "booked_on=Wann", rows=rows) == 0
    )
    (inn / "segments.csv").write_text("segment,elasticity,why\nAll,1.7,a price test\n")
    (inn / "rooms.csv").write_text("room_type,upgrade_to,min_gap\nDouble,Suite,30\nSuite,,\n")
    capacity = pd.read_csv(inn / "capacity.csv")
    capacity.loc[4, ["rooms", "out_of_order", "overbook"]] = 18, 3, 1
    capacity.to_csv(inn / "capacity.csv", index=False)
    before = contents(inn)

    assert run("--rooms", 20, rows=rows) == 2
    assert contents(inn) == before
    assert run("--update", "--as-of", "2021-03-02", rows=rows) == 0
    assert [contents(inn)[name] == before[name] for name in ("segments.csv", "rooms.csv", "forecast.csv")] == [1, 1, 0]
    prop = engine.load(inn)
    assert prop.tables["capacity"].iloc[2].tolist() == [pd.Timestamp("2021-03-03"), "Double", 18, 8, 3, 1]
    assert illustrative(prop) == []

    assert run("--update", "--rooms", "Double=25,Suite=2", rows=rows) == 0
    prop = engine.load(inn)
    assert set(prop.tables["capacity"]["rooms"]) == {25, 2} and prop.tables["rooms"]["min_gap"].iloc[0] == 30


def test_the_illustrative_warning_can_be_turned_off(run, tmp_path):
    assert run("--rooms", 20) == 0
    prop = engine.load(tmp_path / "inn")
    assert '"Direct" are illustrative' in illustrative(prop)[0]
    assert illustrative(tables.with_settings(prop, illustrative_elasticities=False)) == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "--rooms Standard=80"),
        (("--rooms", "0"), "has no rooms"),
        (("--rooms", "Double=many"), "not a number"),
        (("--rooms", "Double=2,Double=3"), "once"),
        (("--rooms", "Doubel=20"), 'Did you mean "Doubel"'),
        (("--rooms", "nowhere.csv"), "cannot be opened"),
        (("--rooms", "Double=20", "--upgrades", "Twin=Double"), "with no count"),
        (("--rooms", "Double=20", "--upgrades", "Double=Villa"), "Villa"),
        (("--rooms", "20", "--days", "9999"), "730"),
        (("--rooms", "20", "--as-of", "2001-01-01"), "too short"),
        (("--rooms", "20", "--column", "rate=(none)"), '--column "rate=HEADER"'),
        (("--rooms", "20", "--column", "status=Segment"), '--status "Direct=MEANING"'),
    ],
)
def test_bad_input_exits_2_with_its_cure_and_writes_nothing(run, tmp_path, capsys, flags, words):
    assert run(*flags) == 2
    assert words in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["export.csv"]


def test_a_failure_while_writing_leaves_no_folder(run, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    assert run("--rooms", 20) == 1
    assert [file.name for file in tmp_path.iterdir()] == ["export.csv"]


@pytest.mark.slow
def test_an_update_keeps_a_past_event_out_of_the_forecast(run, tmp_path):
    usual = steady_hotel().assign(Category="Double", Segment="Direct")
    first, last = (pd.Timestamp(TODAY) - pd.Timedelta(days=days) for days in (14, 8))
    rows = pd.concat([usual, usual[pd.to_datetime(usual["Arrival"]).between(first, last)]])

    def demand(*flags, rows):
        assert run(*flags, rows=rows) == 0
        return engine.load(tmp_path / "inn").tables["forecast"]["demand"].sum()

    plain, swollen = demand("--rooms", 500, rows=usual), demand("--update", rows=rows)
    (tmp_path / "inn/events.csv").write_text(f"name,date_from,date_to\nFair,{first:%Y-%m-%d},{last:%Y-%m-%d}\n")
    assert demand("--update", rows=rows) == pytest.approx(plain, rel=0.005)
    assert swollen > 1.01 * plain
