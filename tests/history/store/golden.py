"""Writes a small history with every kind of record, at the present schema version.

    python -m tests.history.store.golden

Run it once when a version is released. The files of released versions are never written again.
"""

import gzip
import os
import tempfile
from pathlib import Path

from engine import history
from engine.history import batches
from engine.history.store import files, schema
from engine.tables import with_settings
from tests.history.cases import ANALYST, APPROVER, DERIVED, day, ferry, flats, inn, override, pending, publish, run
from tests.tables.books import inn as books

STORES = Path(__file__).parent / "released"


def fill_lodge():
    """From version 2: a hotel's books over three mornings, with price tests and a fixed night. The last is pending."""
    first = history.run_new(APPROVER, with_settings(books.hotel(), name="Lodge", price_tests=True))
    history.approve(APPROVER, first.run)
    second = history.run_export(ANALYST, "Lodge", {"export.csv": books.csv(books.export(1))})
    history.approve(APPROVER, second.run)
    override(second, date_from=books.day(5), date_to=books.day(5), category="Twin", rate=111)
    history.run_export(ANALYST, "Lodge", {"export.csv": books.csv(books.export(2))})


def fill():
    publish(inn())
    publish(inn([110, 200, 300]))
    history.roll_back(APPROVER, "Inn", 2)
    info = run(inn([120, 200, 330]))
    history.reject(APPROVER, info.run, pending(info)[:1])
    override(info, date_from=day(1), date_to=day(1), rate=240)
    publish(ferry(elasticity=0, capacity=16, as_of=day(0)))
    publish(flats())
    run(inn([100], segments=DERIVED, name="Club"))
    fill_lodge()
    history.save_draft(ANALYST, "token", "Inn", inn(demand=20), 3)
    batches.begin(ANALYST, [batches.Source("Ferry", True)], None, True)
    history.prune(APPROVER, keep=10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["RACKRATE_HOME"] = home
        fill()
        STORES.mkdir(exist_ok=True)
        with (STORES / f"version-{len(schema.MIGRATIONS)}.duckdb.gz").open("xb") as file:
            file.write(gzip.compress(Path(home, files.FILE_NAME).read_bytes(), mtime=0))
