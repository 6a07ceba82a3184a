"""Time an explanation, a group quote and a simulation on the resort: `python -m benchmarks.analysis`.

Each starts from a plan that nothing has been asked of yet. Exits 1 if one misses its target.
"""

import sys
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

import engine

RESORT = Path(__file__).resolve().parents[2] / "shared/data/resort"
GROUP = engine.Group(date(2017, 7, 22), nights=3, rooms=20, room_type="A")  # in the high season


def show_progress(share: float) -> None:
    print(f"\r{share:4.0%}", end="\r", file=sys.stderr, flush=True)


def main() -> int:
    if not RESORT.is_dir():
        sys.exit("The resort is not in ../shared/data.")
    solved = engine.solve(engine.load(RESORT))
    dearest = int(solved.rates["hurdle"].idxmax())
    explain, simulate = engine.explain, engine.simulate  # imported before the clock starts
    cases = {
        "an explanation": (0.2, lambda plan: explain(plan, dearest)),
        "a group quote": (2.0, lambda plan: engine.quote_group(plan, GROUP)),
        "its 7 nearby dates": (None, lambda plan: engine.nearby_dates(plan, GROUP, progress=show_progress)),
        "the guardrails": (None, lambda plan: engine.guardrail_costs(plan, progress=show_progress)),
        "200 years, 3 policies": (20.0, lambda plan: simulate(plan, stress=False, progress=show_progress)),
        "the same in 5 scenarios": (20.0, lambda plan: simulate(plan, progress=show_progress)),
    }
    print(f"{'':26}{'seconds':>9}{'CPU':>9}{'target':>9}")
    missed = False
    for name, (target, work) in cases.items():
        began, cpu = time.perf_counter(), time.process_time()
        result = work(replace(solved))
        seconds = time.perf_counter() - began
        print(f"{name:26}{seconds:9.2f}{time.process_time() - cpu:9.2f}{target or '':>9}", flush=True)
        missed |= target is not None and seconds > target
    print(f"\nPlanned margin {solved.summary.margin:,.0f}. Simulated:")
    print(result.percentiles.to_string(index=False, float_format="{:,.0f}".format))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
