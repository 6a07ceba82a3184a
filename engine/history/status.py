"""Every property at a glance, from the totals kept beside each one."""

from datetime import timedelta

import numpy as np
import pandas as pd

from .store.database import now, table, transaction

STALE_AFTER = timedelta(hours=36)  # a nightly run has been missed
UNREAD_LISTED_FOR = timedelta(days=7)

_STORED = """
    SELECT name AS property, kind, properties.currency, pending, pending_dates AS dates, at_stake,
        properties.run, made_at, as_of, margin,
        failure, failed_at, true AS stored
    FROM properties LEFT JOIN runs USING (run) WHERE NOT archived
"""
# Files that failed before any run of them was recorded belong to no property, so they are listed by their path.
_UNREAD = """
    SELECT source AS property, 0 AS pending, 0.0::DOUBLE AS at_stake, failure, made_at AS failed_at, false AS stored
    FROM batch_items JOIN batches USING (batch) WHERE made_at > $1 AND (run IS NOT NULL OR failure IS NOT NULL)
    QUALIFY batch = max(batch) OVER (PARTITION BY source) AND property_id IS NULL
"""


def portfolio() -> pd.DataFrame:
    """The most money at stake first. `state` is failed, not run, stale, to review, or up to date."""
    with transaction() as db:
        query = f"({_STORED}) UNION ALL BY NAME ({_UNREAD}) ORDER BY at_stake DESC, pending DESC, property"
        listed = table(db, query, now() - UNREAD_LISTED_FOR)
    states = {
        "failed": listed["failure"].notna(),
        "not run": listed["run"].isna(),
        "stale": listed["made_at"] < now() - STALE_AFTER,
        "to review": listed["pending"] > 0,
    }
    return listed.assign(state=np.select(list(states.values()), list(states), "up to date"))
