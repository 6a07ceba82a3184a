"""What surrounds every page: the sidebar and the what-if banner."""

import zlib

import streamlit as st

from engine import RackrateError
from engine.analysis import changed_assumptions
from engine.cache import LRUCache
from engine.roles import Role

from ..widgets import text
from . import navigation, problems, signin, workspace
from .workspace import Workspace

# Drawn here because the browser would fetch a Material icon for the tab from Google.
ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<rect width="16" height="16" rx="3" fill="#1668B0"/>
<path d="M4 13V9M8 13V3M12 13V6" stroke="#FFF" stroke-width="2.4"/></svg>"""
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 1.5rem 2rem 3rem; }
[data-testid="stHeader"] { background: none; pointer-events: none; height: 2.5rem; min-height: 0; }
[data-testid="stHeader"] *:not(button, button *) { pointer-events: none; }
[data-testid="stToolbar"] > div > div { margin-right: 0; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 1.75rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] { padding-bottom: 1rem; }
[data-testid="stToastContainer"] { top: auto; bottom: 0; }
.st-key-menu [data-testid="stCaptionContainer"] { margin: 0.6rem 0 0.1rem; }
.st-key-menu [data-testid="stCaptionContainer"] p, .st-key-menu [data-testid="stElementContainer"] { margin: 0; }
.st-key-attention > div, .st-key-gains > div { border-top: 1px solid rgba(140, 140, 140, 0.2); padding: 0.2rem 0; }
.st-key-attention p { line-height: 1.25; }
.st-key-months :is(th, td) { padding: 0.45rem 0.3rem !important; text-align: left !important; }
.st-key-top > div:has(h1) { min-width: 14rem; }
@media (max-width: 768px) { [data-testid="stMainBlockContainer"] { padding: 2.5rem 0.8rem 3rem; } }
.st-key-what-if { background: rgba(230, 159, 0, 0.16); border-radius: 0.4rem; padding: 0.5rem 0.9rem; }
.js-plotly-plot .textpoint text { fill: currentColor !important; fill-opacity: 1 !important; }
</style>"""
# Plotly takes a click to be on the hovered point, and forgets that point if the mouse moved just before the press.
KEEP_CLICKS = """if (!window.chartPress) {
    window.chartPress = {};
    addEventListener('mousedown', event => {
        const chart = event.target.closest?.('.js-plotly-plot');
        window.chartPress = {chart, points: chart?._hoverdata};
    }, true);
    addEventListener('mouseup', () => {
        if (chartPress.points) chartPress.chart._hoverdata ??= chartPress.points;
    }, true);
}"""

_assumptions: LRUCache[list[str]] = LRUCache(64)


def start_at_the_top(*place: str | None) -> None:
    """Streamlit keeps the scroll position from one page to the next, and on a phone leaves the menu over the page.

    The script runs again when `place` changes. It also carries `KEEP_CLICKS`, which runs once.
    """
    script = f"""<script>/* {zlib.crc32(repr(place).encode())} */
    document.querySelector('[data-testid="stMain"]').scrollTo(0, 0);
    if (innerWidth < 768) document.querySelector(
        '[data-testid="stSidebar"][data-collapsed="false"] [data-testid="stSidebarCollapseButton"] button')?.click();
    {KEEP_CLICKS}</script>"""
    st.html(script, unsafe_allow_javascript=True)


def sidebar(ws: Workspace) -> None:
    st.header("Rackrate", anchor=False)
    st.session_state["property"] = ws.name
    st.selectbox(
        "Property",
        [info.name for info in ws.properties],
        key="property",
        on_change=lambda: workspace.switch_to(st.session_state["property"]),
    )
    navigation.menu(ws.kind, ws.has_books)
    signin.badge()


def what_if_banner(ws: Workspace) -> None:
    if (draft := ws.draft) is None:
        return
    effect, solved = _effect(ws)
    stale = draft.version != ws.version
    if stale:
        effect += " Somebody has saved this property since the what-if began, so it cannot be kept."
    allowed = ws.actor.may(Role.ANALYST)
    with st.container(key="what-if", horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f":material/science: **What-if, seen only in this browser.** {text.md(effect)}", width="stretch")
        keep = st.button(
            "Keep",
            type="primary",
            disabled=stale or not (allowed and solved),
            help="Save these inputs for everyone." if allowed else "It takes the analyst role to save inputs.",
        )
        discard = st.button("Discard", help="Go back to the saved inputs.")
    if keep or discard:
        with problems.explained():
            if keep:
                ws.keep()
            else:
                ws.discard()
            st.rerun()


def _effect(ws: Workspace) -> tuple[str, bool]:
    """What the what-if does to the margin, and whether it has a plan at all."""
    try:
        plan = ws.preview(ws.inputs)
    except RackrateError:
        return "It has no plan yet: mend it, or discard it.", False
    try:
        pair = ws.preview(ws.saved), plan
    except RackrateError:
        return "It has a plan, which the saved inputs do not.", True
    saved, margin = (each.summary.margin for each in pair)
    change = text.money(margin - saved, ws.currency, 0, signed=True)
    share = f" ({text.percent(margin / saved - 1, signed=True)})" if saved > 0 else ""
    caution = ""
    if _assumptions.get(tuple(each.inputs.digest for each in pair), lambda: changed_assumptions(*pair)):
        caution = " The two rest on different assumptions, so that is not money won or lost."
    return f"Estimated margin against the saved plan: {change}{share}.{caution}", True
