"""What a restore must remember of the history that it replaces."""

import duckdb
import pytest

from engine import history
from engine.cli import main
from engine.exports import NothingApproved, open_release
from engine.history.store import database, files
from tests.history.cases import APPROVER, inn, publish, run


@pytest.fixture
def backup():
    """After the backup, run 2 and decision 2 raise the first night to 110, and add a fourth night."""
    publish(inn())
    file = history.back_up(APPROVER)
    publish(inn([110, 200, 300, 400]))
    return file


def changes(info):
    release = open_release(info.run, changes_only=True)
    rows = release.selected(release.rates)
    return list(zip(rows["rate"].round(), rows["status"], strict=True)), "restored" in " ".join(release.warnings)


@pytest.mark.slow
def test_changes_are_the_whole_card_with_forgotten_rates_closed_until_a_later_run_has_published(backup):
    for _ in range(2):  # the second must not forget what the first remembered
        history.restore(APPROVER, backup)
    history.prune(APPROVER)
    mending = [(100, "open"), (200, "open"), (300, "open"), (400, "closed")]
    assert changes(history.run_info(1)) == (mending, True)
    assert changes(run(inn())) == (mending, True)
    assert changes(publish(inn([100, 220, 300])))[0] == [mending[0], (220, "open"), *mending[2:]]
    assert changes(publish(inn([100, 220, 330]))) == ([(330, "open")], False)


@pytest.mark.slow
@pytest.mark.parametrize("loss", ["the note of the numbers", "damaged", "missing"])
def test_numbers_are_not_used_again_and_no_rate_is_left_out_whatever_is_lost(backup, home, loss):
    if loss == "damaged":
        (home / files.FILE_NAME).write_bytes(b"damaged" * 4000)
    else:
        (home / (files.FILE_NAME + ".numbers" * (loss != "missing"))).unlink()
    replaced = history.restore(APPROVER, backup)
    assert ("damaged" in replaced.name if replaced else None) == {"damaged": True, "missing": None}.get(loss, False)
    info = publish(inn([100, 220, 300]))
    assert (info.run, history.list_decisions("Inn")["decision"].tolist()) == (3, [3, 1])
    assert changes(info)[0][:3] == [(100, "open"), (220, "open"), (300, "open")]
    assert main(["approve", "2", "--all"]) == 2


@pytest.mark.slow
def test_a_card_whose_every_approval_was_lost_is_not_sent_out_as_closed():
    info = run(inn())
    backup = history.back_up(APPROVER)
    history.approve(APPROVER, info.run)
    history.restore(APPROVER, backup)
    with pytest.raises(NothingApproved):
        open_release(info.run)


def test_a_backups_log_is_restored_with_it_and_the_log_of_a_damaged_history_is_not(home, tmp_path):
    path, copy = home / files.FILE_NAME, tmp_path / "copy.duckdb"
    with database.transaction():
        pass
    with duckdb.connect(path) as db:  # as a process that is killed before its checkpoint leaves it
        db.execute("PRAGMA disable_checkpoint_on_shutdown; INSERT INTO restores VALUES (41, 0)")
    files.copy_with_log(path, copy)
    path.write_bytes(b"damaged" * 4000)
    history.restore(APPROVER, copy)
    assert not files.log_of(path).exists()
    assert run(inn()).run == 42
