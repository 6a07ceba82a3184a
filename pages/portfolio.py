"""/portfolio: every property, with those that need attention first."""

import streamlit as st

from engine import history
from engine.kinds import HOTEL, KINDS
from engine.roles import Actor, Role
from pages.ui.review import actions
from pages.ui.shell import navigation, workspace
from pages.ui.widgets import filters, text

STATES = {
    "to review": "To review",
    "failed": "Failed",
    "stale": "Stale",
    "not run": "Not run",
    "up to date": "Up to date",
}
COLUMNS = ["property", "state", "dates", "pending", "at_stake", "currency", "made_at", "as_of", "margin"]


def archiving(name: str, archived: bool) -> None:
    def act(actor: Actor) -> str:
        history.archive_property(actor, name, archived)
        if archived and name == ws.name:
            workspace.switch_to(next(info.name for info in ws.properties if info.name != name))
        return f"{name} is {'archived' if archived else 'back in use'}."

    hint = "It leaves the lists. Its history stays." if archived else None
    only_one = archived and len(ws.properties) == 1
    actions.button(
        "Archive" if archived else "Bring it back",
        Role.APPROVER,
        act,
        f"archive-{archived}-{name}",
        help=hint,
        disabled=only_one,
    )


ws = workspace.current()
st.title("Portfolio", anchor=False)
actions.show_outcome()

listed = history.portfolio()
counts = listed["state"].value_counts()
with st.container(horizontal=True, vertical_alignment="center"):
    options = {"all": f"All ({len(listed):,})"} | {
        key: f"{name} ({counts.get(key, 0):,})" for key, name in STATES.items()
    }
    state = filters.switch("Show", options, "state")
    order = filters.switch("Rank by", {"at_stake": "Most at stake", "pending": "Most pending"}, "rank")
    wanted = filters.search("Property", "find", placeholder="Find a property", label_visibility="collapsed")
listed = listed if state == "all" else listed[listed["state"] == state]
listed = listed[listed["property"].str.contains(wanted, case=False, regex=False)]
listed = listed.sort_values(order, ascending=False, kind="stable")

if listed.empty:
    st.info("No property matches. Choose All, or clear the search.")
else:
    key = f"portfolio-{hash(tuple(listed['property']))}"
    dates = listed["dates"].where(listed["dates"].gt(0).fillna(False))
    shown = listed[COLUMNS].assign(state=listed["state"].map(STATES), dates=dates).dropna(axis="columns", how="all")
    labels = {"made_at": "Last run", "dates": "Dates to decide", "pending": "Changes"}
    row = listed.iloc[actions.choose_row(shown, HOTEL, "", key, 12, **labels)]
    st.caption(
        "Each amount is in its property's own currency. At stake is the revenue that the pending changes touch. "
        "A property is stale 36 hours after its last run."
    )
    if row["state"] == "failed":
        lines = [f"The run failed on {actions.moment(row['failed_at'])}.", *row["failure"].splitlines()[:12]]
        st.warning("  \n".join(map(text.md, lines)), icon=":material/warning:")
    if row["stored"]:
        with st.container(horizontal=True, vertical_alignment="center"):
            own = {**dict.fromkeys((*workspace.OWN_FILTERS, "find")), "property": row["property"]}
            actions.link_to_decisions(KINDS[row["kind"]], f"Review {text.md(row['property'])}", **own)
            navigation.link("history", "Its history", **own)
            archiving(row["property"], True)

if archived := [info.name for info in history.list_properties(archived=True)]:
    with st.expander(f"Archived ({len(archived):,})"), st.container(horizontal=True, vertical_alignment="bottom"):
        archiving(st.selectbox("Archived property", archived), False)
