"""Draw the manual's pictures of the demo hotel into docs/images: python -m benchmarks.screenshots"""

import os
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image

import engine
from engine import history
from engine.analysis.performance import needing_attention
from engine.demos import load_demo
from engine.roles import Actor, Role
from engine.tables import with_tables
from tests.browser import driving

FOLDER = driving.ROOT / "docs" / "images"


def views() -> dict[str, tuple[str, dict[str, str]]]:
    """The demo's dates move with today's, so the days shown are found in its plan."""
    plan = engine.solve(load_demo())
    stays = plan.products.query("status == 'open' and hurdle > 0 and elasticity > 1 and rate < 0.9 * ceiling")
    stay = stays.loc[stays["margin"].idxmax()]
    curve = {"segment": stay["segment"], "category": stay["room_type"], "length": stay["nights"]}
    return {
        "overview": ("/", {}),
        "calendar": ("/calendar", {"show": "change"}),
        "day": ("/calendar", {"view": "day", "day": f"{needing_attention(plan).index[0]:%Y-%m-%d}"}),
        "curves": ("/curves", {"day": f"{stay['arrival']:%Y-%m-%d}", **curve}),
    }


def queue_changes() -> None:
    """Publish the demo's card, then raise a week's forecast by 30%, so that the review has a usual morning's work."""
    approver, prop = Actor("Demo", Role.APPROVER), load_demo()
    name, forecast = prop.settings.name, prop.tables["forecast"]
    history.approve(approver, history.run_now(approver, name).run)
    event = (forecast["arrival"] - forecast["arrival"].min()).dt.days.between(21, 27)
    busier = with_tables(prop, forecast=forecast.assign(demand=forecast["demand"] * (1 + 0.3 * event)))
    history.save_property(approver, name, busier, 1, "An event")
    history.run_now(approver, name)


def draw(page, url: str, name: str) -> None:
    driving.visit(page, url)
    driving.assert_no_error(page)
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(FOLDER / f"{name}.png", optimize=True)
    print(FOLDER / f"{name}.png")


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, driving.serving(Path(home)) as server, driving.chromium() as browser:
        page = driving.new_page(browser)
        for name, (path, filters) in views().items():
            draw(page, server.url(path, **filters), name)
        os.environ["RACKRATE_HOME"] = home
        queue_changes()
        draw(page, server.url("/review"), "review")


if __name__ == "__main__":
    main()
