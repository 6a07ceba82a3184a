"""Solve times, side by side in one run: python -m benchmarks.solving [--skip-huge]

Rackrate's times are `solve_seconds`, the best of a few: model building, the plan, the baseline margin, the controls
and the check. The two yardsticks time only the plan's own QP, and so are flattered.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import cvxpy as cp
import numpy as np
import pandas as pd
import scipy.sparse as sp

import engine
from engine.markets import build_market
from engine.optimize.independent import separable
from engine.tables import Property, with_settings, with_tables

ROOT = Path(__file__).resolve().parents[1]
RESORT = ROOT.parent / "shared/data/resort"


def seconds(prop: Property, repeats: int = 5, start: engine.Plan | None = None) -> float:
    summaries = [engine.solve(prop, start=start).summary for _ in range(repeats)]
    assert all(summary.status == "optimal" for summary in summaries)
    return min(summary.solve_seconds for summary in summaries)


def with_piqp_only(prop: Property, repeats: int) -> float:
    with patch.object(separable, "FEWEST_TRANCHES", np.inf):
        return seconds(prop, repeats)


def yardstick(prop: Property, solver: str, summed: bool) -> float:
    """Split sales, with a column for each product or with the stays that share their nights summed first."""
    problem = build_market(prop).problem
    top = np.clip(problem.null_price, problem.floor, problem.ceiling)
    at_top, curvature = problem.demand(top), problem.net_periods / problem.slope
    began = time.perf_counter()
    flat = cp.Variable(problem.size, bounds=[0, at_top])
    below = cp.Variable(problem.size, bounds=[0, problem.demand(problem.floor) - at_top])
    margin = problem.unit_margin(top) @ flat + (problem.unit_margin(top) - curvature * at_top) @ below
    margin -= cp.quad_form(below, sp.diags_array(curvature, format="csc"), assume_PSD=True)
    if summed:
        stays = cp.Variable(problem.usage.shape[1])
        sums = sp.csc_array((np.ones(problem.size), (problem.footprint, np.arange(problem.size))))
        rows = [stays == sums @ (flat + below), problem.usage @ stays <= problem.capacity]
    else:
        rows = [problem.usage[:, problem.footprint] @ (flat + below) <= problem.capacity]
    best = cp.Problem(cp.Maximize(margin), rows).solve(solver=solver)
    elapsed = time.perf_counter() - began
    assert abs(best / engine.solve(prop).summary.margin - 1) < 1e-6
    return elapsed


def whole_command(folder: Path) -> tuple[float, float, float]:
    """Seconds and peak megabytes from CSV to result files, and the command's own solve_seconds."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "engine", "solve", str(folder), "--out", str(folder.with_suffix(".out"))]
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    summary = json.loads((folder.with_suffix(".out") / "summary.json").read_text())
    assert summary["status"] == "optimal"
    return time.perf_counter() - began, usage.ru_maxrss / 1024, summary["solve_seconds"]


def large_hotel(scratch: Path, segments: int) -> Path:
    folder = scratch / f"hotel-{segments}"
    command = [sys.executable, "-m", "benchmarks.large_hotel", str(folder), "--segments", str(segments)]
    subprocess.run(command, cwd=ROOT, check=True)
    return folder


def resort() -> None:
    prop = engine.load(RESORT)
    print(f"resort: {seconds(prop):.2f} s; with PIQP only {with_piqp_only(prop, 5):.2f} s")
    chain = prop.tables["rooms"].dropna(subset="upgrade_to")
    ends = [chain["room_type"], chain["upgrade_to"]]
    cross = pd.DataFrame(
        {"room_type": pd.concat(ends), "other_room_type": pd.concat(ends[::-1]), "cross_elasticity": 0.2}
    )
    segments = prop.tables["segments"].copy()
    segments.loc[segments["segment"] == "Offline TA/TO", ["based_on", "discount_pct"]] = ["Direct", 15]
    published = prop.tables["forecast"][[*prop.kind.product_keys, "rate"]]
    ruled = with_tables(prop, rooms=chain.assign(min_gap=10), segments=segments, published=published)
    ruled = with_settings(
        ruled, longer_stay_costs_more=True, max_move_pct=25, round_to=1, complete_nights=7, rule_conflicts="widen"
    )
    cases = {
        "cross elasticity 0.2": with_tables(prop, cross_effects=cross.reset_index(drop=True)),
        "all rules, by stay": ruled,
        "all rules, nightly card": with_settings(ruled, rate_card="by_arrival"),
    }
    for name, case in cases.items():
        summary = engine.solve(case).summary
        print(f"resort, {name}: {summary.solve_seconds:.1f} s, {summary.status}, gap {summary.gap:.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-huge", action="store_true", help="leave out the 1.6 million products")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # First, while this process is small: a child's peak memory starts from its parent's.
        folders = [large_hotel(Path(scratch), segments) for segments in ([32] if args.skip_huge else [32, 320])]
        for folder in folders:
            print(
                "{}, whole command: {:.1f} s, {:.0f} MB, solve_seconds {:.2f}".format(
                    folder.name, *whole_command(folder)
                )
            )
        prop = engine.load(folders[0])
        cold = seconds(prop)
        print(f"163,520 products: {cold:.2f} s")
        for name, other in {
            "Clarabel, a column for each product (the baseline)": yardstick(prop, cp.CLARABEL, summed=False),
            "PIQP, stays summed first": yardstick(prop, cp.PIQP, summed=True),
            "Rackrate with PIQP only": with_piqp_only(prop, 1),
        }.items():
            print(f"  {name}: {other:.2f} s, {other / cold:.1f} times as long")
        segments = prop.tables["segments"].copy()
        segments.iloc[0, segments.columns.get_loc("elasticity")] *= 1.3
        edited = with_tables(prop, segments=segments)
        before, warm = seconds(edited), seconds(edited, start=engine.solve(prop))
        print(f"  after an elasticity edit: {warm:.2f} s, {before / warm:.1f} times faster than from cold")
        if not args.skip_huge:
            huge = seconds(engine.load(folders[1]), 2)
            print(f"1,635,200 products: {huge:.2f} s, {huge / cold:.1f} times as long")
    if RESORT.is_dir():
        resort()
    else:
        print("The resort is left out, because it is not in ../shared/data.")


if __name__ == "__main__":
    main()
