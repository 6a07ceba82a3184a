"""What an export is made from: the approved card of one run, or a draft of what approving it would publish."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import history
from ..errors import UsageError
from ..history import PublishedCard, Review, RunInfo
from ..history.review.cards import LIMIT_CELLS, RATE_CELLS, Card, limit_keys
from ..kinds import Kind
from ..matching import beside, differs
from ..plans.plan import Plan
from ..tables import Property
from ..wording import counted

DRAFT, APPROVED = "DRAFT", "approved"


class NothingApproved(UsageError):
    """The run has no approved rates to export."""


@dataclass(frozen=True, eq=False)
class Release:
    """`rates` and `protection` are the whole card, as in `PublishedCard`; each format picks out its own changes.

    `rates` also has `filled` and `override`. `plan` is the run's recommendation: never export its rates.
    """

    run: RunInfo
    plan: Plan
    saved: Property  # the property as it is now, so that channel IDs can be mended without a new run
    rates: pd.DataFrame
    protection: pd.DataFrame
    draft: bool
    changes_only: bool
    since: int  # changes are measured from the card that this run found
    warnings: tuple[str, ...]

    @property
    def kind(self) -> Kind:
        return self.run.kind

    @property
    def approval(self) -> str:
        return DRAFT if self.draft else APPROVED

    def selected(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows of `rates` or `protection` that go out."""
        return frame[frame["changed"]] if self.changes_only else frame


def open_release(run: int, *, draft: bool = False, changes_only: bool = False, since: int | None = None) -> Release:
    published, review = history.published_card(run, since), history.open_review(run)
    info = published.run
    if published.rates.empty and not draft:
        cure = (
            f"Approve it on the Review page or with `rackrate approve {run} --all`, or ask for a draft (--draft)."
            if run == info.latest
            else f"Run {info.latest} has superseded it: export that one."
        )
        raise NothingApproved(f'Run {run} of "{info.property}" has no approved {info.kind.words.rate}s. {cure}')
    approving, since = None, info.cycle if since is None else since
    rates, protection = published.rates, published.protection
    if draft:
        approving = review.pending if run == info.latest else review.proposal.changes(review.card)
        rates, protection = _once_approved(published, review.proposal.publication(approving))
    return Release(
        run=info,
        plan=review.plan,
        saved=history.load_property(info.property),
        rates=_marked(rates, review.plan),
        protection=protection,
        draft=draft,
        changes_only=changes_only,
        since=since,
        warnings=(
            *_warnings(review, approving, rates),
            *(_unknown_to_history(published, since) if changes_only else ()),
        ),
    )


def _once_approved(published: PublishedCard, publication: Card) -> tuple[pd.DataFrame, pd.DataFrame]:
    kind = publication.kind
    card = Card(kind, published.rates, published.protection).after([publication])

    def compared(new: pd.DataFrame, old: pd.DataFrame, keys: list[str], cells: list[str]) -> pd.DataFrame:
        both = beside(new, old, keys, [f"previous_{name}" for name in cells], "")
        return both.assign(changed=differs(both, cells))

    return (
        compared(card.rates, published.rates, kind.product_keys, list(RATE_CELLS)),
        compared(card.limits, published.protection, limit_keys(kind), list(LIMIT_CELLS)),
    )


def _marked(rates: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """A cell is marked as an override only where the card shows what the override led to."""
    keys, products = plan.inputs.kind.product_keys, plan.products
    bounded = (products["floor_from"] == "override") | (products["ceiling_from"] == "override")
    cells = ["rate", "filled", "bounded", "closed_by_override"]
    planned = beside(rates[keys], products.assign(bounded=bounded), keys, cells, "")
    held = planned["bounded"].eq(True) & np.isclose(rates["rate"], planned["rate"], rtol=1e-9, atol=0)
    shut = planned["closed_by_override"].eq(True) & (rates["status"] == "closed")
    return rates.assign(filled=planned["filled"].eq(True), override=held | shut)


def _warnings(review: Review, approving: pd.DataFrame | None, rates: pd.DataFrame) -> tuple[str, ...]:
    run, rate, warnings = review.run, review.run.kind.words.rate, []
    if run.run != run.latest:
        warnings.append(
            f"Run {run.latest} has superseded run {run.run}, so these may no longer be the {rate}s on sale."
        )
    if approving is None and run.pending:
        warnings.append(
            f"Left out until approved: {counted(run.pending, 'pending change')}. "
            f"Those cells have their earlier approved {rate}, or none."
        )
    # A card that is the plan has passed the plan's own check.
    cells = ["rate", "status"]
    planned = beside(review.proposal.rows, rates, run.kind.product_keys, cells)
    if differs(planned[planned["previous_rate"].notna()], cells).any():
        warnings += history.implied_by_card(review, approving).warnings(run.kind)
    return tuple(warnings)


def _unknown_to_history(published: PublishedCard, since: int) -> list[str]:
    """Why the channel may hold rates other than those that changes are measured from."""
    if published.restored:
        return [
            "The history was restored from a backup, so what the channel holds is not known. "
            "This file has the whole card, and not only the changes."
        ]
    # An approval and its rollback cancel out, so neither is a change, though the first may have been sent.
    run = published.run
    decisions = history.list_decisions(run.property)
    decisions = decisions[decisions["run"].between(since, run.run)]
    if not decisions["undoes"].isin(decisions["decision"]).any():
        return []
    return ["A decision was made and then rolled back. If you sent it out in between, send the whole card now."]
