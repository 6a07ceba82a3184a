"""How demand responds to price, the bounds on rates, and the rules that tie them."""

import streamlit as st

from pages.ui.elasticities import cross_effects, rate_rules, terms
from pages.ui.inputs import comparison
from pages.ui.shell import problems, workspace
from pages.ui.widgets import filters, text

ws = workspace.current()
st.title("Elasticities", anchor=False)
tab = filters.switch(
    "Part of the terms",
    {
        "own": "Elasticities and bounds",
        "cross": "Cross effects",
        "rules": f"{text.sentence(ws.kind.words.rate)} rules",
    },
    "terms",
)

with problems.explained():
    if tab == "own":
        terms.show(ws)
    elif tab == "cross":
        cross_effects.show(ws)
    else:
        rate_rules.show(ws)

comparison.show(ws, always_solve=True)
