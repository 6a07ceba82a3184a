"""The demo hotel that lives on its reservations, as its revenue manager would find it this morning."""

from datetime import date, timedelta

from ..demos import SEASIDE, load_seaside, seaside_week, with_seaside_books
from ..roles import Actor, Role
from ..tables import Property, as_of
from ..tables.books.updates import entered
from . import properties
from .recording import run_now
from .review.approval import approve
from .runs import RunInfo, run_info
from .uploads import run_edit

AUTHOR = Actor("Rackrate", Role.APPROVER)
NOTE = "Synthetic demo data"


def set_up_demo() -> RunInfo:
    """Store the hotel with yesterday's card approved, and return today's run. A Conflict if it is already there."""
    today = date.today()
    before, now = load_seaside(today - timedelta(1), today)
    properties.create_property(AUTHOR, before, NOTE)
    _approve(run_now(AUTHOR, SEASIDE))
    return _run_export(now, today)


def renew_demo() -> RunInfo | None:
    """Bring the demo this morning's export, and keep its user's edits. None if it has it, or holds real data."""
    today, info = date.today(), properties.property_info(SEASIDE)
    last = run_info(info.run).as_of if info.run else None
    if last and last >= today:
        return None
    saved = properties.load_property(SEASIDE)
    if not (saved.settings.roll_dates and saved.needs_forecast):
        return None
    before, now = load_seaside(today - timedelta(1), today)
    # In a new week all its dates move, so neither the books nor the card on sale can be continued.
    if last is None or seaside_week(last) != seaside_week(today):
        _approve(_run_export(before, today, afresh=True))
    return _run_export(now, today)


def _approve(run: RunInfo) -> None:
    if run.pending:
        approve(AUTHOR, run.run, note="Yesterday's card")


def _run_export(fresh: Property, today: date, afresh: bool = False) -> RunInfo:
    version = properties.property_info(SEASIDE).version
    saved = properties.load_property(SEASIDE, version)
    shift = seaside_week(today) - seaside_week(as_of(saved).date()) if afresh else timedelta(0)
    books = saved.tables["reservations"][: 0 if afresh else None]
    return run_edit(AUTHOR, SEASIDE, entered(with_seaside_books(saved, fresh, shift), books), version, NOTE)
