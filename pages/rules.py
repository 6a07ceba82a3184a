"""The rules that make a rate card fit to publish, and what they cost."""

from contextlib import suppress

import streamlit as st

from engine import RackrateError
from engine.kinds import HOTEL
from pages.ui.inputs import comparison
from pages.ui.rules import cost, form, grids
from pages.ui.shell import problems, workspace
from pages.ui.widgets import text

ws = workspace.current()
st.title(f"{text.sentence(ws.kind.words.rate)} rules", anchor=False)
top = st.container()

with problems.explained():
    form.show(ws)
    if ws.kind.dated:
        grids.segments(ws)
    if ws.kind == HOTEL:
        grids.rooms(ws)
with top, suppress(RackrateError):  # the comparison below names the conflicts that leave no plan
    cost.show(ws.plan(), ws.currency)

comparison.show(ws, always_solve=True)
