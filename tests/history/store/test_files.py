"""The history as a file: damaged, on a full disk, behind a link, or somebody else's."""

import errno
import os
import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine import history
from engine.cli import main
from engine.errors import UsageError
from engine.history.store import database, files, locking
from tests.history.cases import APPROVER, inn, publish, published, run

posix = pytest.mark.skipif(os.name != "posix", reason="owners, modes, links and signals")
HEADERS, BLOCK = 3 * 4096, 32 * 1024


@pytest.mark.slow
def test_with_a_bit_flipped_in_any_block_a_backup_fails_or_can_be_restored(home, tmp_path):
    publish(inn())
    path = home / files.FILE_NAME
    sound, refused = path.read_bytes(), 0
    for place in range(HEADERS + 100, len(sound), BLOCK):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :])
        copy = tmp_path / f"copy-{place}"
        if main(["backup", str(copy)]):
            assert not copy.exists()
            refused += 1
        else:
            history.restore(APPROVER, copy)
            assert published() == [100, 200, 300]
    assert refused


def test_a_copy_that_does_not_read_back_is_no_backup(tmp_path, monkeypatch):
    history.list_runs()
    monkeypatch.setattr(shutil, "copyfile", lambda source, target: target.write_bytes(source.read_bytes()[:-1]))
    with pytest.raises(history.StoreError, match="No backup was made"):
        history.back_up(APPROVER, tmp_path / "copy")
    assert [path.name for path in tmp_path.iterdir()] == ["rackrate-home"]


def test_with_no_room_to_shrink_the_file_prune_says_what_it_deleted(monkeypatch, capsys):
    publish(inn())
    run(inn())

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert main(["prune", "--keep", "1"]) == 0
    out, errors = capsys.readouterr()
    assert "Runs deleted: 1" in out and "could not be shrunk" in errors
    assert history.list_runs()["run"].tolist() == [2]


@posix
def test_a_linked_history_keeps_its_link_its_owner_and_its_mode(home, tmp_path):
    publish(inn())
    link, real = home / files.FILE_NAME, tmp_path / "elsewhere.duckdb"
    link.rename(real)
    link.symlink_to(real)
    real.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(real, 1234, 1234)

    def access(path):
        return path.stat().st_uid, path.stat().st_gid, path.stat().st_mode

    before, backup = access(real), history.back_up(APPROVER, tmp_path / "why?.duckdb")
    assert access(backup) == before
    backup.chmod(0o400)
    history.prune(APPROVER)
    history.restore(APPROVER, backup)
    assert (link.is_symlink(), access(real), published()) == (True, before, [100, 200, 300])
    real.unlink()
    with pytest.raises(history.StoreError, match="is a link"):
        history.list_runs()


def test_a_question_mark_in_the_path_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("RACKRATE_HOME", str(tmp_path / "why?"))
    with pytest.raises(UsageError, match="RACKRATE_HOME"):
        history.list_runs()


@posix
def test_ctrl_c_during_a_query_is_ctrl_c_and_stores_nothing():
    with pytest.raises(KeyboardInterrupt), database.transaction() as db:
        database.insert(db, "restores", last_run=1, last_decision=1)
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        db.execute("SELECT sum(hash(range)) FROM range(10_000_000_000)")
    with database.transaction() as db:
        assert database.rows(db, "FROM restores") == []


def test_the_lock_keeps_out_another_thread_for_a_bounded_time(monkeypatch):
    monkeypatch.setattr(locking, "LONGEST_WAIT_SECONDS", 0.05)
    with database.locked(), ThreadPoolExecutor(1) as other, pytest.raises(history.StoreError, match="busy"):
        other.submit(history.list_runs).result()
