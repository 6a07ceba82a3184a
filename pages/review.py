"""/review: decide changes one by one, and look back on decisions and overrides. A daily card is decided on /rates."""

import streamlit as st

from engine.history import Implied, Review
from engine.roles import Role
from engine.wording import counted, day_name
from pages.ui.rates import override
from pages.ui.review import actions, cached, card, overrides, queue, runs
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, text

VIEWS = {
    "pending": "Pending",
    "occupancy": "Occupancy",
    "overrides": "Overrides",
    "decisions": "Decisions",
    "thresholds": "Thresholds",
}
DAILY_VIEWS = {
    "decisions": "Decisions",
    "overrides": "Overrides",
    "occupancy": "Occupancy",
    "thresholds": "Automatic approval",
}


def run_status(review: Review, implied: Implied | None) -> None:
    run, pending = review.run, review.pending
    stake = text.md(text.money(pending["at_stake"].sum(), run.currency, 0))
    waiting = f"{counted(pending['date'].nunique(), 'date')} to decide" if daily else f"{len(pending):,} pending"
    made = f"{text.md(run.actor)} on {actions.moment(run.made_at)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            (f"**{waiting}**, with **{stake}** of revenue at stake. " if len(pending) else "")
            + f":gray[Run {run.run}, as of {day_name(run.as_of)}. Made by {made}.]",
            help=actions.AT_STAKE if len(pending) else None,
            width="content",
        )
        if daily and len(pending):
            navigation.link("rates", "Decide them under Rates", nights="decide", day=None, view=None)
    if warnings := implied.warnings(run.kind) if implied else []:
        st.warning("  \n".join(map(text.md, warnings)), icon=":material/warning:")


ws = workspace.current()
review = cached.review(ws)
daily = review is not None and review.plan.nights is not None
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    st.title("Review", anchor=False, width="content")
    view = filters.switch("View", DAILY_VIEWS if daily else VIEWS, "view")
    st.space("stretch")
    options = {"type": "secondary" if review else "primary", "help": "Solve the saved inputs, and queue what changes."}
    asked = st.button("Run now", **actions.allowed(Role.ANALYST, **options))
actions.show_outcome()
if asked:
    runs.run_now(ws, review)

implied = cached.implied(ws, review) if review and len(review.card.cells) else None
with st.container():
    runs.prompt(ws, review, button=False)
    if review:
        run_status(review, implied)

if view == "thresholds":
    if card.thresholds(ws, daily):
        runs.run_now(ws, review)
elif review is None:
    st.stop()
elif view == "occupancy":
    card.occupancy(review, implied)
elif view == "overrides":
    overrides.in_force(review, ws.info.revision, override.dialog)
elif view == "decisions":
    card.decisions(review, ws.info.revision)
elif review.pending.empty:
    on_card = counted(len(review.card.cells), review.run.kind.words.rate)
    st.success(f"Nothing is pending. The published card has {on_card}.", icon=":material/check_circle:")
    navigation.link("export", "Export the card")
else:
    queue.show(review, implied, ws.info.revision)

if review and view == "pending":
    runs.warnings(review)
