"""/review: run the saved inputs, and decide which of the changes are published."""

import streamlit as st

from engine import RackrateError, history
from engine.history import Implied, Review
from engine.roles import Role
from engine.wording import counted, day_name
from pages.ui.review import actions, cached, card, overrides, queue
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, messages, text

VIEWS = {
    "pending": "Pending",
    "occupancy": "Occupancy",
    "overrides": "Overrides",
    "decisions": "Decisions",
    "thresholds": "Thresholds",
}


def run_now(review: Review | None) -> None:
    try:
        with st.spinner("Solving and recording…", show_time=True):
            run = history.run_now(ws.actor, ws.name, review.plan.summary.rationing if review else True)
        actions.report(f"Run {run.run} raised {counted(run.changes, 'change')}.")
    except RackrateError as error:
        actions.report(error)
    filters.put(view=None)
    st.rerun()


def run_status(review: Review, implied: Implied | None) -> None:
    run, pending = review.run, review.pending
    stake = text.md(text.money(pending["at_stake"].sum(), run.currency, 0))
    made = f"{text.md(run.actor)} on {actions.moment(run.made_at)}"
    st.markdown(
        (f"**{len(pending):,} pending**, with **{stake}** of revenue at stake. " if len(pending) else "")
        + f":gray[Run {run.run}, as of {day_name(run.as_of)}. Made by {made}.]"
    )
    warnings = implied.warnings(run.kind) if implied else []
    if review.outdated:
        warnings.insert(0, "Inputs were saved, or an override ended, after this run. Run again before you approve.")
    if ws.info.failure:
        warnings.insert(0, f"A later run failed, so this is the one before it. {ws.info.failure[:300]}")
    if warnings:
        st.warning("  \n".join(map(text.md, warnings)), icon=":material/warning:")


ws = workspace.current()
review = cached.review(ws)
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    st.title("Review", anchor=False, width="content")
    view = filters.switch("View", VIEWS, "view")
    st.space("stretch")
    options = {"type": "secondary" if review else "primary", "help": "Solve the saved inputs, and queue what changes."}
    asked = st.button("Run now", **actions.allowed(Role.ANALYST, **options))
actions.show_outcome()
if asked:
    run_now(review)

implied = cached.implied(ws, review) if review and len(review.card.rates) else None
with st.container():
    if ws.draft:
        st.caption("Runs use the saved inputs. Keep the what-if first if you want it reviewed.")
    if review:
        run_status(review, implied)

if view == "thresholds":
    if card.thresholds(ws):
        run_now(review)
elif review is None:
    st.info("This property has not been run yet. Press **Run now** to queue its recommendations for review.")
elif view == "occupancy":
    card.occupancy(review, implied)
elif view == "overrides":
    overrides.in_force(review, ws.info.revision)
elif view == "decisions":
    card.decisions(review, ws.info.revision)
elif review.pending.empty:
    on_card = counted(len(review.card.rates), review.run.kind.words.rate)
    st.success(f"Nothing is pending. The published card has {on_card}.", icon=":material/check_circle:")
    navigation.link("export", "Export the card")
else:
    queue.show(review, implied, ws.info.revision)

if review and view == "pending" and (notes := review.plan.summary.warnings):
    with st.expander(f"{counted(len(notes), 'warning')} from this run"):
        st.markdown(messages.bullets(notes, review.run.kind))
