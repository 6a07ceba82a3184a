"""Time explanations, group quotes and simulations on the resort, on both cards: `python -m benchmarks.analysis`.

Each starts from a plan that nothing has been asked of yet. Exits 1 if one misses its target.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import engine
from engine.analysis import explain_night, night_changes, night_reasons

from .replay import mornings, usual_discounts, with_rate_plans

RESORT = Path(__file__).resolve().parents[2] / "shared/data/resort"
GROUP = engine.Group(date(2017, 7, 22), nights=3, rooms=20, room_type="A")  # in the high season


def show_progress(share: float) -> None:
    print(f"\r{share:4.0%}", end="\r", file=sys.stderr, flush=True)


def timed(solved: engine.Plan, cases: dict[str, tuple[float | None, Callable[[engine.Plan], Any]]]) -> tuple[bool, Any]:
    """Whether any case misses its target, and the last one's result."""
    missed = False
    for name, (target, work) in cases.items():
        began, cpu = time.perf_counter(), time.process_time()
        result = work(replace(solved))
        seconds = time.perf_counter() - began
        print(f"{name:26}{seconds:9.2f}{time.process_time() - cpu:9.2f}{target or '':>9}", flush=True)
        missed |= target is not None and seconds > target
    return missed, result


def daily_card() -> bool:
    props = list(islice(mornings(), 2))
    before, after = (engine.solve(with_rate_plans(prop, usual_discounts(props[0]))) for prop in props)
    print(f"{'daily card':26}{'seconds':>9}{'CPU':>9}{'target':>9}")
    cases: dict[str, tuple[float | None, Callable[[engine.Plan], Any]]] = {
        "every night's reason": (0.1, night_reasons),
        "a night's explanation": (0.2, lambda plan: explain_night(plan, GROUP.arrival)),
        "why the nights changed": (5.0, lambda plan: night_changes(before, plan)),
        "a group quote": (2.0, lambda plan: engine.quote_group(plan, GROUP)),
        "the guardrails": (None, engine.guardrail_costs),
    }
    return timed(after, cases)[0]


def main() -> int:
    if not RESORT.is_dir():
        sys.exit("The resort is not in ../shared/data.")
    daily_missed = daily_card()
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
    print(f"\n{'by stay':26}")
    missed, result = timed(solved, cases)
    print(f"\nPlanned margin {solved.summary.margin:,.0f}. Simulated:")
    print(result.percentiles.to_string(index=False, float_format="{:,.0f}".format))
    return int(missed or daily_missed)


if __name__ == "__main__":
    sys.exit(main())
