"""A year of the daily cycle in markets whose true demand is known: `python -m benchmarks.markets`.

Each figure is margin as a share of a fully informed policy's. By default the engine is called in this process, with
no files and no history, and every change is approved. `--commands` goes through `run`, `approve` and `export`, which
takes several times as long. Exits 1 if the runs with price tests miss a target.
"""

import argparse
import json
import runpy
import sys
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import engine
from engine.forecasting.elasticity.on_sale import changes
from engine.plans.stays import DAILY_COLUMNS, stays_from_nights
from engine.tables import Property, from_frames, with_settings, with_tables
from engine.tables.books.rows import as_books

SIMULATOR = Path(__file__).parents[2] / "shared" / "tools" / "market.py"
LEAST_MEAN, MOST_BEHIND = 97.0, 1.0


@cache
def simulator() -> Any:
    if not SIMULATOR.exists():
        sys.exit(f"The market simulator is not at {SIMULATOR}.")
    return SimpleNamespace(**runpy.run_path(str(SIMULATOR)))


def markets() -> dict[str, Any]:
    sim = simulator()
    small = sim.Market((1.0, 1.2), rooms=36, pressure=0.75, rate=95, cost=22, season=0.3, luck=0.25)
    large = sim.Market((1.9, 2.3), rooms=200, pressure=0.95, rate=180, cost=30, season=0.12, shift=1.1)
    return {**sim.MARKETS, "36 rooms": small, "200 rooms": large}


class InProcess:
    """The product as a policy, keeping for itself what the history would."""

    def __init__(self, world: Any, settings: dict[str, str], elasticity: float | None = None) -> None:
        sim = simulator()
        terms = {
            "elasticity": [elasticity, elasticity, 0],
            "cost": world.market.cost,
            "based_on": [None, "Direct", None],
        }
        self.world, self.settings = world, {"forecast_days": sim.HORIZON, **settings}
        self.frames = {
            "capacity": pd.DataFrame({"room_type": sim.TYPES, "rooms": world.rooms}),
            "segments": pd.DataFrame({"segment": sim.SEGMENTS, "commission_pct": 100 * sim.COMMISSION, **terms}),
        }
        self.hotel: Property | None = None
        self.plan: engine.Plan | None = None

    def __call__(self, books: Any, today: int) -> np.ndarray:
        sim, export = simulator(), books.export(today)
        day = sim.date_of(today)
        if self.hotel is None:
            self.hotel = with_settings(from_frames({**self.frames, "reservations": export}, "hotel"), **self.settings)
            self.began = day
        rows = as_books(export.assign(rooms=1.0, undated=False, seen_on=self.began))
        hotel = replace(self.hotel, tables={**self.hotel.tables, "reservations": rows})
        self.plan = engine.solve(with_settings(hotel, as_of=day.date()))
        nights, log = self.plan.nights, hotel.tables["rates_on_sale"]
        assert nights is not None

        log = pd.concat([log, changes(log, nights[DAILY_COLUMNS], nights, day.date())], ignore_index=True)
        hotel = with_tables(self.hotel, published_nights=nights[DAILY_COLUMNS])
        self.hotel = replace(hotel, tables={**hotel.tables, "rates_on_sale": log})
        return self._card(stays_from_nights(nights.assign(rate=nights["tested_rate"]), sim.LONGEST), day)

    def _card(self, stays: pd.DataFrame, day: pd.Timestamp) -> np.ndarray:
        sim = simulator()
        stays = stays.assign(out=(stays["arrival"] - day).dt.days).query(f"status == 'open' and out < {sim.HORIZON}")
        card = np.full((sim.HORIZON, sim.LONGEST, len(sim.SEGMENTS), len(sim.TYPES)), np.inf)
        lanes = stays["segment"].map(sim.SEGMENTS.index), stays["room_type"].map(sim.TYPES.index)
        card[stays["out"], stays["nights"] - 1, *lanes] = stays["rate"]
        card[:, :, sim.CORPORATE] = np.where(np.isfinite(card[:, :, sim.CORPORATE]), self.world.contract, np.inf)
        return card


def yardsticks(world: Any, seed: int, every: int) -> dict[str, float]:
    """The margins of the hotel's own rates and of the informed policy. They do not depend on Rackrate, so are kept."""
    file = Path(tempfile.gettempdir()) / "rackrate-markets.json"
    known, key = json.loads(file.read_text()) if file.exists() else {}, repr((world.market, seed, every, world.days))
    if key not in known:
        known[key] = {
            name: world.play(getattr(world, name), every).result()["margin"] for name in ("manual", "informed")
        }
        file.write_text(json.dumps(known))
    return known[key]


def main() -> int:
    sim = simulator()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("markets", nargs="*", default=list(sim.MARKETS), help=", ".join(markets()))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1])
    parser.add_argument("--tests", nargs="+", choices=["yes", "no"], default=["yes", "no"])
    parser.add_argument("--every", type=int, default=7, metavar="DAYS")
    parser.add_argument("--set", action="append", default=[], metavar="SETTING=VALUE")
    parser.add_argument("--commands", action="store_true")
    given = parser.parse_args()
    if unknown := set(given.markets) - set(markets()):
        parser.error(f"there is no market {min(unknown)}: choose from {', '.join(markets())}")

    rows = []
    for name in given.markets:
        for seed in given.seeds:
            world = sim.World(markets()[name], seed, 364)
            margins = yardsticks(world, seed, given.every)
            row = {"market": name, "seed": seed, "own rates": 100 * margins["manual"] / margins["informed"]}
            for tests in given.tests:
                settings = {"price_tests": tests, **dict(pair.split("=", 1) for pair in given.set)}
                with tempfile.TemporaryDirectory() as folder:
                    policy = (
                        sim.Rackrate(world, Path(folder), settings) if given.commands else InProcess(world, settings)
                    )
                    row[f"tests {tests}"] = (
                        100 * world.play(policy, given.every).result()["margin"] / margins["informed"]
                    )
            rows.append(row)
            print(", ".join(f"{key} {cell:.4g}" if key != "market" else cell for key, cell in row.items()), flush=True)

    table = pd.DataFrame(rows).drop(columns="seed").groupby("market", sort=False).mean()
    print(pd.concat([table, table.mean().to_frame("mean").T]).round(1).to_string())
    tested = table.get("tests yes")
    return int(tested is not None and (tested.mean() < LEAST_MEAN or (table["own rates"] - tested).max() > MOST_BEHIND))


if __name__ == "__main__":
    sys.exit(main())
