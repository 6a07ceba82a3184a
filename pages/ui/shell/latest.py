"""The latest run, for pages that report on it and need not solve."""

from engine import Plan
from engine.demos import keep_current
from engine.history import Review

from ..review import cached
from .workspace import Workspace


def review(ws: Workspace) -> Review | None:
    """None before the first run, and for a what-if of another kind."""
    return cached.review(ws) if ws.kind == ws.info.kind else None


def plan(ws: Workspace) -> Plan:
    """The run's plan while it is that of the inputs on screen, or else `ws.plan()`."""
    found = None if ws.draft else review(ws)
    if found is None or found.outdated or keep_current(found.plan.inputs) is not found.plan.inputs:
        return ws.plan()
    return found.plan
