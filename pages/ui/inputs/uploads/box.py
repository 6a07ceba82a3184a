"""The upload box, and one session's work on the files in it. They are held in memory only."""

import secrets
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import streamlit as st

from engine import Fault, InputError
from engine.tables import MEGABYTE, MOST_BYTES, SUFFIXES

from ...shell import navigation
from ...shell.workspace import Workspace
from ...widgets import text
from .. import wording

T = TypeVar("T")
# What the user said to do with an export: set up a hotel, add it to the books, let it take off what it lacks,
# or begin the books afresh.
Choice = Literal["new", "add", "remove", "afresh"]


@dataclass
class Upload:
    """A new one, with a new `key`, empties the box."""

    key: str = field(default_factory=lambda: secrets.token_hex(4))
    files: dict[str, bytes] = field(default_factory=dict)
    ids: Hashable = ()
    carried: dict[str, bytes] = field(default_factory=dict)  # from a box on another page
    dropped_on: str = ""  # the property that was open
    choice: Choice | None = None
    answers: dict[str, str] = field(default_factory=dict)
    questions: dict[str, Fault] = field(default_factory=dict)  # kept once answered, so that answers can be changed
    done: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def once(self, name: str, of: Hashable, doing: str, work: Callable[[], T]) -> T:
        """`work()`, or its bad input raised. It is done again only when the files, the answers or `of` change."""
        of = (of, tuple(self.answers.items()))
        if name not in self.done or self.done[name][0] != of:
            with st.spinner(doing, show_time=True):
                try:
                    self.done[name] = of, work()
                except InputError as error:
                    self.done[name] = of, InputError(error.faults)
        if isinstance(outcome := self.done[name][1], InputError):
            raise outcome
        return outcome


def show(ws: Workspace, label: str, slot: str = "upload", **options: Any) -> Upload:
    upload: Upload = st.session_state.setdefault(slot, Upload())
    row = st.container(horizontal=True, vertical_alignment="center")
    options |= {"label_visibility": "collapsed"} if upload.carried else {}
    sent = row.file_uploader(
        label,
        [suffix.lstrip(".") for suffix in SUFFIXES],
        accept_multiple_files=True,
        key=f"files-{upload.key}",
        max_upload_size=MOST_BYTES // MEGABYTE,
        **options,
    )
    if not (sent or upload.carried):
        st.session_state[slot] = Upload(upload.key)
        return st.session_state[slot]
    ids = tuple(file.file_id for file in sent)
    if ids != upload.ids:
        upload.ids, upload.dropped_on, upload.choice, upload.done = ids, ws.name, None, {}
    # A corrected file takes the place of its namesake.
    upload.files = upload.carried | {file.name: file.getvalue() for file in sent}
    if upload.carried:
        with row:
            st.markdown(f":material/draft: {text.md(wording.listed(upload.carried))}", width="content")
            if st.button("Remove", type="tertiary", icon=":material/close:"):
                clear(slot)
                st.rerun()
    return upload


def clear(slot: str = "upload") -> None:
    st.session_state.pop(slot, None)


def carry_to_data_page(upload: Upload, slot: str) -> None:
    """For files that need a whole screen."""
    st.session_state["upload"] = replace(upload, key=Upload().key, ids=(), carried=upload.files)
    clear(slot)
    navigation.go("data", data="upload")
