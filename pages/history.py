"""/history: the runs, how they differ, the saved inputs behind them, and the audit trail."""

import pandas as pd
import streamlit as st

import engine
from engine import history
from engine.roles import Actor, Role
from engine.tables import with_settings, write_workbook
from engine.wording import counted
from pages.ui.review import actions, cached, comparison
from pages.ui.shell import workspace
from pages.ui.widgets import filters, messages, tables, text

VIEWS = {
    "runs": "Runs",
    "compare": "Compare",
    "evolution": "Evolution",
    "inputs": "Saved inputs",
    "audit": "Audit trail",
}


def list_runs(runs: pd.DataFrame) -> None:
    columns = ["run", "made_at", "actor", "as_of", "version", "revenue", "margin", "changes", "pending"]
    row = actions.choose_row(
        runs[columns], ws.info.kind, ws.info.currency, f"runs-{ws.info.run}", version="Inputs", changes="Queued"
    )
    number = int(runs["run"].iloc[row])
    plan = cached.plan(ws, number)
    summary, currency = plan.summary, plan.inputs.settings.currency
    proof = (
        "proven optimal" if summary.status == "optimal" else f"within {max(summary.gap, 1e-4):.2%} of the best possible"
    )
    rates = counted(len(plan.products if plan.nights is None else plan.nights), ws.info.kind.words.rate)
    st.subheader(f"Run {number}", anchor=False)
    st.markdown(
        f"Margin **{text.md(text.money(summary.margin, currency, 2))}**, {proof}. "
        f":gray[{rates} in {summary.solve_seconds:,.2f} s"
        f"{'' if summary.rationing else ', without rationing'}. Solver: {text.md(summary.solver)}.]"
    )
    with st.container(horizontal=True):
        again = st.button("Solve it again", help="A check on the stored inputs. Nothing is recorded.")
        st.download_button(
            "Download its inputs", lambda: write_workbook(plan.inputs), f"run-{number}-inputs.xlsx", on_click="ignore"
        )
    if again:
        with st.spinner("Solving…"):
            margin = engine.solve(plan.inputs, rationing=summary.rationing).summary.margin
        same = abs(margin - summary.margin) <= 1e-6 * abs(summary.margin)
        words = f"Solved again: {text.money(margin, currency, 2)}, {'the same' if same else 'a different'} margin."
        (st.success if same else st.warning)(text.md(words))
    if summary.warnings:
        with st.expander(counted(len(summary.warnings), "warning")):
            st.markdown(messages.bullets(summary.warnings, ws.info.kind))
    with st.expander(f"Its {ws.info.kind.words.rate}s and bid prices", on_change="rerun", key="results") as results:
        if results.open:
            tables.show(plan.rates if plan.daily_rates is None else plan.daily_rates, ws.info.kind, currency)
            tables.show(plan.bid_prices, ws.info.kind, currency)


def saved_inputs() -> None:
    versions = history.list_versions(ws.name)
    version = int(
        versions["version"].iloc[actions.choose_row(versions, ws.info.kind, "", f"versions-{ws.info.revision}")]
    )

    def restore(actor: Actor, prop: engine.Property, source: str) -> str:
        prop = with_settings(prop, name=ws.name)
        info = history.save_property(actor, ws.name, prop, ws.version, f"Back to {source}")
        return f"The saved inputs are now version {info.version}, the same as {source}."

    with st.container(horizontal=True):
        actions.button(
            f"Go back to version {version}",
            Role.ANALYST,
            lambda actor: restore(actor, history.load_property(ws.name, version), f"version {version}"),
            f"version-{ws.info.revision}-{version}",
            disabled=version == ws.version,
        )
        if ws.info.source:
            actions.button(
                "Go back to the files",
                Role.ANALYST,
                lambda actor: restore(actor, history.load_files(ws.name), "the files as last read"),
                f"files-{ws.info.revision}",
            )
    if ws.info.source:
        st.caption(
            f"Last read from {text.md(ws.info.source)}. Edits saved here are kept when the files are read again."
        )


def audit_trail() -> None:
    trail = history.audit_trail(ws.name).drop(columns=["entry", "property"])
    with st.container(horizontal=True):
        action = filters.select(
            "Action", sorted(set(trail["action"])), "action", everything="All actions", show=text.sentence, width=200
        )
        actor = filters.select("By", sorted(set(trail["actor"])), "by", everything="Everyone", width=260)
    trail = trail[trail["action"] == action] if action else trail
    trail = trail[trail["actor"] == actor] if actor else trail
    actions.listing(trail, ws.info.kind, "", most=15)


ws = workspace.current()
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    st.title("History", anchor=False, width="content")
    view = filters.switch("View", VIEWS, "view")
actions.show_outcome()

if view == "audit":
    audit_trail()
elif view == "inputs":
    saved_inputs()
elif ws.info.run is None:
    st.info("This property has not been run yet. Its runs will be listed here.")
    actions.link_to_decisions(ws.info.kind)
elif view == "evolution":
    comparison.evolve(ws, cached.plan(ws, ws.info.run))
else:
    newest_first = history.list_runs(ws.name)[::-1]
    if view == "compare":
        comparison.compare(ws, newest_first)
    else:
        list_runs(newest_first)
