import multiprocessing
import random
import time

import pytest

from engine import history
from engine.history.recording import solve_job
from engine.history.store import locking
from tests.history.cases import APPROVER, inn, publish, published

pytest.importorskip("resource", reason="these tests need POSIX signals and limits")

from tests.history.store import mishaps

CARDS = ([100] * 40, [120] * 40)


@pytest.fixture(scope="module")
def start():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([mishaps.__name__])

    def started(task, *arguments):
        ours, theirs = context.Pipe()
        process = context.Process(target=task, args=(*arguments, theirs), daemon=True)
        process.start()
        theirs.close()
        return process, ours

    return started


@pytest.fixture(scope="module")
def solved():
    return [(prop, solve_job(prop, True)) for prop in map(inn, CARDS)]


def check_whole():
    runs, actions = history.list_runs(), history.audit_trail()["action"].tolist()
    assert actions.count("run") == len(runs)
    if runs.empty:
        assert history.list_properties() == []
        return
    review = history.open_review(runs["run"].max())
    assert actions.count("approve") == len(history.list_decisions("Inn"))
    assert published() in ([], *CARDS)
    assert review.run.pending == len(review.pending) in (0, 40)
    assert review.plan.inputs.digest == history.load_property("Inn").digest


@pytest.mark.slow
def test_killed_at_any_moment_each_write_is_whole_or_absent(home, start, solved):
    moments = random.Random(4)
    for round_ in range(12):
        process, pipe = start(mishaps.cycle_for_ever, home, solved)
        assert pipe.recv() == "started"
        # The first kills land in the store's creation; the others wait for a run, so that a slow machine gets that far.
        reported = pipe.recv()[1] if round_ >= 3 else None
        time.sleep(moments.uniform(0, 0.8 if reported else 0.1))
        assert process.is_alive()
        process.kill()
        process.join()
        check_whole()
        assert reported is None or reported in history.list_runs()["run"].tolist()


@pytest.mark.slow_cases
@pytest.mark.parametrize("write", ["run", "approval"])
def test_with_the_disk_full_what_is_reported_is_what_is_stored(home, start, solved, write):
    def succeeds(room, action, *arguments):
        process, pipe = start(mishaps.with_little_room, home, room, action, arguments)
        done = pipe.recv()
        process.join()
        check_whole()
        return done

    assert not succeeds(5_000, mishaps.record, *solved[0])  # no room to create the store
    outcomes = set()
    # The last limit lets the log be written, but not the checkpoint that follows.
    for room in (0, 1_000, 3_000, 6_000, 12_000, 100_000):
        if write == "run":
            before = len(history.list_runs())
            done = succeeds(room, mishaps.record, *solved[before % 2])
            assert len(history.list_runs()) == before + done
        else:
            turn = bool(history.list_properties()) and published() == CARDS[0]
            run = mishaps.record(*solved[turn]).run
            done = succeeds(room, history.approve, APPROVER, run)
            assert (published() == CARDS[turn]) == done
        outcomes.add(done)
    assert outcomes == {False, True}


def test_the_wait_for_a_file_that_another_program_holds_is_bounded(home, start, monkeypatch):
    publish(inn())
    process, pipe = start(mishaps.hold_the_file, str(home / "history.duckdb"))
    assert pipe.recv() == "held"
    monkeypatch.setattr(locking, "LONGEST_WAIT_SECONDS", 0.2)
    with pytest.raises(history.StoreError, match="busy"):
        history.list_runs()
    pipe.send("let go")
    process.join()
    assert len(history.list_runs()) == 1


@pytest.mark.slow
@pytest.mark.parametrize("task", ["prune", "restore"])
def test_with_the_disk_full_upkeep_fails_only_if_it_changed_nothing(home, start, solved, task):
    mishaps.record(*solved[0])
    action = (
        (history.prune, (APPROVER,)) if task == "prune" else (history.restore, (APPROVER, history.back_up(APPROVER)))
    )
    outcomes = set()
    for room in (0, 100_000, 10**9):  # room for nothing, for the log but no copy, and for everything
        mishaps.record(*solved[1])
        process, pipe = start(mishaps.with_little_room, home, room, *action)
        outcomes.add(done := pipe.recv())
        process.join()
        assert (len(history.list_runs()) == 1) == done
    assert outcomes == {False, True}
