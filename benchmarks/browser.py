"""Seconds from a click to the redrawn page, in Chromium: python -m benchmarks.browser [--only resort|large]

Each step is taken three times. The first can include loading the browser's code and summing up the plan.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import engine
from engine import history, tables
from engine.analysis.performance_rates import choices
from engine.roles import local_actor
from tests.browser import driving, inputs

SHARED = driving.ROOT.parent / "shared"
PAGES = ("Calendar", "Curves", "Data", "Elasticities", "Overview")
ROUNDS = 3
# Timed inside the page, from the last press of a button or key to the last change in what is drawn.
STOPWATCH = """() => {
    for (const name of ['pointerup', 'keydown']) addEventListener(name, () => window.began = performance.now(), true);
    new MutationObserver(() => window.drawn = performance.now()).observe(
        document.querySelector('[data-testid="stMain"]'), {childList: true, characterData: true, subtree: true});
    new MutationObserver(() => window.drawn = performance.now()).observe(
        document.querySelector('[data-testid="stApp"]'), {attributeFilter: ['data-test-script-state']});
}"""


def source(name: str, scratch: Path) -> Path:
    if name == "resort":
        return SHARED / "data" / "resort"
    subprocess.run([sys.executable, "-m", "benchmarks.large_hotel", scratch / "large"], check=True)
    return scratch / "large"


def measure(page, url: str, segments: list[str]) -> dict[str, list[tuple[float, int]]]:
    """For each step and round: seconds, and the bytes sent to the browser."""
    steps, received = defaultdict(list), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda data: received.append(len(data))))
    driving.visit(page, url)
    page.evaluate(STOPWATCH)
    received.clear()

    def record(step: str) -> None:
        driving.settle(page, 1000)
        driving.assert_no_error(page)
        steps[step].append((page.evaluate("(window.drawn - window.began) / 1000"), sum(received)))
        received.clear()

    for _ in range(ROUNDS):
        for title in PAGES:
            driving.open_page(page, title)
            record(f"switch to {title}")
    driving.open_page(page, "Calendar")
    received.clear()
    for segment in segments[:ROUNDS]:
        driving.pick(page, "Segment", segment)
        record("filter the calendar")
    driving.open_page(page, "Elasticities")
    received.clear()
    for number in range(ROUNDS):
        inputs.type_in(page, "segments", 0, "Elasticity", 2.05 + number / 10)
        inputs.banner(page).wait_for()
        record("edit an elasticity")
    return steps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("resort", "large"))
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch, driving.chromium() as browser:
        home = Path(scratch) / "home"
        os.environ["RACKRATE_HOME"] = str(home)
        for name in [only] if only else ["resort", "large"]:
            prop = tables.with_settings(engine.load(source(name, Path(scratch))), name=name)
            history.create_property(local_actor(), prop)
            plan, page = engine.solve(prop), driving.new_page(browser)
            with driving.serving(home) as server:
                steps = measure(page, server.url(property=name), choices(plan)[0])
            page.context.close()
            print(f"\n{name}: {len(plan.products):,} products\n{'':26}{'first':>7}{'median':>8}{'most sent':>12}")
            for step, rounds in steps.items():
                seconds, sizes = zip(*rounds, strict=True)
                print(f"{step:26}{seconds[0]:6.2f}s{statistics.median(seconds):7.2f}s{max(sizes) / 1000:9,.0f} kB")


if __name__ == "__main__":
    main()
