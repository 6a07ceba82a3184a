"""Who is using the dashboard."""

import logging

import streamlit as st

from engine import history
from engine.access import Access, SignInExpired, access_for, read_access
from engine.errors import UsageError
from engine.roles import Actor, PermissionDenied, local_actor

from ..widgets import text
from .gate import COOKIE

# Settled when the server starts, so that losing the file later locks everyone out instead of letting everyone in.
_access: Access | None = None
_started = False


def set_up() -> Access | None:
    """Called by app.py. It stops a server that would be open to others, however that was started."""
    global _access, _started
    try:
        _access = access_for(st.get_option("server.address"))
    except UsageError as error:
        raise SystemExit(f"rackrate: {error}") from None
    _started = True
    return _access


def actor() -> Actor:
    """The allow-list is read each time, so a change to it holds from the user's next click."""
    if not _started:
        raise PermissionDenied("This page was started on its own. Start the dashboard with `rackrate serve`.")
    if _access is None:
        return local_actor()
    if not st.user.get("is_logged_in"):
        raise PermissionDenied("Sign in first.")
    try:
        access = read_access()
    except UsageError as error:
        logging.getLogger("rackrate").error("%s", error)
        raise PermissionDenied("The allow-list cannot be read. Tell whoever runs Rackrate.") from None
    return access.actor(st.user.to_dict())


def admit() -> None:
    """Return only for someone who may use the dashboard. Anyone else gets the sign-in page, and nothing more."""
    try:
        actor()
    except PermissionDenied as refusal:
        with st.columns([1, 2, 1])[1].container(border=True):
            st.title("Rackrate", anchor=False)
            expired = isinstance(refusal, SignInExpired)
            if _access is None or (st.user.get("is_logged_in") and not expired):
                st.error(text.md(refusal), icon=":material/lock:")
                if _access:
                    st.button("Sign out", on_click=st.logout)
            elif not f"{st.context.url}/".startswith(f"{_access.origin}/"):
                st.link_button(f"Sign in at {text.md(_access.origin)}", _access.origin, type="primary")
            else:
                st.write(str(refusal) if expired else "Sign in with your organisation's account to see rates.")
                st.button("Sign in", type="primary", on_click=st.login)
        st.stop()


def badge() -> None:
    if _access:
        user = actor()
        st.caption(f"{text.md(user.name)} · {user.role}")
        st.button("Sign out", icon=":material/logout:", type="tertiary", on_click=st.logout)


def browser_token() -> str:
    """What this browser's what-ifs are kept under. It is in a cookie, so a copied link does not carry it."""
    cookie = st.context.cookies.get(COOKIE)
    token = cookie if isinstance(cookie, str) else st.session_state.setdefault("token", history.new_token())
    return f"{token} {actor().name}"
