"""How demand responds to price, and the bounds on rates."""

from contextlib import suppress

import streamlit as st

from engine import RackrateError
from pages.ui.elasticities import cross_effects, evidence, price_tests, terms
from pages.ui.inputs import comparison
from pages.ui.overview import uplift
from pages.ui.review import actions
from pages.ui.shell import navigation, problems, workspace
from pages.ui.widgets import filters

if filters.get("terms") == "rules":  # the address that the rules have in older links
    navigation.go("rules", terms=None)

ws = workspace.current()
st.title("Elasticities", anchor=False)
tabs = {"own": "Elasticities and bounds", "tests": "Price tests", "cross": "Cross effects"}
if not (ws.has_books and ws.inputs.needs_forecast):
    del tabs["tests"]
tab = filters.switch("Part of the terms", tabs, "terms")
actions.show_outcome()

with problems.explained():
    if tab == "own":
        terms.show(ws)
    elif tab == "tests":
        price_tests.show(ws)
        evidence.show(ws)
    else:
        cross_effects.show(ws)

comparison.show(ws, always_solve=tab != "tests")
if ws.draft:
    with suppress(RackrateError):  # the comparison has said why there is no plan
        ws.preview(ws.inputs)  # with no plan, the uplift is not offered
        uplift.on_request(ws.plan)
