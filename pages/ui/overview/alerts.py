"""The warnings to read before deciding anything. The rest are under the proof's badge."""

from datetime import date

import streamlit as st

from engine import Plan
from engine.analysis import urgent_notes
from engine.history import Review
from engine.roles import Role
from engine.wording import counted, day_name

from ..review import actions, runs
from ..shell.workspace import Workspace
from ..widgets import messages, text

MOST_IN_VIEW = 3


def show(ws: Workspace, plan: Plan, review: Review | None) -> None:
    found, day = [], plan.inputs.settings.as_of
    receipt = st.session_state.get("receipt")
    if not (receipt and review and receipt.run.cycle == review.run.cycle):
        receipt = None  # otherwise it has just given the books' date and its own warnings
    if ws.info.failure:
        found.append(f"The last run failed, so nothing new is queued. {ws.info.failure[:300]}")
    if plan.outlook is not None and day and day < date.today() and not receipt:
        age = counted((date.today() - day).days, "day")
        found.append(
            f"The books are as of {day_name(day)}, {age} ago. Drop today's export below to bring them up to date."
        )
    found += [note.text for note in urgent_notes(plan) if not (receipt and note.text in receipt.warnings)]
    lines = [text.md(messages.note(one, ws.kind)) for one in found[:MOST_IN_VIEW]]
    if len(found) > MOST_IN_VIEW:
        lines.append(f"The badge above has {len(found) - MOST_IN_VIEW} more.")
    if lines:
        st.warning("  \n".join(lines), icon=":material/warning:")
    if review and review.outdated:
        with st.container(horizontal=True, vertical_alignment="center", key="outdated"):
            st.markdown("**The inputs have changed since the last run,** so the queue is behind.", width="content")
            if st.button("Run again", **actions.allowed(Role.ANALYST)):
                runs.run_now(ws, review)
