import logging
import os
import subprocess
import sys
from contextlib import closing

import pytest

from engine import history, logs
from engine.batch.workers import Processes
from engine.errors import RackrateError
from tests.batch.commands import ROOT, chain, each_once, finish, launch, recorded, wait_until


@pytest.mark.slow
def test_four_batches_at_once_all_finish(tmp_path):
    folders = chain(tmp_path, 2)
    batches = [launch("run", *folders, "--workers", "1", "--json") for _ in range(4)]
    assert sorted(run["run"] for batch in batches for run in finish(batch)) == list(range(1, 9))
    assert [(info.version, info.pending) for info in history.list_properties()] == [(1, 1), (1, 1)]


@pytest.mark.slow
def test_a_killed_batch_leaves_no_process_behind_and_resumes_to_each_property_once(tmp_path):
    folders = chain(tmp_path, 8)
    batch = launch("run", *folders, "--workers", "2")
    wait_until(recorded, batch)

    batch.kill()
    batch.communicate(timeout=120)  # its workers share these pipes, so this returns only once they have gone
    assert len(recorded()) < 8
    twice = [launch("run", "--resume", "--workers", "1", "--json") for _ in range(2)]
    assert finish(twice[0]) == finish(twice[1])
    assert recorded() == each_once(8)


def test_a_task_that_crashes_its_process_fails_alone():
    with closing(Processes(1)) as workers:
        with pytest.raises(RackrateError, match="died twice"):
            workers.call(os._exit, 1)
        assert workers.call(abs, -3) == 3


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers, whose history folder is not the coordinator's."""
    distributed = pytest.importorskip("distributed")
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "RACKRATE_HOME": str(tmp_path / "workers-home")}

    def dask(*arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            *common,
            "--scheduler-file",
            str(tmp_path / "cluster.json"),
        ]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0"), *(dask("worker", "--no-nanny", "--nthreads", "1") for _ in range(2))]
    try:
        wait_until((tmp_path / "cluster.json").exists, processes[0])
        with distributed.Client(scheduler_file=str(tmp_path / "cluster.json"), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
            yield client, {process.pid: process for process in processes}
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_on_a_cluster_that_loses_a_worker_every_property_is_recorded_once(tmp_path, cluster):
    client, processes = cluster
    pids, folders = client.run(os.getpid), chain(tmp_path / "chain", 8)
    (tmp_path / "chain" / "inn-7" / "capacity.csv").write_text("rooms\nmany\n")
    batch = launch("run", *folders, "--scheduler", client.scheduler.address, "--json")
    wait_until(recorded, batch)
    busy = []
    wait_until(lambda: busy.extend(worker for worker, tasks in client.processing().items() if tasks) or busy, batch)
    processes[pids[busy[0]]].kill()
    assert len(recorded()) < 7
    assert len(finish(batch, status=2)) == 7
    assert recorded() == each_once(7)
    assert history.list_runs().sort_values("margin")["margin"].tolist() == pytest.approx(range(1000, 1070, 10))
    assert "many" in history.portfolio()["failure"].iloc[-1]
    assert not (tmp_path / "workers-home").exists()


@pytest.mark.slow
def test_a_verbose_batch_shows_the_log_of_its_processes(capfd):
    with closing(Processes(1)) as workers:
        for verbose in (True, False):
            logs.set_verbose(verbose)
            workers.call(logging.getLogger("engine.optimize").debug, "fell back")
            assert ("fell back" in capfd.readouterr().err) == verbose
