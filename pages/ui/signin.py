"""Who is using the dashboard."""

import streamlit as st

from engine import history
from engine.roles import Actor, local_actor

from .gate import COOKIE


def actor() -> Actor:
    return local_actor()


def browser_token() -> str:
    """What this browser's what-ifs are kept under. It is in a cookie, so a copied link does not carry it."""
    cookie = st.context.cookies.get(COOKIE)
    token = cookie if isinstance(cookie, str) else st.session_state.setdefault("token", history.new_token())
    return f"{token} {actor().name}"
