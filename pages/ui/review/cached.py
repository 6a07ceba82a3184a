"""What the pages read from the history, kept until the property's revision changes."""

import pandas as pd

from engine import Plan, history
from engine.analysis import rate_grid
from engine.cache import LRUCache
from engine.exports import days_release
from engine.history import Implied, Review
from engine.wording import counted

from ..shell.workspace import Workspace

MOST_PRODUCTS, LEAST_WEIGHT = 400_000, 50_000

_reviews: LRUCache[Review] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.plan.products), LEAST_WEIGHT))
_plans: LRUCache[Plan] = LRUCache(MOST_PRODUCTS, lambda found: max(len(found.products), LEAST_WEIGHT))
_implied: LRUCache[Implied] = LRUCache(8)
_grids: LRUCache[pd.DataFrame] = LRUCache(16)
_tests: LRUCache[pd.DataFrame] = LRUCache(16)
_changed: LRUCache[int] = LRUCache(16)


def review(ws: Workspace) -> Review | None:
    run = ws.info.run
    return None if run is None else _reviews.get(ws.info.revision, lambda: history.open_review(run, plan(ws, run)))


def grid(ws: Workspace, of: Review) -> pd.DataFrame:
    return _grids.get(ws.info.revision, lambda: rate_grid(of.plan, history.review_by_night(of), tests(of)))


def tests(of: Review | None) -> pd.DataFrame | None:
    """The cells that guests see at a test rate. None while tests are off."""
    if of is None or not (of.plan.inputs.settings.price_tests and of.card.daily):
        return None
    return _tests.get(history.property_info(of.run.property).revision, lambda: history.rates_under_test(of.run.run))


def unasked_changes(ws: Workspace, of: Review) -> str:
    """Words for today's changes where no decision may have announced them: tests come and go without review."""
    if not of.card.daily or (of.run.changes and tests(of) is None):
        return ""

    def count() -> int:
        nights = days_release(of.run.run, True).published.nights
        return nights["date"][nights["changed"]].nunique()

    if not (changed := _changed.get(ws.info.revision, count)):
        return ""
    included = "" if tests(of) is None else ", price tests included"
    return f"Today's changes to download cover {counted(changed, 'night')}{included}."


def implied(ws: Workspace, of: Review) -> Implied:
    return _implied.get(ws.info.revision, lambda: history.implied_by_card(of))


def plan(ws: Workspace, run: int) -> Plan:
    """Kept from one decision to the next. After a restore, another run can have the same number."""
    return _plans.get((history.home(), run, history.run_info(run).made_at), lambda: history.open_run(run))
