"""Replay a month of a real resort's mornings on the daily card: `python -m benchmarks.replay`.

Each morning forecasts a year from the export that could have been taken then, runs it, and approves the queue,
in a history of its own. Exits 1 if a figure misses its target.
"""

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from engine import Plan, history
from engine.forecasting import read_reservations
from engine.history.recording import Request, Result, make_run, record
from engine.plans.planning import make_plan
from engine.roles import local_actor
from engine.tables import Property, from_frames, with_settings
from engine.tables.books.rows import as_books

from .backtest import EXPORT, export_on

MORNINGS = pd.date_range("2016-09-01", periods=31)  # the first one publishes, and the other 30 are measured
# Each type's rooms are its peak occupancy, by the type that guests were given.
ROOMS = pd.DataFrame({"room_type": [*"ADEFCGH"], "rooms": [75, 53, 33, 13, 13, 9, 4]})
BASE, MAIN_TYPE = "Direct", "A"


def mornings() -> Iterator[Property]:
    """The hotel as its folder would hold it: the export and the room counts. All else is left to the defaults."""
    rows = read_reservations(EXPORT.name, EXPORT.read_bytes()).rows
    for day in MORNINGS:
        hotel = from_frames({"reservations": as_books(export_on(rows, day)), "capacity": ROOMS})
        yield with_settings(hotel, as_of=day.date())


def run_and_approve(name: str, prop: Property) -> tuple[history.RunInfo, Plan]:
    actor, plans = local_actor(), []

    def solved(inputs: Property) -> Result:
        plans.append(make_plan(inputs))
        return Result.of(plans[-1])

    run = make_run(actor, Request(name, with_settings(prop, name=name), "replay"), solved, record)
    history.approve(actor, run.run)
    return run, plans[-1]


def replay(name: str, props: Iterable[Property]) -> dict[str, float]:
    cards, plans, queued = [], [], []
    for prop in props:
        run, plan = run_and_approve(name, prop)
        plans.append(plan)
        queued.append(run.dates or 0)
        cards.append(history.published_card(run.run).nights.set_index(["date", "segment", "room_type"]))

    moves = []
    for before, after in pairwise(cards):
        before, after = before.align(after, join="inner", axis=0)
        moves.append(np.sign(after["rate"] - before["rate"]).loc[lambda move: move != 0])
    undone = [
        np.any([later.reindex(move.index) == -move for later in moves[day + 1 : day + 4]], axis=0)
        for day, move in enumerate(moves[:-3])
    ]
    main = [card["rate"].xs((BASE, MAIN_TYPE), level=["segment", "room_type"]).to_numpy() for card in cards]
    summary = pd.DataFrame([vars(plan.summary) for plan in plans[1:]])
    restricted = [plan.nights[plan.nights["restricted_by"] == "hurdle"] for plan in plans if plan.nights is not None]
    return {
        "dates to review a day, median": float(np.median(queued[1:])),
        "dates to review a day, most": max(queued[1:]),
        "holding cost %, mean": 100 * (summary["holding_cost"] / summary["margin"]).mean(),
        "holding cost %, most": 100 * (summary["holding_cost"] / summary["margin"]).max(),
        "moves reversed within 3 days %": 100 * np.concatenate(undone).mean(),
        "jumps of over 25%, most": max((np.abs(rates[1:] / rates[:-1] - 1) > 0.25).sum() for rates in main),
        "seconds a solve, median": summary["solve_seconds"].median(),
        "seconds a solve, most": summary["solve_seconds"].max(),
        "gap to the bound %, mean": 100 * summary["gap"].mean(),
        "given up against pricing each stay %": 100 * (1 - summary["margin"] / summary["by_stay_margin"]).mean(),
        "lost if first come, first served %": 100 * (1 - summary["first_come_margin"] / summary["margin"]).mean(),
        "dates with a chosen restriction, median": float(np.median([rows["date"].nunique() for rows in restricted])),
    }


TARGETS = {
    "dates to review a day, median": 25,
    "holding cost %, mean": 0.3,
    "moves reversed within 3 days %": 10,
    "jumps of over 25%, most": 12,
    "seconds a solve, median": 2,
}


def main() -> int:
    if not EXPORT.exists():
        sys.exit(f"The resort's reservations are not at {EXPORT}.")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RACKRATE_HOME"] = folder
        figures = replay("Resort", mornings())
    print(pd.DataFrame({"value": figures, "target": TARGETS}).round(2).to_string(na_rep=""))
    return int(any(figures[name] > most for name, most in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
