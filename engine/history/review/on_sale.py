"""What guests are asked: the approved card under a run's price tests, and the record of it from day to day.

A test is no decision. A run says what each night costs under its test, both as published and as recommended, so the
card on sale follows from the approved one whatever is approved, rejected or rolled back.
"""

import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa

from ...forecasting.elasticity.on_sale import CELL, changes, under_test
from ...kinds import HOTEL
from ...tables import TABLES
from ...tables.schema.columns import conform
from .. import runs
from ..runs import RunInfo
from ..store import frames
from ..store.database import Database, table, value
from ..store.packing import NIGHT_FRAMES, unpack_nights
from .cards import Card

TABLE = TABLES[HOTEL.name]["rates_on_sale"]
KEPT = timedelta(days=4 * 364)  # longer than any forecast looks back


def planned(db: Database, run: RunInfo) -> pd.DataFrame | None:
    """The nights of a run on the daily card."""
    (results,) = frames.get_many(db, [runs.manifests(db, run)["results"]], only=NIGHT_FRAMES)
    return unpack_nights(results) if results.blobs else None


def with_tests(db: Database, run: RunInfo | None, card: Card) -> Card:
    if (
        run is None
        or not card.daily
        or not json.loads(runs.manifests(db, run)["inputs"])["settings"].get("price_tests")
    ):
        return card
    if (nights := planned(db, run)) is None:
        return card
    return replace(card, nights=card.nights.assign(rate=under_test(card.nights, nights)["rate"]))


def run_before(db: Database, run: RunInfo) -> RunInfo | None:
    earlier = value(db, "SELECT max(run) FROM runs WHERE property_id = ? AND run < ?", run.property_id, run.run)
    return None if earlier is None else runs.numbered(db, earlier)


def recorded(db: Database, property_id: int, day: date) -> pd.DataFrame:
    query = f"""
        SELECT {", ".join(TABLE.names)} FROM rates_on_sale WHERE property_id = ? AND since < ? AND date > ?
        ORDER BY since, {", ".join(CELL)}
    """
    return conform(TABLE, table(db, query, property_id, day, day - KEPT))


def unrecorded(db: Database, latest: RunInfo, card: Card, known: pd.DataFrame, day: date) -> pd.DataFrame:
    """The rows for `card`, which the latest run left. It is final once a later `day` is planned."""
    query = """
        SELECT date_diff('second', min(runs.made_at), min(decisions.made_at)) // 86400
        FROM runs JOIN decisions USING (cycle) WHERE cycle = ? AND publishes
    """
    since = latest.as_of + timedelta(days=value(db, query, latest.cycle) or 0)
    # A run for an earlier date than those recorded, as when its as-of date was a slip, never reached a guest.
    if since >= day or not card.daily or (known["since"] >= pd.Timestamp(since)).any():
        return known[:0]
    if (nights := planned(db, latest)) is None:
        return known[:0]
    rows = changes(known, card.nights, nights, since)
    return conform(TABLE, rows.iloc[np.lexsort([rows[name] for name in reversed(CELL)])])


def record(db: Database, property_id: int, rows: pd.DataFrame) -> None:
    if len(rows):
        db.execute("DELETE FROM rates_on_sale WHERE property_id = ? AND since >= ?", [property_id, rows["since"].min()])
        given = db.from_arrow(pa.Table.from_pandas(rows.assign(property_id=property_id), preserve_index=False))
        given.query("given", "INSERT INTO rates_on_sale BY NAME SELECT * FROM given")
