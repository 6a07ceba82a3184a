"""Where checked inputs go: into a new property, or over the current one. Nothing is stored until it has a plan."""

from collections.abc import Collection, Sequence

import streamlit as st

from engine import Property, history
from engine.editing import COMPLETE_NIGHTS, free_name, starting_rules, with_fixed_dates
from engine.roles import Role
from engine.tables import Settings, tables_of, with_settings
from engine.wording import counted, day_name

from ...shell import navigation, plans, workspace
from ...shell.workspace import Workspace
from ...widgets import text
from .. import details, saving, wording
from . import box

RULES = {
    "round_to": "round to whole units",
    "complete_nights": f"price every stay of up to {COMPLETE_NIGHTS} nights",
    "rule_conflicts": "widen percentage bounds where a rule needs it",
}
UNCHANGED = "These inputs cannot be used, so nothing has been changed."


def choose(ws: Workspace, new: bool, key: str) -> bool:
    """Whether the user wants a new property. `new` is the guess, which holds until they choose."""
    options = {True: "Make a new property", False: f"Replace tables of {text.md(ws.name)}"}
    widget, picked = f"destination-{key}", f"destination-picked-{key}"
    st.session_state[widget] = st.session_state.get(picked, new)
    return st.radio(
        "Use them to",
        list(options),
        format_func=options.__getitem__,
        key=widget,
        on_change=lambda: st.session_state.update({picked: st.session_state[widget]}),
        horizontal=True,
        label_visibility="collapsed",
    )


def create(ws: Workspace, prop: Property, named: Collection[str], key: str) -> None:
    kind, allowed = prop.kind, ws.actor.may(Role.ANALYST)
    _summary(prop, [name for name, rows in prop.tables.items() if len(rows)])
    wanted = "My property" if prop.settings.name == Settings.name else prop.settings.name
    chosen = details.fields(prop, f"new-{key}", free_name(wanted, [info.name for info in ws.properties]))
    if rules := starting_rules(prop, named):
        label = f"Start with the usual rules: {wording.listed(RULES[name] for name in rules)}."
        if st.checkbox(label, True, help="Change them at any time on the Rate rules page."):
            chosen |= rules
    _dates_note(prop)
    label = f"Create the property and see its {kind.words.rate}s"
    if st.button(label, type="primary", disabled=not allowed, help=None if allowed else details.NOT_ALLOWED):
        with wording.refusals(kind, UNCHANGED):
            details.check_name(ws, chosen["name"])
            prop = with_settings(with_fixed_dates(prop), **chosen)
            if prop.needs_forecast:
                with st.spinner(saving.SOLVING, show_time=True):
                    history.run_new(ws.actor, prop, "Uploaded")
            else:
                plans.solve(prop)
                history.create_property(ws.actor, prop, "Uploaded")
            box.clear()
            navigation.go("overview", property=prop.settings.name, **dict.fromkeys(workspace.OWN_FILTERS))


def update(ws: Workspace, prop: Property, replaced: Sequence[str], key: str) -> None:
    """`prop` is the current inputs with the tables in `replaced` changed."""
    kind, allowed = prop.kind, ws.actor.may(Role.ANALYST)
    _summary(prop, [name for name in replaced if name in prop.tables])
    in_use = [name for name, rows in prop.tables.items() if len(rows)] + ["settings"]
    if kept := [tables_of(kind)[name].label for name in in_use if name not in replaced]:
        st.markdown(f"These stay as they are: {wording.listed(kept)}.")
    if "settings" in replaced:
        st.markdown("The uploaded settings take the place of the current ones, rules included. The name stays.")
    elif kind.demand_table in replaced and prop.settings.as_of and prop.settings.as_of == ws.inputs.settings.as_of:
        st.markdown(f"The planning date is still {day_name(prop.settings.as_of)}. Move it if this forecast is newer.")
    chosen = details.fields(prop, f"update-{key}") | {"name": ws.inputs.settings.name}
    _dates_note(ws.inputs)
    with st.container(horizontal=True):
        why_not = details.NOT_ALLOWED if not allowed else "Keep or discard the what-if first." if ws.draft else None
        save = st.button("Replace and save", type="primary", disabled=bool(why_not), help=why_not)
        trial = st.button("Try as a what-if", help="See the effect first. Nothing is saved until you keep it.")
    if save or trial:
        with wording.refusals(kind, UNCHANGED):
            prop = with_settings(with_fixed_dates(prop), **chosen)
            if trial or not prop.needs_forecast:
                ws.solve(prop)
            if trial:
                ws.try_what_if(prop)
                box.clear()
                st.rerun()
            note = f"Uploaded {wording.listed(replaced)}"
            if prop.needs_forecast:
                with st.spinner(saving.SOLVING, show_time=True):
                    saving.save_and_run(ws, prop, note)
            else:
                ws.save(prop, note)
            box.clear()
            navigation.go("overview")


def _summary(prop: Property, names: Sequence[str]) -> None:
    kind, described = prop.kind, tables_of(prop.kind)
    counts = [f"{described[name].label} ({counted(len(prop.tables[name]), 'row')})" for name in names]
    span = ""
    if kind.dated and kind.demand_table in names:
        starts = prop.tables[kind.demand_table][kind.start]
        span = f" {text.sentence(kind.words.start)}s run from {day_name(starts.min())} to {day_name(starts.max())}."
    st.markdown(f":green[:material/check_circle:] **Ready:** {wording.listed(counts, 9) or 'Settings'}.{span}")


def _dates_note(prop: Property) -> None:
    if prop.settings.roll_dates:
        st.caption("A demo's dates move forward by themselves. With uploaded data that stops: dates stay as they are.")
