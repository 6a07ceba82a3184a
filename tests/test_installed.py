"""Rackrate as users install it: from a wheel, and run from somewhere else."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from importlib.metadata import PathDistribution
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """An unpacked wheel, which is what installing one makes. Its dependencies are this environment's."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def distribution(site):
    return PathDistribution(next(site.glob("*.dist-info")))


def command(site, *arguments):
    script = distribution(site).entry_points["rackrate"]
    code = f"import sys; from {script.module} import {script.attr}; sys.exit({script.attr}())"
    return {"args": [sys.executable, "-c", code, *arguments], "env": {**os.environ, "PYTHONPATH": str(site)}}


def test_the_wheel_adds_one_name_and_needs_what_requirements_txt_lists(site):
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["rackrate"]
    listed = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    needed = [line for line in distribution(site).requires if "extra ==" not in line]
    assert len(needed) == len(listed)
    assert {line.split("<")[0] for line in needed} == {line.split(">")[0] for line in listed}


def test_solve_works_outside_the_checkout(site, tmp_path):
    subprocess.run(
        **command(site, "solve", site / "rackrate/data/rental-cars", "--out", "out"), cwd=tmp_path, check=True
    )
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["margin"] > summary["baseline_margin"] > 0


def test_serve_works_outside_the_checkout(site, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(**command(site, "serve", "--port", str(port)), cwd=tmp_path) as server:
        try:
            for _ in range(600):
                assert server.poll() is None
                try:
                    assert direct.open(f"http://127.0.0.1:{port}/calendar", timeout=10).status == 200
                    return
                except OSError:
                    time.sleep(0.2)
            pytest.fail("the dashboard did not start")
        finally:
            server.terminate()
