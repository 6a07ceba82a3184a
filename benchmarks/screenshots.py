"""Draw the manual's pictures of the seaside demo into docs/images: python -m benchmarks.screenshots"""

import os
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image

from engine import history
from engine.demos import SEASIDE
from tests.browser import driving

FOLDER = driving.ROOT / "docs" / "images"
VIEWS = {"overview": "/", "rates": "/rates", "calendar": "/calendar", "pace": "/pace"}


def draw(page, url: str, name: str) -> None:
    driving.visit(page, url)
    driving.settle(page, 1500)  # the Rates grid is drawn after the page has finished running
    driving.assert_no_error(page)
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(FOLDER / f"{name}.png", optimize=True)
    print(FOLDER / f"{name}.png")


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["RACKRATE_HOME"] = home
        history.set_up_demo()  # here, because the server would leave it out under RACKRATE_SKIP_SEASIDE
        with driving.serving(Path(home)) as server, driving.chromium() as browser:
            page = driving.new_page(browser)
            for name, path in VIEWS.items():
                draw(page, server.url(path, property=SEASIDE), name)


if __name__ == "__main__":
    main()
