"""What the pages read from the history, kept until the property's revision changes."""

import pandas as pd

from engine import Plan, history
from engine.analysis import rate_grid
from engine.cache import LRUCache
from engine.history import Implied, Review

from ..shell.workspace import Workspace

MOST_PRODUCTS, LEAST_WEIGHT = 400_000, 50_000

_reviews: LRUCache[Review] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.plan.products), LEAST_WEIGHT))
_plans: LRUCache[Plan] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.products), LEAST_WEIGHT))
_implied: LRUCache[Implied] = LRUCache(8)
_grids: LRUCache[pd.DataFrame] = LRUCache(16)


def review(ws: Workspace) -> Review | None:
    run = ws.info.run
    return None if run is None else _reviews.get(ws.info.revision, lambda: history.open_review(run, plan(ws, run)))


def grid(ws: Workspace, of: Review) -> pd.DataFrame:
    return _grids.get(ws.info.revision, lambda: rate_grid(of.plan, history.review_by_night(of)))


def implied(ws: Workspace, of: Review) -> Implied:
    return _implied.get(ws.info.revision, lambda: history.implied_by_card(of))


def plan(ws: Workspace, run: int) -> Plan:
    """Kept from one decision to the next. After a restore, another run can have the same number."""
    return _plans.get((history.home(), run, history.run_info(run).made_at), lambda: history.open_run(run))
