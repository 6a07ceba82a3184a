"""Runs before every page: sign-in, the sidebar, the what-if banner, and errors as messages."""

import streamlit as st

from pages.ui.shell import frame, navigation, problems, signin, workspace
from pages.ui.widgets import filters

st.set_page_config(page_icon=frame.ICON, layout="wide", initial_sidebar_state=220)
page = navigation.route()
st.set_page_config(page_title=f"{page.title} · Rackrate")
st.html(frame.STYLE)
signin.admit()

with problems.explained(mend=True):
    # One container, whatever it holds, so that the page's own elements keep their places and their state.
    with st.container():
        ws = workspace.begin()
        with st.sidebar:
            frame.sidebar(ws)
            frame.start_at_the_top(page.title, ws.name, filters.get("view"))
        with problems.explained():
            frame.what_if_banner(ws)
    page.run()
