"""Rackrate as users install it: from a wheel, and run from somewhere else."""

import json
import os
import subprocess
import sys
import zipfile
from importlib.metadata import PathDistribution
from pathlib import Path

import pytest
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from engine.version import VERSION
from tests.browser.driving import free_port, listening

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
    assert distribution(site).version == VERSION
    listed = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    needed = [line for line in distribution(site).requires if "extra ==" not in line]
    assert len(needed) == len(listed)
    assert {line.split("<")[0] for line in needed} == {line.split(">")[0] for line in listed}


def test_the_wheel_has_every_script_style_sheet_and_demo_table(site):
    def files(root):
        found = (path for folder in ("pages", "engine", "data", ".streamlit") for path in (root / folder).rglob("*.*"))
        return {path.relative_to(root) for path in found if path.suffix in {".js", ".css", ".csv", ".gz", ".toml"}}

    assert {path.suffix for path in files(ROOT)} >= {".js", ".css", ".csv"}
    assert files(site / "rackrate") == files(ROOT)


@pytest.mark.slow
def test_solve_works_outside_the_checkout(site, tmp_path):
    subprocess.run(
        **command(site, "solve", site / "rackrate/data/rental-cars", "--out", "out"), cwd=tmp_path, check=True
    )
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["margin"] > summary["baseline_margin"] > 0


@pytest.mark.slow
def test_the_dashboard_draws_a_page_outside_the_checkout(site, tmp_path):
    """The server answers 200 whatever a page does, so this opens a session as a browser would."""
    port, installed = free_port(), command(site, "serve")
    with (
        listening(
            [*installed["args"], "--port", str(port)], port, tmp_path / "log", env=installed["env"], cwd=tmp_path
        ),
        connect(f"ws://127.0.0.1:{port}/_stcore/stream", proxy=None, max_size=None, open_timeout=90) as session,
    ):
        session.send(BackMsg(rerun_script={"page_name": "data"}).SerializeToString())
        elements = []
        while (message := ForwardMsg.FromString(session.recv(180))).WhichOneof("type") != "script_finished":
            elements.append(message.delta.new_element)
    assert "Data" in [element.heading.body for element in elements], (tmp_path / "log").read_text()
    assert not [element for element in elements if element.HasField("exception") or element.alert.format == Alert.ERROR]
