"""`rackrate run` on a chain of resort-sized hotels, with one worker and with two.

    python -m benchmarks.chain [--properties 100]

Each time is the whole command, from CSV files to a new history.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.history import RESORT
from engine.history.store.files import FILE_NAME

LARGE_CHAIN = 5000


def write_chain(folder: Path, count: int) -> list[Path]:
    """Each hotel has a forecast of its own, so that nothing is shared in the store."""
    forecast = pd.read_csv(RESORT / "forecast.csv")
    hotels = [folder / f"hotel-{number:04}" for number in range(count)]
    for number, hotel in enumerate(hotels):
        shutil.copytree(RESORT, hotel, copy_function=shutil.copyfile, ignore=shutil.ignore_patterns("settings.*"))
        noise = np.random.default_rng(number).lognormal(0, 0.1, len(forecast))
        forecast.assign(demand=(forecast["demand"] * noise).round(3)).to_csv(hotel / "forecast.csv", index=False)
    return hotels


def time_batch(hotels: list[Path], home: Path, workers: int) -> float:
    command = [sys.executable, "-m", "engine", "run", *map(str, hotels), "--workers", str(workers), "--json"]
    began = time.perf_counter()
    done = subprocess.run(command, env=os.environ | {"RACKRATE_HOME": str(home)}, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode or len(json.loads(done.stdout)) != len(hotels):
        sys.exit(done.stderr)
    each, disk = seconds / len(hotels), (home / FILE_NAME).stat().st_size / 1e6 / len(hotels)
    print(f"--workers {workers}: {seconds:.1f} s, or {each:.2f} s and {disk:.2f} MB for each property")
    minutes, gigabytes = LARGE_CHAIN * each / 60, LARGE_CHAIN * disk / 1000
    print(f"  at that pace {LARGE_CHAIN:,} take {minutes:.0f} minutes and {gigabytes:.1f} GB")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--properties", type=int, default=100)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        hotels = write_chain(Path(scratch), args.properties)
        one, two = (time_batch(hotels, Path(scratch, f"home-{workers}"), workers) for workers in (1, 2))
    print(f"Two workers are {one / two:.2f} times as fast as one")


if __name__ == "__main__":
    main()
