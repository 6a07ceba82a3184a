"""What the two pages read from the history, kept until the property's revision changes."""

from engine import Plan, history
from engine.history import Implied, Review

from ..shell.cache import LRUCache
from ..shell.workspace import Workspace

MOST_PRODUCTS, LEAST_WEIGHT = 400_000, 50_000

_reviews: LRUCache[Review] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.plan.products), LEAST_WEIGHT))
_plans: LRUCache[Plan] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.products), LEAST_WEIGHT))
_implied: LRUCache[Implied] = LRUCache(8)


def review(ws: Workspace) -> Review | None:
    run = ws.info.run
    return None if run is None else _reviews.get(ws.info.revision, lambda: history.open_review(run))


def implied(ws: Workspace, of: Review) -> Implied:
    return _implied.get(ws.info.revision, lambda: history.implied_by_card(of))


def plan(ws: Workspace, run: int) -> Plan:
    return _plans.get((ws.info.revision, run), lambda: history.open_run(run))
