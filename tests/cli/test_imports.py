"""CVXPY takes a second to import, and commands that only read or decide a run do without it."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from engine import history, tables
from tests.exports.cases import BOSS, MONDAY, inn, repriced, run

SCRIPT = """
import sys
from engine.cli import main

folder, *runs = sys.argv[1:]
assert main(["runs"]) == 0
for run in runs:
    assert main(["export", run, "--out", f"{folder}/{run}.xlsx"]) == 0
    assert main(["approve", run, "--all"]) == 0
print("cvxpy" in sys.modules)
"""


@pytest.mark.slow
def test_listing_approving_and_exporting_do_not_import_the_solver(tmp_path):
    run(inn())
    hotel = run(inn(repriced(150.0)), approve=False)  # its export checks a card that differs from the plan
    leases = pd.DataFrame({"move_in": MONDAY, "term": [6, 12], "demand": 2, "rent": 1000, "unit_type": "Studio"})
    units = pd.DataFrame({"unit_type": ["Studio"], "units": 9})
    flats = run(tables.from_frames({"lease_forecast": leases.assign(segment="New"), "units": units}), approve=False)
    history.approve(BOSS, flats, history.open_review(flats).pending.head(1))
    command = [sys.executable, "-c", SCRIPT, str(tmp_path), str(hotel), str(flats)]
    done = subprocess.run(command, cwd=Path(__file__).resolve().parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == "False"
