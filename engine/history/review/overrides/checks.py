"""What is wrong with an override, or looks like a slip, and what it settles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....errors import Fault, InputError
from ....kinds import HOTEL
from ....matching import beside, differs
from ....plans.plan import Plan
from ....plans.stays import RESTRICTIONS
from ....tables.schema.columns import LARGEST_NUMBER
from ....wording import day_name
from ..approval import Review
from ..changes import NOISE, moves
from ..proposals import AnyProposal
from .terms import Override

SLIP_FACTOR = 2.0  # an amount this many times above or below the recommended rates may be a typing slip
LONGEST_MINIMUM = 365


def faults(override: Override, review: Review) -> list[Fault]:
    kind, as_of, daily = review.run.kind, review.run.as_of, review.plan.nights is not None
    amounts, nightly = override.amounts, override.relative or override.restricts_nights
    changed = _changed_rates(override, review.plan)
    matched = (review.proposal.rows,) if daily else (review.plan.products, review.card.rates)
    checks = [
        (amounts or override.closed or nightly, "It changes nothing.",
         "Give a fixed rate, a floor or a ceiling, or close it."),
        (all(0 < x <= LARGEST_NUMBER for x in amounts), "An amount is 0, negative or too large.",
         "To stop sales, close it."),
        (((changed > 0) & (changed <= LARGEST_NUMBER)).all(), "The change leaves a rate at 0 or less, or too large.",
         "Make it smaller."),
        (override.rate is None or len(amounts) == 1, "It has a fixed rate and a bound.", "Keep one of them."),
        (override.rate is None or not override.relative, "It has a fixed rate and a change.", "Keep one of them."),
        ((override.floor or 0) <= (override.ceiling or np.inf), "The floor is above the ceiling.", "Swap them."),
        (not (override.keep_open and (override.closed or override.closed_to_arrival)), "It both opens and closes.",
         "Keep one of them."),
        (override.min_nights in (None, *range(1, LONGEST_MINIMUM + 1)), "The minimum stay is not possible.",
         f"Give 1 to {LONGEST_MINIMUM} nights."),
        (daily or not (nightly or override.ladder), "Changes and nightly restrictions need the daily card.",
         "Give a fixed rate, a floor or a ceiling, or close it."),
        (not daily or override.length is None, "The daily card has no rate for one stay length.",
         "Leave the length out, or set a minimum stay."),
        (kind == HOTEL or not override.weekdays, "Only a hotel's overrides have weekdays.", "Leave them out."),
        (override.until >= as_of, f"It ends before the run's as-of date, {day_name(as_of)}.", "Choose a later end."),
        (any(override.covers(cells, kind).any() for cells in matched),
         f"Nothing in the plan matches {override.describe(kind)}.", "Widen the dates or the scope."),
    ]  # fmt: skip
    return [Fault("override", message, cure) for passed, message, cure in checks if not passed]


def _priced(override: Override, plan: Plan) -> tuple[pd.Series, np.ndarray]:
    """The plan's rates, and those that the override sets. On the daily card the others follow, unless it names them."""
    if (nights := plan.nights) is None:
        return plan.products["rate"], override.covers(plan.products, plan.inputs.kind)
    base = nights["role"] == "base"
    led = (base | bool(override.segment)) & (~base | (nights["follows"] < 0) | bool(override.category))
    return nights["rate"], override.covers(nights, HOTEL) & led.to_numpy()


def _changed_rates(override: Override, plan: Plan) -> pd.Series:
    rates, priced = _priced(override, plan)
    return rates[priced & override.relative] * (1 + (override.change_pct or 0) / 100) + (override.change_amount or 0)


def slips(override: Override, plan: Plan) -> list[str]:
    rates, priced = _priced(override, plan)
    usual = rates[priced].median()
    return [
        f"{amount:,.2f} is far {'below' if amount < usual else 'above'} the recommended {usual:,.2f}."
        for amount in (*override.amounts, _changed_rates(override, plan).median())
        if amount * SLIP_FACTOR <= usual or amount >= usual * SLIP_FACTOR
    ]


def _outside(rates: pd.Series, override: Override, leeway: float = 0.0) -> np.ndarray:
    least, most = override.rate or override.floor or 0.0, override.rate or override.ceiling or np.inf
    return ((rates < least * (1 - NOISE) - leeway) | (rates > most * (1 + NOISE) + leeway)).to_numpy()


def check_kept(plan: Plan, overrides: Sequence[Override]) -> None:
    """A solve can succeed though a bound had to give way."""
    later: np.ndarray | bool = False
    for override in reversed(overrides):
        rates, covered = _priced(override, plan)
        outside = _outside(rates, override, 0.0 if plan.nights is None else 0.005)  # nights are sold in cents
        if (covered & np.logical_not(later) & outside).any():
            message = f"The rate rules do not allow {override.describe(plan.inputs.kind)}."
            raise InputError([Fault("override", message, "Override the linked rates with it, or relax the rule.")])
        later = covered | later


def settled(proposal: AnyProposal, review: Review, overrides: Sequence[Override]) -> pd.DataFrame:
    """The cells that are closed or fixed, those whose published or recommended rate a bound moves, and their ties.

    Nothing while the hotel is changing cards: the new one goes on sale whole.
    """
    kind, keys, rows = review.run.kind, proposal.keys, proposal.beside(review.card)
    if review.switching:
        return rows[:0]
    recommended = beside(rows[keys], review.proposal.rows, keys, ["rate"], "")["rate"]
    planned, daily = np.arange(len(rows)) < len(proposal.rows), review.plan.nights is not None
    restricted, priced = np.zeros((2, len(rows)), dtype=bool)
    for override in overrides:
        covered = override.covers(rows, kind)
        restricted |= covered & (override.closed or override.restricts_nights)
        if daily:
            covered = np.pad(_priced(override, review.plan)[1], (0, len(rows) - len(proposal.rows)))
        moved = _outside(recommended, override) | _outside(rows["previous_rate"], override)
        priced |= covered & planned & (moved | (override.rate is not None) | override.relative)
    on_sale = planned & rows["previous_rate"].notna().to_numpy()
    if daily:
        # A restriction alone approves no rate: it goes onto the one that is on sale.
        whole = rows.index.isin(proposal.with_tied(rows[priced], rows).index)
        alone = restricted & on_sale & differs(rows, RESTRICTIONS)
        return rows.assign(rate=rows["rate"].where(whole, rows["previous_rate"]))[whole | alone]
    # A closure publishes the cell's rate too, so that one must bring its ties along if it is a new rate.
    priced |= restricted & on_sale & moves(rows)
    return rows[restricted | rows.index.isin(proposal.with_tied(rows[priced], rows).index)]
