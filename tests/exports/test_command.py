import errno
import os

import openpyxl
import pytest

from engine.cli import main
from engine.cli.export import FORMAT_NAMES
from engine.exports import FORMATS
from tests.exports.cases import MONDAY, export, inn, records, run


@pytest.mark.slow
def test_the_default_is_a_workbook_and_its_folder_is_made(tmp_path):
    out = tmp_path / "cards" / "card.xlsx"
    assert main(["export", str(run(inn())), "--out", str(out)]) == 0
    assert openpyxl.load_workbook(out).sheetnames[0] == "Rates"
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.slow
def test_every_other_format_is_written_as_the_engine_makes_it(tmp_path):
    number, out = run(inn()), tmp_path / "card.csv"
    assert tuple(FORMATS) == FORMAT_NAMES
    for name in ("csv", "booking", "fplos"):
        assert main(["export", str(number), "--out", str(out), "--format", name, "--changes-only"]) == 0
        assert out.read_bytes() == export(number, name).write()


def test_the_flat_file_shows_no_rounding_error_of_the_arithmetic():
    (row,) = records(run(inn([(MONDAY, 1, 1, 111.99999999999997)])))
    assert row["rate"] == "112.0"


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1 --out card.xlsx", "no approved rates"),
        ("9 --out card.xlsx", "no run 9"),
        ("1 --draft --out card.csv", "--format csv"),
        ("1 --draft --out card.csv --format fplos", "cannot be a draft"),
        ("1 --draft --out .", "a folder"),
        ("1 --draft --out ../rackrate-home/history.duckdb", "history"),
    ],
)
def test_a_refusal_exits_2_and_writes_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    run(inn(), approve=False)
    (folder := tmp_path / "out").mkdir()
    monkeypatch.chdir(folder)
    assert main(["export", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(folder.iterdir())


def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch, capsys):
    number, out = run(inn()), tmp_path / "out" / "card.xlsx"
    out.parent.mkdir()
    out.write_text("earlier")

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert main(["export", str(number), "--out", str(out)]) == 1
    assert "Nothing was changed" in capsys.readouterr().err
    assert [file.read_text() for file in out.parent.iterdir()] == ["earlier"]
