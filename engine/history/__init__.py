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
    run_now(actor, name) -> RunInfo             analyst; `engine.batch` runs many, and reads files
    run_export(actor, name, files) -> RunInfo   analyst; today's reservations: stores, forecasts, solves, queues
    run_edit(actor, name, edited, version), run_new(actor, prop)    analyst; stored only with their run
    set_up_demo(), renew_demo()                 the seaside demo, with yesterday's card and today's changes
    compare_runs(earlier, later), evolution(name, product, resource), portfolio(), audit_trail(name=None)

Review, which takes an approver to change anything
    open_review(run) -> Review, implied_by_card(review)
    review_by_night(review), night_detail(review, day)      a hotel's rows for a grid of dates
    to_decide(review), rate_by_night(plan, card, ...)       for the brief and the calendar
    approve(actor, run, rows=None, note=""), reject(...)    `review.on_dates(days)` gives the rows of some dates
    reasons_to_confirm(review, rows=None)                   a large move, or a great many
    roll_back(actor, name, decision), last_decision(actor, name), undo(actor, name) -> RunInfo
    public_rate_override(review, day, rate) -> Override
    preview_override(review, overrides), then apply_override(actor, preview); end_override(actor, name, override)

Price tests
    set_price_tests(actor, name, on, pct=None) -> RunInfo   approver; saves the choice, and runs again
    rates_under_test(run) -> frame                          the cells that guests see at another rate than approved

Upkeep
    back_up(actor, file=None), restore(actor, file), prune(actor, keep, older_than_days)
"""

from .comparison import RunComparison, compare_runs, evolution, resources_of
from .demo import renew_demo, set_up_demo
from .drafts import Draft, discard_draft, load_draft, new_token, save_draft
from .errors import Conflict, NotFound, StoreError
from .price_tests import rates_under_test, set_price_tests
from .properties import (
    PropertyInfo,
    archive_property,
    create_property,
    list_properties,
    list_versions,
    load_files,
    load_property,
    property_info,
    save_property,
)
from .recording import run_now
from .review.approval import Review, approve, open_review, reject
from .review.brief import overridden_dates, public_choice, rate_by_night, rates_of_night, to_decide
from .review.changes import REASONS, by_date, moves
from .review.dates import night_detail, reasons_to_confirm, restriction_words, review_by_night
from .review.decisions import decided_cells, list_decisions
from .review.implied import Implied, implied_by_card
from .review.overrides.approval import (
    NeedsConfirmation,
    OverridePreview,
    apply_override,
    end_override,
    list_overrides,
    preview_override,
)
from .review.overrides.overlay import effective_inputs
from .review.overrides.terms import Override
from .review.overrides.typed import public_rate_override
from .review.published import PublishedCard, current_card, published_card
from .review.undoing import last_decision, roll_back, undo
from .runs import RunInfo, list_runs, open_run, run_info
from .status import portfolio
from .store.audit import audit_trail
from .store.files import home
from .store.maintenance import back_up, prune, restore
from .uploads import run_edit, run_export, run_new

__all__ = [
    "REASONS",
    "Conflict",
    "Draft",
    "Implied",
    "NeedsConfirmation",
    "NotFound",
    "Override",
    "OverridePreview",
    "PropertyInfo",
    "PublishedCard",
    "Review",
    "RunComparison",
    "RunInfo",
    "StoreError",
    "apply_override",
    "approve",
    "archive_property",
    "audit_trail",
    "back_up",
    "by_date",
    "compare_runs",
    "create_property",
    "current_card",
    "decided_cells",
    "discard_draft",
    "effective_inputs",
    "end_override",
    "evolution",
    "home",
    "implied_by_card",
    "last_decision",
    "list_decisions",
    "list_overrides",
    "list_properties",
    "list_runs",
    "list_versions",
    "load_draft",
    "load_files",
    "load_property",
    "moves",
    "new_token",
    "night_detail",
    "open_review",
    "open_run",
    "overridden_dates",
    "portfolio",
    "preview_override",
    "property_info",
    "prune",
    "public_choice",
    "public_rate_override",
    "published_card",
    "rate_by_night",
    "rates_of_night",
    "rates_under_test",
    "reasons_to_confirm",
    "reject",
    "renew_demo",
    "resources_of",
    "restore",
    "restriction_words",
    "review_by_night",
    "roll_back",
    "run_edit",
    "run_export",
    "run_info",
    "run_new",
    "run_now",
    "save_draft",
    "save_property",
    "set_price_tests",
    "set_up_demo",
    "to_decide",
    "undo",
]
