import json
import re
from pathlib import Path

import pandas as pd
import pytest

from engine.cli import main

NAMES = ['He said "hi", twice', "NA", "<b>$5 *deal*"]


@pytest.fixture
def hotel(tmp_path):
    folder = tmp_path / "Seaview"
    folder.mkdir()
    forecast = {"arrival": "2027-03-01", "segment": NAMES, "demand": [10, 3e-8, 0], "rate": 100}
    pd.DataFrame(forecast).to_csv(folder / "forecast.csv", index=False)
    (folder / "capacity.csv").write_text("rooms\n8\n")
    return folder


def test_the_result_files_follow_the_contract(hotel, tmp_path, home):
    out = tmp_path / "new/out"
    assert main(["solve", str(hotel), "--out", str(out)]) == 0
    assert {file.name: file.read_text().split("\n")[0] for file in out.glob("*.csv")} == {
        "rates.csv": "arrival,nights,segment,room_type,reference_rate,rate,demand,sales,status,hurdle",
        "bid_prices.csv": "date,room_type,available,sold,bid_price",
        "protection.csv": "arrival,segment,room_type,protected,booking_limit",
    }
    rates = pd.read_csv(out / "rates.csv", dtype=str, keep_default_na=False)
    assert list(rates.segment) == NAMES
    assert list(rates.arrival) == ["2027-03-01"] * 3
    assert all(
        re.fullmatch(r"\d+\.\d{9}", cell) for cell in rates[["rate", "demand", "sales", "hurdle"]].to_numpy().flat
    )
    assert list(rates.demand.astype(float)) == pytest.approx([8, 2.4e-8, 0], rel=1e-6)
    summary = json.loads((out / "summary.json").read_text())
    assert {"solver", "solve_seconds", "warnings"} <= set(summary)
    figures = [summary[name] for name in ("status", "revenue", "margin", "upper_bound", "gap", "baseline_margin")]
    assert figures == pytest.approx(["optimal", 960, 960, 960, 0, 800], abs=1e-5)
    assert not home.exists()


def test_bad_input_exits_2_with_every_problem_and_writes_nothing(hotel, tmp_path, capsys):
    (hotel / "forecast.csv").write_text("arrival,demand,rate\n2027-03-01,many,100\n2027-03-02,1,-5\n")
    assert main(["solve", str(hotel), "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert 'row 2, column demand, value "many"' in error
    assert 'row 3, column rate, value "-5"' in error
    assert not (tmp_path / "out").exists()


def test_infeasible_pure_pricing_exits_2(hotel, tmp_path, capsys):
    (hotel / "capacity.csv").write_text("rooms\n2\n")
    assert main(["solve", str(hotel), "--out", str(tmp_path / "out"), "--no-rationing"]) == 2
    assert "infeasible" in capsys.readouterr().err


def test_a_failed_write_leaves_the_earlier_results_whole(hotel, tmp_path, monkeypatch):
    arguments = ["solve", str(hotel), "--out", str(out := tmp_path / "out")]
    main(arguments)
    before = {file.name: file.read_bytes() for file in out.iterdir()}
    (hotel / "capacity.csv").write_text("rooms\n2\n")
    write = Path.write_bytes

    def fill_up(path, data):
        if data.startswith(b"{"):
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert main(arguments) == 1
    assert {file.name: file.read_bytes() for file in out.iterdir()} == before


def test_a_result_file_that_this_plan_does_not_have_is_removed(hotel, tmp_path):
    (out := tmp_path / "out").mkdir()
    for name in ("lease_terms.csv", "notes.txt"):
        (out / name).write_text("earlier")
    assert main(["solve", str(hotel), "--out", str(out)]) == 0
    assert [file.name for file in out.iterdir() if file.read_text() == "earlier"] == ["notes.txt"]
