"""How long each export and a decision take, and what a run adds to the history, in a history of its own.

`python -m benchmarks.exports` takes the resort's raw export, and exits 1 if a figure misses its target. Give a
PROPERTY to time its exports instead.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from pathlib import Path

import engine
from engine import history, tables
from engine.exports import FORMATS, open_release
from engine.history.runs import packed_run
from engine.kinds import HOTEL
from engine.roles import local_actor
from engine.tables import Property

from .backtest import EXPORT
from .replay import MORNINGS, ROOMS

TARGETS = {"xlsx, seconds": 5, "one date approved, seconds": 0.5, "the next run's frames, MB": 1}


def resort(folder: Path) -> Property:
    folder.mkdir()
    (folder / "reservations.csv.gz").write_bytes(EXPORT.read_bytes())
    ROOMS[["room_type", "rooms"]].to_csv(folder / "capacity.csv", index=False)
    return engine.load(folder, as_of=MORNINGS[0].date())


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def export(run: int, name: str) -> bytes:
    return FORMATS[name].export(open_release(run)).write()


def measure(prop: Property) -> dict[str, float]:
    actor, prop = local_actor(), tables.with_settings(prop, currency=prop.settings.currency or "EUR")
    info = history.create_property(actor, prop)
    run = history.run_now(actor, info.name)
    history.approve(actor, run.run)
    daily = history.published_card(run.run).daily
    names = ["xlsx", "csv", *["daily"] * daily, *["fplos"] * (prop.kind == HOTEL)]
    figures = {f"{name}, seconds": seconds(partial(export, run.run, name)) for name in names}
    if daily:
        tomorrow = tables.with_settings(history.load_property(info.name), as_of=run.as_of + timedelta(1))
        history.save_property(actor, info.name, tomorrow, info.version)
        run = history.run_now(actor, info.name)
        stored = [blob for packed in packed_run(run.run) for blob in packed.blobs.values()]
        figures["the next run's frames, MB"] = sum(map(len, stored)) / 1e6
        rows = history.open_review(run.run).pending[:1]
        figures["one date approved, seconds"] = seconds(lambda: history.approve(actor, run.run, rows))
    return figures


def main(paths: list[str]) -> int:
    if not paths and not EXPORT.exists():
        sys.exit(f"The resort's reservations are not at {EXPORT}. Name a property.")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RACKRATE_HOME"] = folder
        figures = measure(engine.load(paths[0]) if paths else resort(Path(folder) / "resort"))
    for name, figure in figures.items():
        print(f"{name:28} {figure:6.2f}")
    return int(not paths and any(figures[name] > most for name, most in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
