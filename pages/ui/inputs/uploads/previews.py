"""Uploaded sheets as they were found, with a choice of table for each and of header for each column."""

from collections.abc import Collection, Sequence

import streamlit as st

from engine.kinds import KINDS, Kind
from engine.tables import NOT_IN_FILE, Column, Preview, Table, tables_of

from ...widgets import text
from .. import wording

MOST_SHOWN = 30


def show(
    previews: Sequence[Preview], answers: dict[str, str], asked: Collection[str], kind: Kind | None, key: str
) -> None:
    """Choices go into `answers`. `asked` are the settings in doubt, and `kind` limits the tables on offer."""
    for preview in previews[:MOST_SHOWN]:
        table = preview.table
        if table is None:
            title, doubtful = "not recognised, so not read", True
        else:
            title = table.label + (
                f" · columns not used: {wording.listed(preview.unused, 4)}" if preview.unused else ""
            )
            settings = [f"column.{table.name}.{name}" for name in table.names]
            doubtful = bool(preview.missing or preview.unused) or any(s in asked or s in answers for s in settings)
        icon = ":material/help:" if table is None or preview.missing else ":material/table:"
        label = f"**{text.md(preview.source)}**: {text.md(title)}"
        with st.expander(label, doubtful, key=f"{key}-{preview.source}", icon=icon):
            with st.container(horizontal=True):
                _table_choice(preview, answers, kind, key)
                for column in table.columns if table and doubtful else ():
                    if table and table.name != "settings":
                        _header_choice(preview, table, column, answers, asked, key)
            config = {"_index": st.column_config.Column("Row")}
            st.dataframe(preview.rows, column_config=config, row_height=26, alt="The first rows of the sheet")
    if len(previews) > MOST_SHOWN:
        st.caption(f"The first {MOST_SHOWN} of {len(previews):,} sheets.")


def _table_choice(preview: Preview, answers: dict[str, str], kind: Kind | None, key: str) -> None:
    kinds = [kind] if kind else KINDS.values()
    labels = {name: table.label for each in kinds for name, table in tables_of(each).items()}
    widget = f"{key}-holds-{preview.source}"
    st.session_state[widget] = preview.table.name if preview.table and preview.table.name in labels else None

    def chosen() -> None:
        for setting in [setting for setting in answers if setting.startswith("source.")]:
            if answers[setting] == preview.source:
                del answers[setting]
        if table := st.session_state[widget]:
            answers[f"source.{table}"] = preview.source

    st.selectbox(
        "This sheet holds",
        list(labels),
        None,
        labels.__getitem__,
        widget,
        on_change=chosen,
        placeholder="Choose",
        width=160,
    )


def _header_choice(
    preview: Preview, table: Table, column: Column, answers: dict[str, str], asked: Collection[str], key: str
) -> None:
    setting = f"column.{table.name}.{column.name}"
    widget = f"{key}-{preview.source}-{setting}"
    undecided = setting in asked or column.name in preview.missing
    st.session_state[widget] = preview.matched.get(column.name, None if undecided else NOT_IN_FILE)
    st.selectbox(
        column.label + (" :red[(choose)]" if undecided else ""),
        list(dict.fromkeys([*preview.headers, NOT_IN_FILE])),
        None,
        lambda header: "Not in this sheet" if header == NOT_IN_FILE else header,
        widget,
        text.md(column.help),
        lambda: answers.update({setting: st.session_state[widget] or NOT_IN_FILE}),
        placeholder="Which column?",
        width=160,
    )
