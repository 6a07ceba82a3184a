"""Solving for the pages: each set of inputs once, with a spinner, starting from the property's last plan."""

from collections.abc import Hashable

import streamlit as st

import engine
from engine import InputError, Plan, Property
from engine.cache import LRUCache

MOST_PRODUCTS = 1_000_000  # kept across all plans: a few hundred megabytes
LEAST_WEIGHT = 20_000

_plans: LRUCache[Plan | InputError] = LRUCache(
    MOST_PRODUCTS, lambda plan: max(len(plan.products) if isinstance(plan, Plan) else 0, LEAST_WEIGHT)
)
_latest: dict[str, Hashable] = {}  # the key of each property's last plan


def solve(prop: Property, rationing: bool = True, doing: str = "Working out the best rates…") -> Plan:
    """The checked plan for exactly these inputs. Raises as `engine.solve` does."""
    key = (prop.digest, prop.notes, rationing)

    def make() -> Plan | InputError:
        start = _plans.peek(_latest.get(prop.settings.name))
        try:
            plan = engine.solve(prop, rationing=rationing, start=start if isinstance(start, Plan) else None)
        except InputError as error:
            return InputError(error.faults)  # without its traceback, which holds the solver's arrays
        _latest[prop.settings.name] = key
        return plan

    if key in _plans:
        outcome = _plans.get(key, make)
    else:
        with st.spinner(doing, show_time=True):
            outcome = _plans.get(key, make)
    if isinstance(outcome, InputError):
        raise InputError(outcome.faults)
    return outcome
