"""The Rates page on the resort's second morning, in Chromium: python -m benchmarks.morning

Seconds from the click to the redrawn grid. The first opening reads the run, and loads the grid's code in the browser.
An elasticity edit is timed on that hotel, which has the set-up's nine room types, and on `replay`'s, which has seven.
It fails if, at the median, a step on the grid takes 1.5 s, or either edit 3 s.
"""

import os
import statistics
import sys
import tempfile
from collections import defaultdict
from itertools import islice
from pathlib import Path

from benchmarks import replay
from benchmarks.browser import SHARED, STOPWATCH
from engine import history
from engine.editing import segments_grid
from tests.browser import driving, inputs, morning, resort

ROUNDS, LIMIT = 5, 1.5
EDITS, EDIT_LIMIT = {"Resort": "edit, 9 types", "Replayed": "edit, 7 types"}, 3
# The page's own stopwatch cannot see into the grid.
WATCH_GRID = """grid => new MutationObserver(() => window.drawn = performance.now()).observe(
    grid, {childList: true, attributeFilter: ['aria-busy']})"""


def measure(page, server: driving.Server) -> dict[str, list[float]]:
    steps = defaultdict(list)
    driving.visit(page, server.url("/portfolio", property="Resort"))
    page.evaluate(STOPWATCH)

    def record(step: str) -> None:
        driving.settle(page, 1000)
        driving.assert_no_error(page)
        steps[step].append(page.evaluate("(window.drawn - window.began) / 1000"))

    for _ in range(ROUNDS):
        driving.menu_link(page, "Rates").click()
        page.locator("[aria-busy=false] table").evaluate("() => window.drawn = performance.now()")
        record("open the grid")
        morning.grid(page).evaluate(WATCH_GRID)
        for step, button in (("accept a date", ".accept"), ("reject a date", ".reject")):
            morning.grid(page).locator(f"tr.open {button}").first.click()
            record(step)
            morning.click(page, "Undo")
            record("undo")
        driving.open_page(page, "Portfolio")
    for name, step in EDITS.items():
        driving.visit(page, server.url("/elasticities", property=name))
        page.evaluate(STOPWATCH)
        direct = segments_grid(history.load_property(name))["segment"].tolist().index("Direct")
        for number in range(ROUNDS):
            inputs.type_in(page, "segments", direct, "Elasticity", 1.05 + number / 10)
            inputs.banner(page).wait_for()
            record(step)
    return steps


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch, driving.chromium() as browser:
        os.environ["RACKRATE_HOME"] = str(home := Path(scratch) / "home")
        resort.second_morning(SHARED)
        for hotel in islice(replay.mornings(), 2):
            replay.run_and_approve("Replayed", hotel)
        with driving.serving(home) as server:
            steps = measure(driving.new_page(browser), server)
    print(f"{'':16}{'first':>7}{'median':>8}")
    for step, seconds in steps.items():
        print(f"{step:16}{seconds[0]:6.2f}s{statistics.median(seconds):7.2f}s")
    limits = dict.fromkeys(EDITS.values(), EDIT_LIMIT)
    return int(any(statistics.median(steps[step]) >= limits.get(step, LIMIT) for step in steps))


if __name__ == "__main__":
    sys.exit(main())
