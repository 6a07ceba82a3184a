"""What the files leave in doubt, asked where they were dropped."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from engine import Fault
from engine.editing import Contents
from engine.forecasting import COLUMN_PREFIX
from engine.tables import NOT_IN_FILE, RESERVATIONS

from ...widgets import text
from .. import wording
from .box import Upload


def show(upload: Upload, faults: Sequence[Fault]) -> dict[str, Fault]:
    """Ask all but which header is which column. Returns every open question, by its setting."""
    asked = {fault.question.setting: fault for fault in faults if fault.question}
    answered = {setting: fault for setting, fault in upload.questions.items() if setting in upload.answers}
    upload.questions = answered | {name: fault for name, fault in asked.items() if not name.startswith("column.")}
    for setting, fault in upload.questions.items():
        _ask(upload, setting, fault)
    return asked


def _ask(upload: Upload, setting: str, fault: Fault) -> None:
    choices, answer = dict(fault.question.choices if fault.question else ()), upload.answers.get(setting)
    place = text.sentence(str(Fault(fault.table, fault.message, "", fault.row, fault.column, fault.value)))
    question = f"**{text.md(wording.answer_name(setting))}.** {text.md(place)} Which is right?"
    if setting.startswith("source."):
        question = f"**Which file or sheet holds the {text.md(fault.table.replace('_', ' '))} table?**"
    st.container(border=True).radio(
        question,
        list(choices),
        None,
        lambda value: text.md(choices[value]),
        horizontal=True,
        **_answering(upload, setting, answer if answer in choices else None),
    )


def _answering(upload: Upload, setting: str, shown: str | None) -> dict[str, Any]:
    """The arguments of a widget that shows this value, and records the user's choice as an answer."""
    key = f"answer-{upload.key}-{setting}"
    st.session_state[key] = shown
    return {"key": key, "on_change": lambda: upload.answers.update({setting: st.session_state[key] or NOT_IN_FILE})}


def export_columns(upload: Upload, found: Contents) -> None:
    """Which of an export's headers is which column. It opens by itself when the export cannot be read."""
    unknown = [fault for fault in found.faults if fault.question and fault.question.setting.startswith(COLUMN_PREFIX)]
    if unknown:
        needs = (f"{fault.value or fault.column}: " * bool(fault.column) + fault.message for fault in unknown)
        st.warning(f"{text.md(' '.join(needs))} Choose the columns below.", icon=":material/help:")
    stuck = bool(unknown) or any(not fault.question for fault in found.faults)
    with st.expander(f"Columns in use: {text.md(wording.listed(found.matched.values(), 5))}", stuck):
        with st.container(horizontal=True):
            for column in RESERVATIONS.columns:
                st.selectbox(
                    column.label,
                    [NOT_IN_FILE, *found.headers],
                    None,
                    placeholder="Not in the file",
                    help=text.md(column.help),
                    width=200,
                    **_answering(upload, COLUMN_PREFIX + column.name, found.matched.get(column.name)),
                )
        st.caption("No other column is kept.")
