"""What a page works on: the user, the property, its saved inputs, this browser's what-if, and their plans."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import streamlit as st

from engine import Plan, Property, history
from engine.cache import LRUCache
from engine.demos import keep_current
from engine.history import Draft, PropertyInfo
from engine.kinds import HOTEL, Kind
from engine.roles import Actor

from ..widgets import filters, text
from . import demos, plans, signin

T = TypeVar("T")
MOST_ROWS = 1_000_000  # of inputs, on each shelf
# Filters that name a part of one property, and would mean nothing in the next.
OWN_FILTERS = (
    "from", "to", "day", "segment", "category", "length", "product", "view", "find", "with", "row", "open",
    "first", "last", "weekdays", "segments", "categories",
)  # fmt: skip


def _rows(prop: Property | None) -> int:
    return max(sum(map(len, prop.tables.values())) if prop else 0, 5_000)


_inputs: LRUCache[Property] = LRUCache(MOST_ROWS, _rows)
_drafts: LRUCache[Draft | None] = LRUCache(MOST_ROWS, lambda draft: _rows(draft.inputs if draft else None))
_results: LRUCache[Any] = LRUCache(64)
_has_books: LRUCache[bool] = LRUCache(1000)


@dataclass(frozen=True)
class Workspace:
    """As it stood when this run of the page began. After changing anything, call `st.rerun()`."""

    info: PropertyInfo
    properties: tuple[PropertyInfo, ...]
    token: str

    @property
    def actor(self) -> Actor:
        return signin.actor()

    @property
    def name(self) -> str:
        return self.info.name

    @property
    def kind(self) -> Kind:
        """The kind of `inputs`. A what-if may have replaced every table."""
        return self.draft.inputs.kind if self.draft else self.info.kind

    @property
    def currency(self) -> str:
        return self.draft.inputs.settings.currency if self.draft else self.info.currency

    @property
    def version(self) -> int:
        return self.info.version

    @property
    def saved(self) -> Property:
        key = (self.info.revision, date.today())
        return _inputs.get(key, lambda: keep_current(history.load_property(self.name, self.version)))

    @property
    def has_books(self) -> bool:
        """Whether the saved hotel is forecast from its reservations. A decision does not make this read them again."""
        key = (history.home(), self.name, self.version)
        return self.info.kind == HOTEL and _has_books.get(key, lambda: self.saved.needs_forecast)

    @property
    def draft(self) -> Draft | None:
        """This browser's what-if."""

        def load() -> Draft | None:
            found = history.load_draft(self.token, self.name)
            return found and Draft(keep_current(found.inputs), found.version)

        return _drafts.get(self._draft_key, load)

    @property
    def _draft_key(self) -> Hashable:
        return history.home(), self.token, self.name, date.today()

    @property
    def inputs(self) -> Property:
        """What is on screen, and what an edit starts from: the what-if if there is one, or else the saved inputs."""
        return draft.inputs if (draft := self.draft) else self.saved

    def plan(self) -> Plan:
        """The plan for `inputs`."""
        return self.solve(self.inputs)

    def saved_plan(self) -> Plan:
        return self.solve(self.saved)

    def preview(self, inputs: Property) -> Plan:
        """For redrawing after an edit: the plan without its baseline and holding cost."""
        return plans.preview(self.effective(inputs))

    def effective(self, inputs: Property) -> Property:
        """Any edit of this property, with its overrides and published rates. Never save the result."""
        key = (self.info.revision, date.today(), inputs.digest, inputs.notes)
        return _inputs.get(key, lambda: history.effective_inputs(self.name, inputs))

    def solve(self, inputs: Property, rationing: bool = True) -> Plan:
        return plans.solve(self.effective(inputs), rationing)

    def try_what_if(self, inputs: Property) -> None:
        """Make these this browser's what-if. Inputs that equal the saved ones end it."""
        if inputs.digest == self.saved.digest:
            self.discard()
            return
        version = self.draft.version if self.draft else self.version
        history.save_draft(self.actor, self.token, self.name, inputs, version)
        _drafts.put(self._draft_key, Draft(inputs, version))

    def discard(self) -> None:
        if self.draft:
            history.discard_draft(self.actor, self.token, self.name)
            _drafts.put(self._draft_key, None)

    def keep(self, note: str = "") -> None:
        """Save the what-if for everyone. Raises Conflict if somebody has saved since it began."""
        if self.draft:
            self.save(self.draft.inputs, note, self.draft.version)

    def save(self, inputs: Property, note: str = "", version: int | None = None) -> None:
        """Save these inputs for everyone, as an edit of `version` (by default, this one), and end the what-if."""
        info = history.save_property(self.actor, self.name, inputs, version or self.version, note)
        self.discard()
        filters.put(property=info.name)


def current() -> Workspace:
    return st.session_state["workspace"]


def switch_to(name: str) -> None:
    """Make a stored property the current one, from the next run of the page."""
    filters.put(property=name, **dict.fromkeys(OWN_FILTERS))


def derived(plan: Plan, work: Callable[..., T], *args: Hashable) -> T:
    """`work(plan, *args)`, remembered. It must be a module's own function, and its result small and left unchanged."""
    key = (plan.inputs.digest, plan.summary, work.__module__, work.__qualname__, args)
    return _results.get(key, lambda: work(plan, *args))


def begin() -> Workspace:
    """Find the property that the address names. `main.py` calls this once in each run."""
    properties = history.list_properties() or demos.add_all()
    properties.sort(key=demos.place)
    named = {info.name: info for info in properties}
    earlier = st.session_state.get("workspace")
    wanted = filters.get("property") or (earlier and earlier.name)
    if wanted and wanted not in named:
        st.warning(
            f"There is no property called “{text.md(wanted)}” any more, so this is {text.md(properties[0].name)}.",
            icon=":material/warning:",
        )
    info = demos.renewed(named.get(wanted or "", properties[0]))
    filters.put(property=info.name)
    st.session_state["workspace"] = Workspace(info, tuple(properties), signin.browser_token())
    return current()
