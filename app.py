"""The dashboard's server. It is an st.App so that every address, even on a cold start, runs pages/main.py first."""

import streamlit as st
from starlette.middleware import Middleware

from pages.ui import gate, problems

app = st.App("pages/main.py", middleware=[Middleware(gate.Gate)], on_script_error=problems.on_script_error)
