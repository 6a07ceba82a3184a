"""The published card: what has been approved, and nothing else."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from ...errors import UsageError
from ...matching import beside, differs
from ...plans.stays import NIGHT_KEYS
from .. import properties, runs
from ..errors import NotFound
from ..runs import RunInfo
from ..store import frames
from ..store.database import Database, rows, transaction, value
from .cards import LIMIT_CELLS, NIGHT_CELLS, RATE_CELLS, Card, Span, limit_keys
from .on_sale import recorded, run_before, unrecorded, with_tests


@dataclass(frozen=True, eq=False)
class PublishedCard:
    """The approved rates from `run.as_of` on. `rates` is empty if nothing has been approved.

    `rates` has the product keys, `rate`, `status` and `limit` (the sales allowed, when limited). `protection`
    is empty except for hotels, and has `arrival, segment, room_type, protected, booking_limit`. Both have each
    value again as `previous_...` (missing if the cell is new), and `changed`. A rate that a rollback took off the
    card is listed as closed, so that whoever received it stops selling it.

    A daily card has `nights` in the same way, with `DAILY_COLUMNS`, and its `rates` are the stays made of them.
    Both are as guests see them: with the run's price tests.

    `restored` means that a restore has made the earlier card unknown. Every cell then counts as new, and the rates
    that only the replaced history had are listed as closed.
    """

    run: RunInfo
    card: Card
    before: Card  # what a channel may be holding
    restored: bool = False

    @property
    def empty(self) -> bool:
        return self.card.cells.empty and self.before.cells.empty

    @property
    def daily(self) -> bool:
        return (self.card if len(self.card.cells) else self.before).daily

    @cached_property
    def rates(self) -> pd.DataFrame:
        return self.stays()

    def stays(self, also: pd.DataFrame | None = None) -> pd.DataFrame:
        """`rates`, with the stays in `also` that a daily card would not otherwise list."""
        now, before = (Card(card.kind, card.stays(also), card.limits) for card in (self.card, self.before))
        return self._compared(now.closing(before).rates, before.rates, now.kind.product_keys, list(RATE_CELLS))

    @cached_property
    def protection(self) -> pd.DataFrame:
        return self._compared(self.card.limits, self.before.limits, limit_keys(self.card.kind), list(LIMIT_CELLS))

    @cached_property
    def nights(self) -> pd.DataFrame:
        """For a hotel that is priced by stay, each arrival at the rate of its shortest stay."""
        if self.daily:
            now, before = self.card.closing(self.before).nights, self.before.nights
        else:
            now, before = self.card.closing(self.before).by_night(), self.before.by_night()
        return self._compared(now, before, NIGHT_KEYS, list(NIGHT_CELLS))

    def _compared(self, now: pd.DataFrame, before: pd.DataFrame, keys: list[str], cells: list[str]) -> pd.DataFrame:
        both = beside(now[keys + cells], before[:0] if self.restored else before, keys, cells)
        return both.assign(changed=differs(both, cells))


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
        return _published(db, info, first)


def _published(db: Database, info: RunInfo, first: RunInfo) -> PublishedCard:
    card = with_tests(db, info, card_of(db, info))
    if card.daily and (span := json.loads(runs.manifests(db, info)["results"]).get("span")):
        card = replace(card, span=Span(*span))
    before = Card.unpack(info.kind, frames.get(db, runs.manifests(db, first)["card"]))
    before = with_tests(db, run_before(db, first), before)
    # A restore counts until a run made after it has published something: that run's export mends the channel.
    query = "SELECT coalesce(max(cycle), 0) FROM decisions WHERE property_id = ? AND publishes AND run < ?"
    mended_by = value(db, query, info.property_id, first.run)
    restored = bool(value(db, "SELECT count(*) FROM restores WHERE last_run >= ?", mended_by))
    if restored and len(card.cells):
        query = "SELECT manifest FROM replaced_cards WHERE name = ? AND kind = ? AND last_run >= ? ORDER BY last_run"
        stored = [row["manifest"] for row in rows(db, query, info.property, info.kind.name, mended_by)]
        before = before.after([Card.unpack(info.kind, packed) for packed in frames.get_many(db, stored)])
    return PublishedCard(info, card, before.since(pd.Timestamp(info.as_of)), restored)


def cards_on_sale(db: Database) -> Iterator[tuple[str, str, frames.Packed]]:
    """The name, kind and card of every property that a channel may be selling, for a restore to carry over."""
    for info in runs.matching(db, "(runs.run = properties.run) = ?", True):
        published = _published(db, info, runs.numbered(db, info.cycle))
        yield info.property, info.kind.name, published.card.closing(published.before).pack()
    query = """
        SELECT name, kind, manifest FROM replaced_cards WHERE name NOT IN (
            SELECT name FROM properties JOIN decisions USING (property_id) WHERE publishes
        )
    """
    for row in rows(db, query):  # from an earlier restore, of properties that have published nothing since
        yield row["name"], row["kind"], frames.get(db, row["manifest"])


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


def rates_on_sale(db: Database, info: properties.PropertyInfo, day: date) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What guests were asked before `day`: the rows that are recorded, and those that the latest run's card adds."""
    known = recorded(db, info.property_id, day)
    if info.run is None or (latest := runs.numbered(db, info.run)).as_of >= day:
        return known, known[:0]
    return known, unrecorded(db, latest, card_of(db, latest), known, day)
