"""The history: properties, runs, decisions and published rates, in one DuckDB file under `home()`.

Each function opens the file, makes one transaction and closes it, which takes a few hundredths of a second.
One that changes anything takes an `engine.roles.Actor` first, and checks the role itself. Times are UTC.
Failures are `RackrateError`s with a message for the user: `NotFound`, `Conflict`, `StoreError`, `PermissionDenied`.

Properties
    list_properties() -> [PropertyInfo]         reads no table; `version` is for saving, `revision` for caches
    property_info(name) -> PropertyInfo
    load_property(name, version=None)           the saved inputs: edit and save these
    effective_inputs(name, inputs=None)         the saved inputs, or a draft's, with the overrides in force and
                                                the published rates: solve these, and never save them
    create_property(actor, prop)                analyst; a name in use is a Conflict
    save_property(actor, name, prop, version)   analyst; a Conflict unless `version` is still the latest
    archive_property(actor, name)               approver; nothing is ever deleted

Drafts, one for each token and property name
    new_token(), save_draft(actor, token, name, prop, version), load_draft(token, name), discard_draft(...)

Runs and published rates
    list_runs(name=None) -> frame, run_info(run) -> RunInfo, open_run(run) -> Plan
    published_card(run, since=None), current_card(name, since=None) -> PublishedCard
"""

from .audit import audit_trail
from .database import home
from .drafts import Draft, discard_draft, load_draft, new_token, save_draft
from .errors import Conflict, NotFound, StoreError
from .overrides import Override, effective_inputs
from .properties import (
    PropertyInfo,
    archive_property,
    create_property,
    list_properties,
    list_versions,
    load_property,
    property_info,
    save_property,
)
from .published import PublishedCard, current_card, published_card
from .runs import RunInfo, list_runs, open_run, run_info

__all__ = [
    "Conflict",
    "Draft",
    "NotFound",
    "Override",
    "PropertyInfo",
    "PublishedCard",
    "RunInfo",
    "StoreError",
    "archive_property",
    "audit_trail",
    "create_property",
    "current_card",
    "discard_draft",
    "effective_inputs",
    "home",
    "list_properties",
    "list_runs",
    "list_versions",
    "load_draft",
    "load_property",
    "new_token",
    "open_run",
    "property_info",
    "published_card",
    "run_info",
    "save_draft",
    "save_property",
]
