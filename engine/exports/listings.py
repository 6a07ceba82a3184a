"""The workbook's lists: restrictions, protection limits, lease terms, bid prices and changes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..history.review.dates import restriction_words
from ..kinds import APARTMENTS, HOTEL, Kind
from ..plans.ladder import by_price
from ..plans.lease_terms import expiration_profile, lease_terms
from ..plans.stays import NIGHT_KEYS
from .channels import ROW, patterns
from .dates import public_segment
from .release import Release

LIMITS = ("limit", "protected", "booking_limit")


@dataclass(frozen=True, eq=False)
class Listing:
    title: str
    note: str
    rows: pd.DataFrame
    rooms: tuple[str, ...] = ()  # the columns that are room types, whose names stay as they are


def listings(release: Release) -> list[Listing]:
    if release.daily:
        return [_nightly_changes(release), *_by_room_type(release)]
    own = [_protection(release)] if release.kind == HOTEL else _leases(release) if release.kind == APARTMENTS else []
    lists = [_restrictions(release), *own, _bid_prices(release), _changes(release)]
    return [replace(listing, rows=_whole_limits(listing.rows)) for listing in lists]


def _whole_limits(rows: pd.DataFrame) -> pd.DataFrame:
    """Nobody can enter 2.4 rooms. The flat sheet has the exact figures."""
    return rows.assign(
        **{name: _whole(rows[name]) for name in rows.columns if name.removeprefix("previous_") in LIMITS}
    )


def _whole(units: pd.Series) -> pd.Series:
    return np.floor(units + 0.5)


def _nightly_changes(release: Release) -> Listing:
    changed, note = _changed(release, release.nights)
    words = {"previous_restriction": restriction_words(changed, "previous_"), "restriction": restriction_words(changed)}
    rows = changed[[*NIGHT_KEYS, "previous_rate", "rate", "change", "change_pct"]].assign(**words)
    return Listing("Changes", note, rows)


def _by_room_type(release: Release) -> list[Listing]:
    plan, order = release.plan, by_price(release.nights, public_segment(release))
    assert plan.protection is not None

    def wide(title: str, note: str, rows: pd.DataFrame, keys: list[str], values: pd.Series) -> Listing:
        table = release.within(rows.assign(value=values), keys[0]).pivot(
            index=keys, columns="room_type", values="value"
        )
        rooms = [*(room for room in order if room in table), *(room for room in table.columns if room not in order)]
        # Numbered, because a room type may have the name of another column.
        return Listing(
            title,
            note,
            table[rooms].set_axis([f"room {n}" for n in range(len(rooms))], axis=1).reset_index(),
            tuple(rooms),
        )

    limits = "From the run's plan: the most arrivals to take from now on, over all stay lengths."
    bids = "What one more room for one night would add to the margin of the run's plan."
    return [
        wide("Booking limits", limits, plan.protection, ROW[:2], _whole(plan.protection["booking_limit"])),
        wide("Bid prices", bids, plan.resources, ["date"], plan.resources["bid_price"].round(2)),
    ]


def labels(kind: Kind, columns: pd.Index) -> dict[str, str]:
    rate = kind.words.rate
    special = {
        "rate": rate.capitalize(),
        "previous_rate": f"Previous {rate}",
        "change_pct": "Change %",
        "move_in": "Move-in",
        "term": "Term (months)",
        "booked": "On the books",
        "cancellations": "Expected to cancel",
        "sold": "Expected to sell",
        "fplos": "FPLOS",
        "adr": "ADR",
        "revpar": "RevPAR",
    }
    return {name: special.get(name, name.replace("_", " ").capitalize()) for name in columns}


def _restrictions(release: Release) -> Listing:
    kind, rates = release.kind, release.selected(release.rates)
    restricted = rates["status"] != "open"
    lifted = rates["previous_status"].isin(["closed", "limited"]) & release.changes_only
    rows = rates.loc[restricted | lifted, [*kind.product_keys, "status", "limit"]]
    note = f"Closed: take no {kind.words.sale}s. Limited: take up to the limit."
    if kind == HOTEL:
        rows = rows.join(patterns(release.rates), on=ROW)
        note += " FPLOS: character n is Y if n nights are on sale."
    return Listing("Restrictions", note, rows)


def _protection(release: Release) -> Listing:
    before = (
        ["previous_protected", "previous_booking_limit"] if release.protection["previous_protected"].count() else []
    )
    rows = release.selected(release.protection)[[*ROW, "protected", "booking_limit", *before]]
    return Listing(
        "Protection limits", "Arrivals to keep rooms for, and the most to take, over all stay lengths.", rows
    )


def _leases(release: Release) -> list[Listing]:
    """The rents and closures are the card's. Only the advice among the terms on sale is the run's."""
    keys = APARTMENTS.product_keys
    advice = lease_terms(release.plan)[[*keys, "expires", "control"]]
    terms = release.selected(release.rates).merge(advice, on=keys)
    control = terms["control"].replace("closed", "discourage").mask(terms["status"] == "closed", "closed")
    return [
        Listing(
            "Lease terms",
            "An encouraged term costs less for each month than the others: it frees the unit when demand is high.",
            terms[[*keys, "expires", "rate"]].assign(control=control),
        ),
        Listing(
            "Expirations",
            "Leases that end, before and after the run's plan, beside the demand for move-ins.",
            expiration_profile(release.plan),
        ),
    ]


def _bid_prices(release: Release) -> Listing:
    kind = release.kind
    rows = release.within(release.plan.resources_with_books, kind.period)
    books = ["booked"] * kind.dated + ["cancellations"] * (release.plan.outlook is not None)
    rows = rows[[*kind.resource_keys, *books, "available", "sold", "bid_price"]]
    what = f"{kind.words.unit} for one {kind.words.period}" if kind.dated else kind.words.unit
    return Listing("Bid prices", f"What one more {what} would add to the margin of the run's plan.", rows)


def _changed(release: Release, rates: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    changed = rates[rates["changed"]]
    note = f"Against the card that was published when run {release.since} was made."
    if not rates["previous_rate"].count():
        changed, note = changed[:0], f"No such card was published before, so every {release.kind.words.rate} is new."
    move = changed["rate"] - changed["previous_rate"]
    share = move / changed["previous_rate"].where(changed["previous_rate"] > 0)
    return changed.assign(change=move, change_pct=share), note


def _changes(release: Release) -> Listing:
    rows, note = _changed(release, release.rates)
    cells = ["previous_rate", "rate", "change", "change_pct", "previous_status", "status", "previous_limit", "limit"]
    return Listing("Changes", note, rows[[*release.kind.product_keys, *cells]])
