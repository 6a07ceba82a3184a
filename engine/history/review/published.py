"""The published card: what has been approved, and nothing else."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import UsageError
from .. import properties, runs
from ..errors import NotFound
from ..runs import RunInfo
from ..store import frames
from ..store.database import Database, rows, transaction
from .cards import LIMIT_CELLS, RATE_CELLS, Card, among, differs


@dataclass(frozen=True, eq=False)
class PublishedCard:
    """The approved rates from `run.as_of` on. `rates` is empty if nothing has been approved.

    `rates` has the product keys, `rate`, `status` and `limit` (the sales allowed, when limited). `protection`
    is empty except for hotels, and has `arrival, segment, room_type, protected, booking_limit`. Both have each
    value again as `previous_...` (missing if the cell is new), and `changed`. A rate that a rollback took off the
    card is listed as closed, so that whoever received it stops selling it.
    """

    run: RunInfo
    rates: pd.DataFrame
    protection: pd.DataFrame


def published_card(run: int, since: int | None = None) -> PublishedCard:
    """The card as `run` left it: what it found, with the decisions made while it was the latest.

    Changes are measured from the card that the run `since` found. By default that is `run` itself, or the
    run that it solves again after an override.
    """
    with transaction() as db:
        info = runs.numbered(db, run)
        first = runs.numbered(db, info.cycle if since is None else since)
        if first.property_id != info.property_id or first.run > info.run:
            raise UsageError(f'Run {since} is not an earlier run of "{info.property}". `rackrate runs` lists them.')
        card = card_of(db, info)
        found = frames.get(db, runs.manifests(db, first)["card"])
    before = Card.unpack(info.kind, found).since(pd.Timestamp(info.as_of))
    gone = before.rates[~among(before.rates, card.rates, info.kind.product_keys)].assign(status="closed", limit=np.nan)
    card = card.after([Card(info.kind, gone, card.limits[:0])]).against(before)
    return PublishedCard(
        info,
        card.rates.assign(changed=differs(card.rates, list(RATE_CELLS))),
        card.limits.assign(changed=differs(card.limits, list(LIMIT_CELLS))),
    )


def current_card(name: str, since: int | None = None) -> PublishedCard:
    """The card as it is now."""
    if (run := properties.property_info(name).run) is None:
        raise NotFound(f'"{name}" has not been run yet, so it has no published rates. Run it, and approve them.')
    return published_card(run, since)


def card_of(db: Database, info: RunInfo) -> Card:
    query = "SELECT manifest FROM decisions WHERE run = ? AND publishes ORDER BY decision"
    stored = [runs.manifests(db, info)["card"], *(row["manifest"] for row in rows(db, query, info.run))]
    found, *publications = (Card.unpack(info.kind, packed) for packed in frames.get_many(db, stored))
    return found.after(publications).since(pd.Timestamp(info.as_of))


def card_on(db: Database, info: properties.PropertyInfo, day: pd.Timestamp) -> Card:
    """The present card, for arrivals from `day` on."""
    if info.run is None:
        return Card.empty(info.kind)
    latest = runs.numbered(db, info.run)
    if not info.kind.dated or day >= pd.Timestamp(latest.as_of):
        return card_of(db, latest).since(day)
    # The latest run left out arrivals that are wanted again, as when its as-of date was a slip.
    query = "SELECT manifest FROM decisions WHERE property_id = ? AND publishes ORDER BY decision"
    stored = frames.get_many(db, [row["manifest"] for row in rows(db, query, info.property_id)])
    return Card.empty(info.kind).after([Card.unpack(info.kind, packed).since(day) for packed in stored])
