"""Edits that are facts, and no what-if: they are saved and take effect at once. An open what-if stays on top."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from engine import Property, history
from engine.editing import rebased
from engine.history import RunInfo
from engine.wording import counted

from ..shell.workspace import Workspace

SOLVING = "Forecasting, and working out the best rates…"


def save_and_run(ws: Workspace, edited: Property, note: str) -> RunInfo:
    """Save this edit of `ws.saved`, and queue what it changes."""
    with _keeping_the_what_if(ws):
        return history.run_edit(ws.actor, ws.name, edited, ws.version, note)


def save_now(ws: Workspace, edited: Property, note: str) -> str:
    """The same, but a property that has never been run starts no queue. Returns what was queued, in words."""
    if ws.info.run is not None:
        return queued(save_and_run(ws, edited, note))
    ws.solve(edited)
    with _keeping_the_what_if(ws):
        history.save_property(ws.actor, ws.name, edited, ws.version, note)
    return ""


def queued(run: RunInfo) -> str:
    return f"Queued {counted(run.dates or 0, 'date')} for review." if run.pending else "No rate needs to change."


@contextmanager
def _keeping_the_what_if(ws: Workspace) -> Iterator[None]:
    before, draft = ws.saved, ws.draft
    yield
    if draft and draft.version == ws.version and draft.inputs.kind == before.kind:
        ws.discard()
        now = replace(ws, info=history.property_info(ws.name))
        now.try_what_if(rebased(draft.inputs, before, now.saved))
