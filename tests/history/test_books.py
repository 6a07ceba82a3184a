from datetime import date, timedelta

import pytest

import engine
from engine import history, tables
from engine.cli import main
from engine.demos import SEASIDE, keep_current
from engine.history.store import books
from engine.history.store.database import transaction, value
from engine.roles import Actor, Role
from tests.tables.books.inn import DAY, coming, count, csv, day, export, folder, held, hotel

BOSS = Actor("Boss", Role.APPROVER)


def stored_rows():
    with transaction() as db:
        return value(db, "SELECT count(*) FROM book_rows")


def reloaded(name="Inn", version=None):
    books._read.clear()
    return history.load_property(name, version)


def with_export(prop, rows):
    return tables.read_files({"today.csv": csv(rows)}, base=prop)


def test_edits_drafts_and_a_new_name_share_the_books_and_a_day_adds_its_changes():
    history.create_property(BOSS, hotel())
    history.save_draft(BOSS, "token", "Inn", tables.with_settings(reloaded(), round_to=5))
    history.save_property(BOSS, "Inn", tables.with_settings(reloaded(), name="Lodge"), 1)
    assert stored_rows() == len(export())
    second = with_export(reloaded("Lodge"), export(1))
    history.save_property(BOSS, "Lodge", second, 2)
    changed = (export(1)[["booked_on", "cancelled_on"]] == str(DAY)).any(axis=1).sum()
    assert stored_rows() == len(export()) + changed
    assert reloaded("Lodge").digest == second.digest
    assert held(reloaded("Lodge", 1), day(1)) == count(export())
    assert history.load_draft("token", "Inn").inputs.table_digests == reloaded("Lodge", 1).table_digests


@pytest.mark.slow
def test_the_daily_run_keeps_edits_and_answers_and_old_runs_stand(tmp_path, home):
    def coded(rows):
        return rows.assign(status=rows["cancelled_on"].isna().map({True: "ZQ", False: "Cancelled"}))

    path = folder(tmp_path / "inn", export())
    assert main(["run", str(path)]) == 0
    saved = history.load_property("Inn")
    event = tables.read_files(
        {"events.csv": b"name,date_from,date_to,demand_pct\nFair,2024-06-20,2024-06-21,40\n"}, base=saved
    )
    history.save_property(BOSS, "Inn", event, 1)

    moved = export(1).copy()
    moved.loc[coming(moved)[:3], "nights"] = 4
    with pytest.raises(engine.InputError, match="ZQ"):
        history.run_export(BOSS, "Inn", {"upload.csv": csv(coded(moved))})
    second = history.run_export(BOSS, "Inn", {"upload.csv": csv(coded(moved))}, {"status.ZQ": "confirmed"})
    (path / "friday.csv").write_bytes(csv(coded(export(2))))
    assert main(["run", str(path)]) == 0
    third = history.open_run(3)
    assert (second.as_of, third.inputs.settings.as_of) == (day(1), day(2))
    assert third.inputs.tables["events"]["name"].tolist() == ["Fair"]
    assert (third.pace["on_the_books"] - third.pace["pickup_1"]).tolist() == count(moved, day(2))

    assert main(["run", str(path), "--as-of", str(day(1))]) == 0
    books._read.clear()
    assert history.open_run(4).inputs.table_digests["forecast"] == history.open_run(2).inputs.table_digests["forecast"]
    assert engine.solve(history.open_run(1).inputs).summary.margin == pytest.approx(history.run_info(1).margin)
    assert history.open_run(1).pace["on_the_books"].tolist() == count(export())

    backup, before, latest = history.back_up(BOSS), stored_rows(), reloaded().digest
    assert b"Lovelace" not in backup.read_bytes()
    history.prune(BOSS)
    assert stored_rows() == len(reloaded().tables["reservations"]) < before
    assert reloaded().digest == latest
    history.restore(BOSS, backup)
    books._read.clear()
    assert history.open_run(2).pace["on_the_books"].tolist() == count(moved, day(1))


@pytest.mark.slow
def test_the_demo_has_yesterdays_card_and_this_mornings_changes():
    run = history.set_up_demo()
    first = history.run_info(1)
    assert (first.as_of, run.as_of, run.property) == (date.today() - timedelta(1), date.today(), SEASIDE)
    assert 0 < run.pending < first.changes / 4
    later = keep_current(history.load_property(SEASIDE), date.today() + timedelta(100))
    assert later.settings.as_of == date.today() + timedelta(98)
