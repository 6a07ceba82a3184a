"""`rackrate run` from a reservations export: its time at two sizes, and what each further day adds to the history.

    python -m benchmarks.books [--reservations 80000] [--days 5] [--price-tests]

The hotel is the seaside demo with each reservation, and each room, repeated. Every run is a new process,
and its queue is approved.
"""

import argparse
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from engine import history
from engine.demos import load_seaside
from engine.history.runs import packed_run
from engine.roles import local_actor

COLUMNS = ["id", "booked_on", "arrival", "nights", "rooms", "rate", "segment", "room_type", "cancelled_on"]


def write_hotel(folder: Path, morning: date, reservations: int) -> None:
    prop, last = load_seaside(morning, date.today())
    size = reservations / len(last.tables["reservations"])
    times = math.ceil(size)
    rows = prop.tables["reservations"][COLUMNS].merge(pd.DataFrame({"copy": range(times)}), how="cross")
    rows = rows.assign(id=rows["id"] + "-" + rows["copy"].astype("str"), rate=rows["rate"] + rows["copy"] % 3)
    drawn = pd.util.hash_pandas_object(rows["id"], index=False) / 2**64  # the same reservations every morning
    rows = rows[drawn < size / times]
    folder.mkdir(exist_ok=True)
    rows[COLUMNS].to_csv(folder / "reservations.csv", index=False)
    capacity = prop.tables["capacity"][["room_type", "rooms"]]
    capacity.assign(rooms=(capacity["rooms"] * size).round()).to_csv(folder / "capacity.csv", index=False)


def run(folder: Path, morning: date) -> tuple[float, float]:
    """Seconds on the clock, and of processor time."""
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-m", "engine", "run", str(folder), "--as-of", str(morning)]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - began, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(reservations: int, days: int, price_tests: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        home, folder, sizes = Path(scratch, "home"), Path(scratch, "hotel"), []
        os.environ["RACKRATE_HOME"] = str(home)
        for left in reversed(range(days)):
            morning = date.today() - timedelta(left)
            write_hotel(folder, morning, reservations)
            (folder / "settings.csv").write_text(f"setting,value\nprice_tests,{price_tests}\n")
            clock, processor = run(folder, morning)
            history.approve(local_actor(), len(sizes) + 1)
            sizes.append(sum(file.stat().st_size for file in home.iterdir() if file.is_file()) / 1e6)
            rows = (folder / "reservations.csv").read_bytes().count(b"\n") - 1
            print(f"{rows:,} reservations: {clock:.1f} s, {processor:.1f} s of processor; history {sizes[-1]:.1f} MB")
        inputs, results = (sum(map(len, part.blobs.values())) / 1e6 for part in packed_run(len(history.list_runs())))
        print(
            f"A day adds {np.diff(sizes).mean():.2f} MB. A run's inputs take {inputs:.2f}, its results {results:.2f}."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--reservations", type=int, default=80_000)
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--price-tests", action="store_true")
    args = parser.parse_args()
    measure(args.reservations, max(args.days, 2), args.price_tests)
    measure(10 * args.reservations, 2, args.price_tests)
