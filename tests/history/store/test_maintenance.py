import duckdb
import pytest

from engine import history
from engine.errors import UsageError
from engine.history.store import database, files, schema
from tests.history.cases import APPROVER, inn, override, publish, published, run

LATER_STEP = "ALTER TABLE audit ADD COLUMN origin VARCHAR DEFAULT 'desk'"


def version_of(path):
    with duckdb.connect(path, read_only=True) as db:
        return db.execute("SELECT schema_version FROM store").fetchone()[0]


def test_a_migration_backs_up_first_and_a_newer_store_is_refused_untouched(home, monkeypatch):
    publish(inn())
    present, path = len(schema.MIGRATIONS), home / files.FILE_NAME
    with monkeypatch.context() as newer:
        newer.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, LATER_STEP))
        assert published() == [100, 200, 300]
    (backup,) = (home / "backups").iterdir()
    assert (version_of(backup), version_of(path)) == (present, present + 1)

    before = path.read_bytes()
    for action in (history.list_runs, lambda: run(inn()), lambda: history.prune(APPROVER)):
        with pytest.raises(history.StoreError, match="newer Rackrate"):
            action()
    assert path.read_bytes() == before
    newer_copy = history.restore(APPROVER, backup)
    assert published() == [100, 200, 300]
    with pytest.raises(UsageError, match="newer Rackrate"):
        history.restore(APPROVER, newer_copy)


def test_a_migration_that_fails_leaves_the_old_version(home, monkeypatch):
    publish(inn())
    with monkeypatch.context() as newer:
        newer.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, "DELETE FROM decisions; SELECT error('no')"))
        with pytest.raises(duckdb.Error):
            history.list_runs()
    assert published() == [100, 200, 300]


def test_a_restore_brings_back_the_backup_and_keeps_what_it_replaces(home, tmp_path):
    publish(inn())
    backup = history.back_up(APPROVER, tmp_path / "it's a copy.duckdb")
    publish(inn([110, 220, 330]))
    replaced = history.restore(APPROVER, backup)
    assert (published(), history.audit_trail()["action"][0]) == ([100, 200, 300], "restore")
    history.restore(APPROVER, replaced)
    assert published() == [110, 220, 330]

    (home / files.FILE_NAME).write_bytes(b"damaged" * 4000)
    with pytest.raises(history.StoreError, match="rackrate restore"):
        history.list_runs()
    history.restore(APPROVER, backup)
    assert published() == [100, 200, 300]


def test_a_bad_backup_is_refused_and_no_file_is_overwritten(tmp_path):
    publish(inn())
    good = history.back_up(APPROVER)
    with pytest.raises(UsageError):
        history.back_up(APPROVER, good)
    duckdb.connect(tmp_path / "other.duckdb").close()
    for content in (b"", b"a,b\n1,2\n", good.read_bytes()[:300_000], (tmp_path / "other.duckdb").read_bytes()):
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(UsageError, match="nothing was changed"):
            history.restore(APPROVER, tmp_path / "bad")
    assert published() == [100, 200, 300]


@pytest.mark.slow
def test_pruning_keeps_the_card_the_overrides_the_trail_and_the_way_back():
    publish(inn())
    publish(inn([110, 200, 300]))
    latest = override(run(inn([110, 200, 330])), ceiling=320)
    trail = history.audit_trail()
    assert history.prune(APPROVER, older_than_days=1).runs == 0
    assert history.prune(APPROVER, keep=1).runs == 2
    assert history.list_runs()["run"].tolist() == [latest.cycle, latest.run]
    assert history.list_versions("Inn")["version"].tolist() == [3]
    assert history.audit_trail()[1:].reset_index(drop=True).equals(trail)
    assert (published(), len(history.list_overrides("Inn"))) == ([110, 200, 320], 1)
    history.roll_back(APPROVER, "Inn", 2)
    assert published() == [100, 200, 320]
    assert run(inn()).run == latest.run + 1


def test_the_database_can_reach_no_other_folder(tmp_path):
    (tmp_path / "outside.csv").write_text("a\n1\n")
    with (
        pytest.raises((history.StoreError, duckdb.PermissionException), match="disabled"),
        database.transaction() as db,
    ):
        db.execute("SELECT * FROM read_csv(?)", [str(tmp_path / "outside.csv")])
