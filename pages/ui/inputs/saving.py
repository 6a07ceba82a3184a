"""Edits that are facts, and no what-if: they are saved and take effect at once."""

from dataclasses import replace

from engine import Property, history
from engine.editing import rebased
from engine.history import RunInfo

from ..shell.workspace import Workspace

SOLVING = "Forecasting, and working out the best rates…"


def save_and_run(ws: Workspace, edited: Property, note: str) -> RunInfo:
    """Save this edit of `ws.saved`, and queue what it changes. An open what-if stays open, on top of it."""
    before, draft = ws.saved, ws.draft
    run = history.run_edit(ws.actor, ws.name, edited, ws.version, note)
    if draft and draft.version == ws.version and draft.inputs.kind == edited.kind:
        ws.discard()
        now = replace(ws, info=history.property_info(ws.name))
        now.try_what_if(rebased(draft.inputs, before, now.saved))
    return run
