"""The workbook's lists: restrictions, protection limits, lease terms, bid prices and changes."""

from dataclasses import dataclass

import pandas as pd

from ..kinds import APARTMENTS, HOTEL, Kind
from ..plans.lease_terms import expiration_profile, lease_terms
from .channels import ROW, patterns
from .release import Release


@dataclass(frozen=True, eq=False)
class Listing:
    title: str
    note: str
    rows: pd.DataFrame


def listings(release: Release) -> list[Listing]:
    own = [_protection(release)] if release.kind == HOTEL else _leases(release) if release.kind == APARTMENTS else []
    return [_restrictions(release), *own, _bid_prices(release), _changes(release)]


def labels(kind: Kind, columns: pd.Index) -> dict[str, str]:
    rate = kind.words.rate
    special = {
        "rate": rate.capitalize(),
        "previous_rate": f"Previous {rate}",
        "change_pct": "Change %",
        "move_in": "Move-in",
        "term": "Term (months)",
        "booked": "On the books",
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
    rows = release.plan.resources[[*kind.resource_keys, *["booked"] * kind.dated, "available", "sold", "bid_price"]]
    what = f"{kind.words.unit} for one {kind.words.period}" if kind.dated else kind.words.unit
    return Listing("Bid prices", f"What one more {what} would add to the margin of the run's plan.", rows)


def _changes(release: Release) -> Listing:
    rates = release.rates
    changed = rates[rates["changed"]]
    note = f"Against the card that was published when run {release.since} was made."
    if not rates["previous_rate"].count():
        changed, note = changed[:0], f"Nothing was published before, so every {release.kind.words.rate} is new."
    move = changed["rate"] - changed["previous_rate"]
    rows = changed.assign(change=move, change_pct=move / changed["previous_rate"].where(changed["previous_rate"] > 0))
    cells = ["previous_rate", "rate", "change", "change_pct", "previous_status", "status", "previous_limit", "limit"]
    return Listing("Changes", note, rows[[*release.kind.product_keys, *cells]])
