"""A folder in which a whole export is followed by files that hold only what has changed."""

import os

import pytest

from engine import history
from engine.cli import main
from tests.tables.books.inn import count, csv, day, export, folder, held

pytestmark = pytest.mark.slow


def changes(later):
    rows = export(later)
    return rows[(rows[["booked_on", "cancelled_on"]] == str(day(later - 1))).any(axis=1)]


def drop(file, rows, moment):
    file.write_bytes(csv(rows))
    os.utime(file, (2_000_000_000 + moment,) * 2)


def books_after_run(path, later):
    assert main(["run", str(path), "--as-of", str(day(later))]) == 0
    return held(history.load_property("Inn"), day(later), nights=40)


@pytest.fixture
def inn(tmp_path):
    books_after_run(path := folder(tmp_path / "inn", export()), 0)
    return path


def test_a_whole_export_that_is_left_in_the_folder_does_not_undo_later_changes(inn):
    for later in (1, 2, 2, 3):
        drop(inn / "changes.csv", changes(later), later)
        assert books_after_run(inn, later) == count(export(later), nights=40)


def test_several_days_of_changes_are_all_entered_whichever_is_longest(inn):
    (inn / "reservations.csv").unlink()
    for later in range(1, 7):
        drop(inn / f"changes-{later}.csv", changes(later), later)
    assert books_after_run(inn, 6) == count(export(6), nights=40)


def test_a_header_alone_is_a_day_with_no_changes_but_cannot_begin_the_books(inn, tmp_path, capsys):
    (inn / "reservations.csv").unlink()
    drop(inn / "changes.csv", export().head(0), 1)
    assert books_after_run(inn, 1) == count(export(), nights=40)
    assert any("nothing new" in warning for warning in history.open_run(2).summary.warnings)
    assert main(["solve", str(inn), "--out", str(tmp_path / "out")]) == 2
    assert "Begin with a whole export" in capsys.readouterr().err


def test_a_file_that_could_not_be_read_is_warned_of_on_every_run_until_it_is_deleted(inn):
    drop(inn / "changes-1.csv", changes(1).assign(nights="some"), 1)
    for run, later in enumerate((2, 2, 3, 4), 2):
        if later == 4:
            (inn / "changes-1.csv").unlink()
        drop(inn / f"changes-{later}.csv", changes(later), later)
        books_after_run(inn, later)
        told = [text for text in history.open_run(run).summary.warnings if "changes-1.csv" in text]
        assert ["whole export" in text for text in told] == [True] * (later < 4)
