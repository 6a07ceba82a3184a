"""Running `rackrate` as a user does."""

import json
import subprocess
import sys
import time
from pathlib import Path

from engine import history
from tests.history.cases import write_inn

ROOT = Path(__file__).resolve().parents[2]


def chain(folder, count):
    return [str(write_inn(folder / f"inn-{n}", [100 + n], name=f"Inn {n}")) for n in range(count)]


def launch(*arguments):
    command = [sys.executable, "-m", "engine", *arguments]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process, status=0):
    out, errors = process.communicate(timeout=600)
    assert process.returncode == status, errors
    return json.loads(out)


def wait_until(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)


def recorded():
    return sorted(history.list_runs()["property"])


def each_once(count):
    return sorted(f"Inn {n}" for n in range(count))
