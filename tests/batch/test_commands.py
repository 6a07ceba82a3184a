import io
import json
from datetime import timedelta

import pytest

from engine import history
from engine.cli import main
from engine.history.store import database
from tests.batch.commands import chain, each_once, recorded
from tests.history.cases import published, write_inn


@pytest.fixture
def rackrate(capsys):
    def command(*arguments, status=0):
        returned = main([str(argument) for argument in arguments])
        out, errors = capsys.readouterr()
        assert returned == status, errors
        return json.loads(out) if "--json" in arguments else out + errors

    return command


def test_the_daily_cycle_from_the_command_line(rackrate, tmp_path):
    inn = write_inn(tmp_path / "inn")
    assert rackrate("runs", "--json") == []
    assert rackrate("run", inn, "--json") == [{"run": 1, "property": "Inn", "changes": 3, "pending": 3, "dates": 3}]
    assert "approved 3" in rackrate("approve", 1, "--all")
    assert "nothing was pending" in rackrate("approve", 1, "--all")
    assert rackrate("run", inn, inn, "--json") == [
        {"run": 2, "property": "Inn", "changes": 0, "pending": 0, "dates": 0}
    ]
    assert "superseded by run 2" in rackrate("approve", 1, "--all", status=2)
    assert "no run 9" in rackrate("approve", 9, "--all", status=2)
    rackrate("run", "Inn", "--as-of", "2027-03-02")
    rackrate("run", "--all")
    assert [run["margin"] for run in rackrate("runs", "--json")] == pytest.approx([6000, 6000, 5000, 6000])

    rackrate("backup", tmp_path / "copy.duckdb")
    rackrate("prune", status=2)
    assert "Runs deleted: 3" in rackrate("prune", "--keep", 1)
    assert published() == [100, 200, 300]
    rackrate("restore", tmp_path / "copy.duckdb")
    assert len(rackrate("runs", "--json")) == 4


def test_without_rationing_a_sold_out_property_fails_and_records_no_run(rackrate, tmp_path):
    inn = write_inn(tmp_path / "inn", rooms=1)
    assert "Pure pricing is infeasible" in rackrate("run", inn, "--no-rationing", status=2)
    assert recorded() == []


@pytest.mark.slow
def test_a_bad_property_stops_no_other_and_is_finished_by_resuming(rackrate, tmp_path):
    folders = chain(tmp_path, 3)
    (tmp_path / "inn-1" / "capacity.csv").write_text("rooms\nmany\n")
    done = rackrate("run", *folders, "--workers", 1, "--json", status=2)
    assert [run["property"] for run in done] == ["Inn 0", "Inn 2"]
    listed = history.portfolio()
    assert listed[["property", "state"]].to_numpy().tolist() == [
        ["Inn 2", "to review"],
        ["Inn 0", "to review"],
        [folders[1], "failed"],
    ]
    assert "many" in listed["failure"][2]

    chain(tmp_path, 3)
    for _ in range(2):
        assert len(rackrate("run", "--resume", "--json")) == 3
    assert recorded() == each_once(3)
    assert set(history.portfolio()["state"]) == {"to review"}


@pytest.mark.slow
def test_a_failure_is_put_down_to_its_property_until_it_runs_again(rackrate, tmp_path, monkeypatch):
    inn = write_inn(tmp_path / "inn")
    rackrate("run", inn)
    (inn / "forecast.csv").unlink()
    rackrate("run", inn, status=2)
    assert history.portfolio()[["property", "state", "pending"]].to_numpy().tolist() == [["Inn", "failed", 3]]
    rackrate("run", write_inn(inn))
    rackrate("approve", 2, "--all")
    assert history.portfolio()["state"].tolist() == ["up to date"]
    later = database.now() + timedelta(days=2)
    monkeypatch.setattr("engine.history.status.now", lambda: later)
    assert history.portfolio()["state"].tolist() == ["stale"]


@pytest.mark.slow
def test_two_paths_with_one_name_are_never_merged_silently(rackrate, tmp_path):
    first, second = write_inn(tmp_path / "a"), write_inn(tmp_path / "b", [500])
    assert f"and so is {first}" in rackrate("run", first, second, "--workers", 1, status=2)
    assert history.list_runs()["margin"].tolist() == pytest.approx([6000])
    assert f"was last read from {first}" in rackrate("run", second)


@pytest.mark.parametrize("arguments", [[], ["--all"], ["--resume"], ["nowhere"]])
def test_with_nothing_to_run_it_says_so(rackrate, arguments):
    assert rackrate("run", *arguments, status=2).startswith("rackrate: ")


def test_a_name_that_the_output_cannot_encode_stops_nothing(tmp_path, monkeypatch):
    folders = [str(write_inn(tmp_path / str(n), name=name)) for n, name in enumerate(["Hotel Łódź", "Inn"])]
    monkeypatch.setattr("sys.stdout", out := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["run", *folders, "--workers", "1"]) == 0
    assert rb"Hotel \u0141" + b"\xf3d" in out.buffer.getvalue()
    assert recorded() == ["Hotel Łódź", "Inn"]


def test_ctrl_c_inside_duckdb_stops_the_batch_and_fails_no_property(rackrate, tmp_path, monkeypatch):
    def interrupted(*arguments):
        raise RuntimeError("Query interrupted")

    monkeypatch.setattr("engine.history.batches.record_once", interrupted)
    assert rackrate("run", *chain(tmp_path, 2), "--workers", 1, status=1) == "rackrate: Interrupted.\n"
    assert history.portfolio().empty


@pytest.mark.parametrize("option", [["--as-of", "2027-03-02"], ["--no-rationing"]])
def test_a_batch_is_not_resumed_with_other_options(rackrate, option):
    rackrate("run", "nowhere", status=2)
    assert "other options" in rackrate("run", "--resume", *option, status=2)
