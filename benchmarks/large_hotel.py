"""A synthetic hotel of the largest size in the paper: python -m benchmarks.large_hotel FOLDER

By default 365 arrival days x 14 stay lengths x 32 segments: 163,520 products on 365 nights, most of which sell out.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

LONGEST_STAY = 14


def tables(days: int, segments: int, seed: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(seed)
    grid = np.meshgrid(np.arange(days), np.arange(1, LONGEST_STAY + 1), np.arange(segments), indexing="ij")
    day, nights, segment = (axis.ravel() for axis in grid)
    season = 1 + 0.35 * np.sin(2 * np.pi * day / 365) + 0.2 * (day % 7 >= 5)
    rate = random.uniform(90, 260, segments)[segment] * (0.8 + 0.2 * season)
    elasticity = random.uniform(0.6, 2.5, segments)
    demand = 6 * season * np.exp(-0.45 * nights) * random.gamma(4, 0.25, day.size)
    load = np.sum([np.bincount(day + k, demand * (nights > k), days + LONGEST_STAY) for k in range(LONGEST_STAY)], 0)
    dates = pd.date_range("2027-01-04", periods=days)
    names = np.array([f"Segment {k + 1}" for k in range(segments)])
    stays = {"arrival": dates[day], "nights": nights, "segment": names[segment], "room_type": "Room"}
    terms = {"segment": names, "elasticity": elasticity.round(2), "floor_pct": 70, "ceiling_pct": 130}
    return {
        "forecast": pd.DataFrame({**stays, "demand": demand.round(5), "rate": rate.round(2)}),
        "capacity": pd.DataFrame({"date": dates, "room_type": "Room", "rooms": int(np.quantile(load[:days], 0.45))}),
        "segments": pd.DataFrame(terms),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--segments", type=int, default=32)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables(args.days, args.segments, args.seed).items():
        table.to_csv(args.folder / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()
