"""Draw the README's pictures of the demo hotel into docs/images: python -m benchmarks.screenshots"""

import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image

import engine
from engine.analysis.performance import needing_attention
from engine.demos import load_demo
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


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, driving.serving(Path(home)) as server, driving.chromium() as browser:
        page = driving.new_page(browser)
        for name, (path, filters) in views().items():
            driving.visit(page, server.url(path, **filters))
            driving.assert_no_error(page)
            picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
            picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(FOLDER / f"{name}.png", optimize=True)
            print(FOLDER / f"{name}.png")


if __name__ == "__main__":
    main()
