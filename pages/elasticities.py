"""How demand responds to price, and the bounds on rates."""

import streamlit as st

from pages.ui.elasticities import cross_effects, terms
from pages.ui.inputs import comparison
from pages.ui.shell import navigation, problems, workspace
from pages.ui.widgets import filters

if filters.get("terms") == "rules":  # the address that the rules have in older links
    navigation.go("rules", terms=None)

ws = workspace.current()
st.title("Elasticities", anchor=False)
tab = filters.switch("Part of the terms", {"own": "Elasticities and bounds", "cross": "Cross effects"}, "terms")

with problems.explained():
    if tab == "own":
        terms.show(ws)
    else:
        cross_effects.show(ws)

comparison.show(ws, always_solve=True)
