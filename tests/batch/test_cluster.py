"""Dask workers whose code is not the command's."""

import os
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from engine import version
from engine.batch.cluster import Cluster
from engine.batch.workers import BatchStopped

distributed = pytest.importorskip("distributed")


@contextmanager
def worker(scheduler, folder):
    """A real worker that can import only what is in `folder`."""
    options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--no-nanny"]
    command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, *options]
    with subprocess.Popen(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(folder)}) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.slow
def test_a_worker_with_other_code_or_none_is_named_and_given_no_work(tmp_path):
    options = {"n_workers": 0, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**options) as scheduler,
        worker(scheduler, tmp_path),
        distributed.Client(scheduler, set_as_default=False) as client,
    ):
        client.wait_for_workers(1, timeout=120)
        with pytest.raises(BatchStopped, match=r"tcp://127.0.0.1:\d+ has no Rackrate"):
            Cluster(scheduler.scheduler_address)

        def pretend(text):
            module = sys.modules["engine.version"] = type(sys)("engine.version")
            module.code_version = lambda: text

        client.run(pretend, "0.1.0+other")
        with pytest.raises(BatchStopped, match=r"has 0.1.0\+other"):
            Cluster(scheduler.scheduler_address)
        client.run(pretend, version.code_version())
        with closing(Cluster(scheduler.scheduler_address)) as cluster:
            client.run(pretend, "0.1.0+later")
            with pytest.raises(BatchStopped, match=r"has 0.1.0\+later"):
                cluster.call(os.mkdir, tmp_path / "work")
    assert not (tmp_path / "work").exists()


def test_any_edit_to_the_source_but_its_line_ends_is_another_version(tmp_path, monkeypatch):
    monkeypatch.setattr(version, "__file__", str(tmp_path / "version.py"))
    (tmp_path / "optimize").mkdir()

    def version_with(source):
        (tmp_path / "optimize" / "solve.py").write_bytes(source)
        return version.code_version.__wrapped__()

    assert version_with(b"gap = 1\n") == version_with(b"gap = 1\r\n") != version_with(b"gap = 2\n")
