"""The property's name, currency and date, what it remembers about its files, and making another."""

from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from engine import Property, history
from engine.demos import DEMOS, load_demo
from engine.editing import free_name, remembered_answers, without_answers
from engine.errors import UsageError
from engine.roles import Role
from engine.tables import country_names, with_settings

from ..shell import workspace
from ..shell.workspace import Workspace
from ..widgets import text
from . import wording

EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)
BOUND = "Of the public rate, in any room type. Discounts may go below it, and contracts keep their rates."
NOT_ALLOWED = "It takes the analyst role to save inputs."


def fields(prop: Property, key: str, name: str | None = None) -> dict[str, Any]:
    """Widgets for the currency, the planning date and, if one is offered, the name. Returns them as settings."""
    kind, now = prop.kind, prop.settings
    key = f"{key}-{hash((name, now.currency, now.as_of))}"
    chosen: dict[str, Any] = {}
    with st.container(horizontal=True):
        if name is not None:
            chosen["name"] = st.text_input("Name", name, 200, f"name-{key}", width=300).strip()
        chosen["currency"] = st.text_input(
            "Currency", now.currency, 20, f"currency-{key}", help="A label: nothing is converted.", width=110
        )
        if kind.dated:
            start = kind.words.start
            chosen["as_of"] = st.date_input(
                "Planning date",
                now.as_of,
                min(EARLIEST, now.as_of or EARLIEST),
                max(LATEST, now.as_of or LATEST),
                f"as-of-{key}",
                f"Days left count from here, and an earlier {start} is left out. Empty means the first {start}.",
                format="YYYY-MM-DD",
                width=160,
            )
    return chosen


def country(code: str | None, key: str, width: int) -> str | None:
    names = country_names()
    names |= {code: code} if code and code not in names else {}
    return st.selectbox(
        "Country",
        list(names),
        list(names).index(code) if code else None,
        lambda option: names.get(option, option),
        key,
        "For its public holidays. For a region's too, type its code, such as DE-BY.",
        placeholder="For holidays",
        accept_new_options=True,
        width=width,
    )


def check_name(ws: Workspace, name: str, own: str | None = None) -> None:
    if not name:
        raise UsageError("Give the property a name.")
    if name != own and name in (info.name for info in ws.properties):
        raise UsageError(f'There is already a property called "{name}". Choose another name.')


def show(ws: Workspace) -> None:
    inputs = ws.inputs
    with st.form("details", width="content"):
        chosen = fields(inputs, ws.name, inputs.settings.name)
        pressed = st.form_submit_button("Apply", type="primary")
    if pressed:
        with wording.refusals(ws.kind):
            check_name(ws, chosen["name"], ws.name)
            ws.try_what_if(with_settings(inputs, **chosen))
            st.rerun()
    if inputs.settings.roll_dates:
        st.caption("This is made-up demo data. Its dates move forward week by week, until you upload over it.")
    _answers(ws)
    _another(ws)


def _answers(ws: Workspace) -> None:
    if not (answers := remembered_answers(ws.inputs)):
        return
    st.subheader("How its files are read", anchor=False)
    rows = [(wording.answer_name(setting), wording.answer_value(setting, value)) for setting, value in answers.items()]
    st.table(pd.DataFrame(rows).map(text.md), hide_index=True, hide_header=True, border="horizontal", width="content")
    if st.button("Forget these answers", help="The next upload asks again."):
        ws.try_what_if(without_answers(ws.inputs))
        st.rerun()


def _another(ws: Workspace) -> None:
    st.subheader("Another property", anchor=False)
    st.markdown("Make one from your files on the Upload tab, or start from one of these. Switch in the sidebar.")
    taken, allowed = [info.name for info in ws.properties], ws.actor.may(Role.ANALYST)
    demos = {f"A fresh {demo.title.lower()}": key for key, demo in DEMOS.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = st.selectbox("Start from", ["A copy of these inputs", *demos], width=300)
        wanted = free_name(DEMOS[demos[source]].title if source in demos else ws.name, taken)
        name = st.text_input("Name of the new property", wanted, 200, width=300).strip()
        pressed = st.button("Create", disabled=not allowed, help=None if allowed else NOT_ALLOWED)
    if pressed:
        with wording.refusals(ws.kind, "Nothing was created."):
            check_name(ws, name)
            prop = with_settings(load_demo(demos[source]) if source in demos else ws.inputs, name=name)
            workspace.switch_to(history.create_property(ws.actor, prop, source).name)
            st.rerun()
