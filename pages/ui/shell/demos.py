"""The demos: added on the first start, listed after the user's own properties, and kept at this morning."""

import os
import threading
from contextlib import suppress
from datetime import date

import streamlit as st

from engine import RackrateError, history
from engine.demos import DEMOS, SEASIDE, load_demo
from engine.history import PropertyInfo
from engine.roles import Actor, Role

NAMES = [SEASIDE, *(demo.title for demo in DEMOS.values())]
WITHOUT_SEASIDE = "RACKRATE_SKIP_SEASIDE"  # set it for a quicker first start: that demo takes two solves

_turn = threading.Lock()
_renewed: set[tuple[object, date]] = set()


def place(info: PropertyInfo) -> int:
    return NAMES.index(info.name) if info.name in NAMES else -1


def add_all() -> list[PropertyInfo]:
    """On the first start, or when every property has been archived: the pages need one to stand on."""
    with st.spinner("Setting up the demos. This happens once.", show_time=True), _turn:
        if not history.list_properties():
            try:
                if not os.environ.get(WITHOUT_SEASIDE):
                    history.set_up_demo()
                    _renewed.add((history.home(), date.today()))
            finally:
                for name in DEMOS:
                    history.create_property(Actor("Rackrate", Role.ANALYST), load_demo(name), "Synthetic demo data")
        return history.list_properties()


def renewed(info: PropertyInfo) -> PropertyInfo:
    """The seaside demo gets its export when it is first opened each day."""
    if info.name != SEASIDE or (key := (history.home(), date.today())) in _renewed:
        return info
    with st.spinner("Bringing in the demo's reservations for this morning…", show_time=True), _turn:
        with suppress(RackrateError):  # edits that leave it no plan are explained by the page
            history.renew_demo()
        _renewed.add(key)
    return history.property_info(SEASIDE)


def offer_seaside(current: PropertyInfo, properties: tuple[PropertyInfo, ...], actor: Actor) -> bool:
    """A history that began without it is never added to unasked. True once it has been added."""
    if current.name not in NAMES or any(info.name == SEASIDE for info in properties) or not actor.may(Role.ANALYST):
        return False
    if not st.button("Add the demo of a hotel that works from its reservations", icon=":material/add:"):
        return False
    with st.spinner("Setting up the demo…", show_time=True), _turn:
        history.set_up_demo()
    return True
