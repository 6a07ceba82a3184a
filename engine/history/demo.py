"""Setting up the demo hotel that lives on its reservations, as its revenue manager would find it this morning."""

from datetime import date, timedelta
from functools import partial

from ..demos import load_seaside
from ..roles import Actor, Role
from ..tables.books.updates import entered
from . import properties
from .recording import Request, make_run, record, run_now, solve_job
from .review.approval import approve
from .runs import RunInfo

AUTHOR = Actor("Rackrate", Role.APPROVER)


def set_up_demo() -> RunInfo:
    """Store the hotel with yesterday's card approved, and return today's run. A Conflict if it is already there."""
    today = date.today()
    before, now = load_seaside(today - timedelta(1), today)
    info = properties.create_property(AUTHOR, before, "Synthetic demo data")
    if (yesterday := run_now(AUTHOR, info.name)).pending:
        approve(AUTHOR, yesterday.run, note="Yesterday's card")
    edited = entered(now, properties.load_property(info.name).tables["reservations"])
    request = Request(info.name, edited=edited, version=info.version)
    return make_run(AUTHOR, request, partial(solve_job, rationing=True), record)
