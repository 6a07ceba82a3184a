"""Replay a month of a real resort's mornings on the daily card: `python -m benchmarks.replay`.

Each morning forecasts a year from the export that could have been taken then, runs it, and approves the queue,
in a history of its own. Exits 1 if a figure misses its target.
"""

import os
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from engine import history
from engine.forecasting import forecast, read_reservations, room_counts
from engine.history.recording import Request, Result, make_run, record
from engine.plans.planning import make_plan
from engine.roles import local_actor
from engine.tables import Property, with_settings, with_tables

from .backtest import EXPORT, export_on

MORNINGS = pd.date_range("2016-09-01", periods=31)  # the first one publishes, and the other 30 are measured
# Each type's rooms are its peak occupancy, by the type that guests were given.
ROOMS = pd.DataFrame(
    {"room_type": [*"ADEFCGH"], "rooms": [75, 53, 33, 13, 13, 9, 4], "upgrade_to": [*"DEFG", "G", "H", None]}
)
BASE, MAIN_TYPE = "Direct", "A"
SAME_RATE = "Online TA"


def mornings() -> Iterator[Property]:
    rows = read_reservations(EXPORT.name, EXPORT.read_bytes()).rows
    for day in MORNINGS:
        yield forecast(export_on(rows, day), day.date(), room_counts(ROOMS)).property


def with_rate_plans(prop: Property, discounts: pd.Series | None) -> Property:
    """With `discounts`, the segments that are not contracts follow the base. Without, each is its own base."""
    segments = prop.tables["segments"]
    if discounts is not None:
        off = segments["segment"].map(discounts).where((segments["elasticity"] > 0) & (segments["segment"] != BASE))
        segments = segments.assign(based_on=pd.Series(BASE, segments.index).where(off.notna()), discount_pct=off)
    return with_settings(with_tables(prop, segments=segments), rate_card="daily", round_to=1)


def usual_discounts(prop: Property) -> pd.Series:
    """How far below the base each segment's reference rates are, for the same arrival and room type."""
    stays, day = prop.tables["forecast"], ["arrival", "room_type"]
    base = stays[stays["segment"] == BASE].groupby(day)["rate"].mean().rename("base")
    both = stays.join(base, on=day, how="inner")
    paid = both[["rate", "base"]].mul(both["demand"] * both["nights"], axis=0).groupby(both["segment"]).sum()
    return (100 * (1 - paid["rate"] / paid["base"])).round().mask(paid.index == SAME_RATE, 0)


def replay(name: str, props: Iterable[Property]) -> dict[str, float]:
    actor, cards, plans, seconds, queued = local_actor(), [], [], [], []

    def timed(inputs: Property) -> Result:
        began = time.process_time()
        plans.append(make_plan(inputs))
        seconds.append(time.process_time() - began)
        return Result.of(plans[-1])

    for prop in props:
        run = make_run(actor, Request(name, with_settings(prop, name=name), "replay"), timed, record)
        queued.append(run.dates or 0)
        history.approve(actor, run.run)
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
        "CPU seconds a solve, median": float(np.median(seconds)),
        "CPU seconds a solve, most": max(seconds[1:]),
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
    "CPU seconds a solve, median": 2,
}


def main() -> int:
    if not EXPORT.exists():
        sys.exit(f"The resort's reservations are not at {EXPORT}.")
    props = list(mornings())
    cards = {"one base": usual_discounts(props[0]), "each its own base": None}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RACKRATE_HOME"] = folder
        table = pd.DataFrame(
            {name: replay(name, (with_rate_plans(prop, off) for prop in props)) for name, off in cards.items()}
        )
    print(table.assign(target=pd.Series(TARGETS)).round(2).to_string(na_rep=""))
    return int(any(table.loc[name, "one base"] > most for name, most in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
