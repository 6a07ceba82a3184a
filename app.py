"""The dashboard's server. It is an st.App so that every address, even on a cold start, runs pages/main.py first."""

import streamlit as st
from starlette.middleware import Middleware

from pages.ui.shell import gate, problems, signin

access = signin.set_up()
app = st.App(
    "pages/main.py",
    secrets={"auth": dict(access.auth)} if access else None,
    middleware=[Middleware(gate.Gate, origin=access.origin if access else None)],
    on_script_error=problems.on_script_error,
)
