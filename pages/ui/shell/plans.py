"""Solving for the pages: each set of inputs once, with a spinner, starting from the property's last plan."""

from collections.abc import Hashable
from contextlib import AbstractContextManager, nullcontext

import streamlit as st

from engine import InputError, Plan, Property
from engine.analysis import Preview, make_preview
from engine.cache import LRUCache

MOST_PRODUCTS = 1_000_000  # kept across all plans: a few hundred megabytes, which a plan shares with its preview
LEAST_WEIGHT = 20_000
SOLVING = "Working out the best rates…"

_previews: LRUCache[Preview | InputError] = LRUCache(
    MOST_PRODUCTS, lambda found: max(len(found.plan.products) if isinstance(found, Preview) else 0, LEAST_WEIGHT)
)
_plans: LRUCache[Plan] = LRUCache(MOST_PRODUCTS, lambda plan: max(len(plan.products), LEAST_WEIGHT))
# The keys of each property's last ones.
_last_preview: dict[str, Hashable] = {}
_last_plan: dict[str, Hashable] = {}


def solve(prop: Property, rationing: bool = True, doing: str = SOLVING) -> Plan:
    """The checked plan for exactly these inputs. Raises as `engine.solve` does."""
    key, name = (prop.digest, prop.notes, rationing), prop.settings.name

    def make() -> Plan:
        plan = _preview(prop, rationing).completed(_plans.peek(_last_plan.get(name)))
        _last_plan[name] = key
        return plan

    with _spinner(doing, key not in _plans):
        return _plans.get(key, make)


def preview(prop: Property) -> Plan:
    """As `solve`, but sooner, and without what `Preview` lacks."""
    with _spinner(SOLVING, (prop.digest, prop.notes, True) not in _previews):
        return _preview(prop, True).plan


def _preview(prop: Property, rationing: bool) -> Preview:
    key, name = (prop.digest, prop.notes, rationing), prop.settings.name

    def make() -> Preview | InputError:
        start = _previews.peek(_last_preview.get(name))
        try:
            found = make_preview(prop, rationing, start.plan if isinstance(start, Preview) else None)
        except InputError as error:
            return InputError(error.faults)  # without its traceback, which holds the solver's arrays
        _last_preview[name] = key
        return found

    outcome = _previews.get(key, make)
    if isinstance(outcome, InputError):
        raise InputError(outcome.faults)
    return outcome


def _spinner(doing: str, needed: bool) -> AbstractContextManager:
    return st.spinner(doing, show_time=True) if needed else nullcontext()
