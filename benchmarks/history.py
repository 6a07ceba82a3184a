"""How quickly History and Review open with a year of nightly runs stored, and the disk that a run takes.

    python -m benchmarks.history [--runs 365] [--home DIR]

Every night has a new forecast, and every night but the last is approved in full. The as-of date stays put, so
each run has the whole year in it. `--home` keeps the store, and tops it up on the next use.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
from tqdm import trange

import engine
from engine import history, tables
from engine.history.recording import Request, make_run, record, solve_job
from engine.history.store.files import FILE_NAME
from engine.roles import local_actor
from tests.browser import driving

RESORT = Path(__file__).resolve().parents[2] / "shared" / "data" / "resort"
QUIET_MS = 300


def fill(resort: engine.Property, runs: int) -> None:
    forecast, actor = resort.tables["forecast"], local_actor()
    for night in trange(len(history.list_runs(resort.settings.name)), runs, unit="run"):
        noise = np.random.default_rng(night).lognormal(0, 0.1, len(forecast))
        files = tables.with_tables(resort, forecast=forecast.assign(demand=(forecast["demand"] * noise).round(3)))
        request = Request(resort.settings.name, files, str(RESORT))
        run = make_run(actor, request, lambda inputs: solve_job(inputs, True), record)
        if night < runs - 1:
            history.approve(actor, run.run)


def time_pages(home: Path, name: str) -> None:
    """From the click to the drawn page, on a server that has started but has not shown that page."""
    with driving.serving(home) as server, driving.chromium() as browser:
        page = driving.new_page(browser)
        driving.visit(page, server.url("/portfolio", property=name))
        for visit in ("first", "second"):
            for title in ("History", "Review"):
                began = time.perf_counter()
                driving.menu_link(page, title).click()
                page.get_by_role("heading", name=title, exact=True).wait_for()
                driving.settle(page, QUIET_MS)
                print(f"{title}, {visit} visit: {time.perf_counter() - began - QUIET_MS / 1000:.2f} s")
                driving.assert_no_error(page)


def time_reads(name: str) -> None:
    run = history.property_info(name).run
    for label, read in {
        "List the runs and reopen one": lambda: (history.list_runs(name), history.open_run(run)),
        "Work out the queue and its occupancy": lambda: history.implied_by_card(history.open_review(run)),
        "Compare the first run with the last": lambda: history.compare_runs(1, run),
    }.items():
        began, cpu = time.perf_counter(), time.process_time()
        read()
        print(f"{label}: {time.perf_counter() - began:.2f} s ({time.process_time() - cpu:.2f} s of CPU)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=365)
    parser.add_argument("--home", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = (args.home or Path(scratch)).resolve()
        os.environ["RACKRATE_HOME"] = str(home)
        resort = engine.load(RESORT)
        fill(resort, args.runs)
        runs, size = len(history.list_runs()), (home / FILE_NAME).stat().st_size / 1e6
        print(f"{runs} runs take {size:,.0f} MB: {size / runs:.2f} MB each, with their forecasts and approvals")
        time_reads(resort.settings.name)
        time_pages(home, resort.settings.name)


if __name__ == "__main__":
    main()
