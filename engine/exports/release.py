"""What an export is made from: the approved card of one run, or a draft of what approving it would publish."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from .. import history
from ..errors import UsageError
from ..forecasting.elasticity.on_sale import under_test
from ..history import PublishedCard, Review, RunInfo
from ..history.review.dates import planned_nights
from ..kinds import Kind
from ..matching import among, beside, differs
from ..notes import Note, texts
from ..plans.plan import Plan
from ..plans.stays import NIGHT_KEYS, RESTRICTIONS, stays_from_nights
from ..tables import Property
from ..wording import counted, day_name

DRAFT, APPROVED = "DRAFT", "approved"


class NothingApproved(UsageError):
    """The run has no approved rates to export."""


@dataclass(frozen=True, eq=False)
class Release:
    """`rates`, `nights` and `protection` are as in `PublishedCard`, within the dates; each format picks its changes.

    `rates` also has `filled` and `override`, and `nights` has `override`. `plan` is the run's recommendation: never
    export its rates.
    """

    published: PublishedCard
    plan: Plan
    saved: Property  # the property as it is now, so that channel IDs can be mended without a new run
    draft: bool
    changes_only: bool
    since: int  # changes are measured from the card that this run found
    first: date | None = None
    last: date | None = None
    notes: tuple[Note, ...] = ()
    resent: tuple[pd.Timestamp, ...] = ()  # nights that go out among the changes even if they have none

    @property
    def run(self) -> RunInfo:
        return self.published.run

    @property
    def kind(self) -> Kind:
        return self.run.kind

    @property
    def daily(self) -> bool:
        """Of the card on sale. While a hotel changes cards, the plan is of the other kind."""
        return self.published.daily

    @property
    def approval(self) -> str:
        return DRAFT if self.draft else APPROVED

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.notes)

    @cached_property
    def rates(self) -> pd.DataFrame:
        """A cell is marked as an override only where the card shows what the override led to."""
        keys, products = self.kind.product_keys, self.plan.products
        if self.daily:
            rates = self.within(self.published.stays(also=products), "arrival")
            nights, override = self._marked_nights, np.zeros(len(rates), bool)
            if nights["override"].any() and len(rates):
                stays = stays_from_nights(nights, 0, also=rates, means=("override",))
                override = among(rates, stays[stays["override"] > 0], keys)
            return rates.assign(filled=~among(rates, products, keys), override=override)
        rates = self.within(self.published.rates, self.kind.start)
        bounded = (products["floor_from"] == "override") | (products["ceiling_from"] == "override")
        cells = ["rate", "filled", "bounded", "closed_by_override"]
        planned = beside(rates[keys], products.assign(bounded=bounded), keys, cells, "")
        held = planned["bounded"].eq(True) & np.isclose(rates["rate"], planned["rate"], rtol=1e-9, atol=0)
        shut = planned["closed_by_override"].eq(True) & (rates["status"] == "closed")
        return rates.assign(filled=planned["filled"].eq(True), override=held | shut)

    @cached_property
    def planned_nights(self) -> pd.DataFrame:
        return planned_nights(self.plan)

    @cached_property
    def _marked_nights(self) -> pd.DataFrame:
        nights, by_hand = self.published.nights, self.planned_nights[self.planned_nights["override"]]
        restricted = nights["closed"] | nights["closed_to_arrival"] | (nights["min_nights"] > 1)
        shown = among(nights, by_hand, [*NIGHT_KEYS, *RESTRICTIONS]) & restricted.to_numpy(bool)
        return nights.assign(override=shown | among(nights, by_hand, [*NIGHT_KEYS, "rate", *RESTRICTIONS]))

    @cached_property
    def nights(self) -> pd.DataFrame:
        return self.within(self._marked_nights, "date")

    @cached_property
    def protection(self) -> pd.DataFrame:
        return self.within(self.published.protection, self.kind.start)

    def within(self, frame: pd.DataFrame, day: str) -> pd.DataFrame:
        """The rows whose column `day` is within the chosen dates."""
        if self.first is None and self.last is None:
            return frame
        return frame[frame[day].between(pd.Timestamp(self.first or date.min), pd.Timestamp(self.last or date.max))]

    def selected(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows of `rates`, `nights` or `protection` that go out."""
        if not self.changes_only:
            return frame
        return frame[frame["changed"] | frame["date"].isin(self.resent) if "date" in frame else frame["changed"]]


def open_release(
    run: int,
    *,
    draft: bool = False,
    changes_only: bool = False,
    since: int | None = None,
    first: date | None = None,
    last: date | None = None,
) -> Release:
    """`first` and `last` keep the nights, arrivals or move-ins from one to the other, both included."""
    published, review = history.published_card(run, since), history.open_review(run)
    info, approving = published.run, None
    if published.empty and not draft:
        cure = (
            f"Approve it in the dashboard or with `rackrate approve {run} --all`, or ask for a draft (--draft)."
            if run == info.latest
            else f"Run {info.latest} has superseded it: export that one."
        )
        raise NothingApproved(f'Run {run} of "{info.property}" has no approved {info.kind.words.rate}s. {cure}')
    if draft:
        approving = review.pending if run == info.latest else review.proposal.changes(review.card)
        card = review.card.after([review.proposal.publication(approving, review.card)])
        if card.daily and review.plan.nights is not None:
            nights = card.nights.assign(rate=under_test(card.nights, review.plan.nights)["rate"])
            card = replace(card, nights=nights, span=card.span if len(approving) else published.card.span)
        published = replace(published, card=card)
    saved, since = history.load_property(info.property), info.cycle if since is None else since
    release = Release(published, review.plan, saved, draft, changes_only, since, first, last)
    if first or last:
        _check_dates(release)
    notes = _notes(release, review, approving) + (_unknown_to_history(published, since) if changes_only else [])
    return replace(release, notes=tuple(notes))


def days_release(run: int, changes_only: bool) -> Release:
    """With changes counted from the first run for the same planning date, so that running again loses none.

    The history does not know what has been sent. So every night that was decided in those runs goes out, even if a
    later decision put it back as it was.
    """
    info = history.run_info(run)
    runs = history.list_runs(info.property).set_index("run").loc[:run]
    since = int(runs.index[(runs["as_of"] == pd.Timestamp(info.as_of))[::-1].cummin()[::-1]][0])
    release = open_release(run, changes_only=changes_only, since=since)
    if not (changes_only and release.daily):
        return release
    decisions = history.list_decisions(info.property)
    numbers = decisions["decision"][decisions["run"].between(since, run) & (decisions["action"] != "reject")]
    decided = (history.decided_cells(info.property, number) for number in numbers)
    return replace(
        release, resent=tuple({day for cells in decided if "date" in cells for day in cells["date"].unique()})
    )


def _check_dates(release: Release) -> None:
    if not release.kind.dated:
        raise UsageError(f'The prices of "{release.run.property}" have no dates. Leave the dates out.')
    cells, day = (release.nights, "date") if release.daily else (release.rates, release.kind.start)
    if cells.empty:
        days = (release.published.nights if release.daily else release.published.rates)[day]
        covered = f" It runs from {day_name(days.min())} to {day_name(days.max())}." if len(days) else ""
        raise UsageError(f"The card has nothing between those dates.{covered} Choose others, the earlier one first.")


def _notes(release: Release, review: Review, approving: pd.DataFrame | None) -> list[Note]:
    run, rate, proposal, notes = review.run, review.run.kind.words.rate, review.proposal, []
    if run.run != run.latest:
        text = f"Run {run.latest} has superseded run {run.run}, so these may no longer be the {rate}s on sale."
        notes.append(Note("rate", "run", text))
    if approving is None and len(pending := release.within(review.pending, proposal.day)):
        if review.switching:
            text = "The new kind of rate card is not approved yet, so this is the old one, which is still on sale."
        elif review.plan.nights is not None:
            dates = counted(pending["date"].nunique(), "date")
            text = f"Still to approve: {dates}. This file has what was approved for them earlier, if anything."
        else:
            text = (
                f"Left out until approved: {counted(len(pending), 'pending change')}. "
                f"Those cells have their earlier approved {rate}, or none."
            )
        notes.append(Note("rate", "pending", text))
    # A card that is the plan has passed the plan's own check.
    planned = proposal.beside(release.published.card).iloc[: len(proposal.rows)]
    cells = ["rate", "status"] if review.plan.nights is None else proposal.cells
    if differs(planned[planned["previous_rate"].notna()], cells).any():
        notes += [
            Note("capacity", "card", text) for text in history.implied_by_card(review, approving).warnings(run.kind)
        ]
    return notes


def _unknown_to_history(published: PublishedCard, since: int) -> list[Note]:
    """Why the channel may hold rates other than those that changes are measured from."""
    if published.restored:
        text = (
            "The history was restored from a backup, so what the channel holds is not known. "
            "This file has the whole card, and not only the changes."
        )
        return [Note("rate", "restore", text)]
    # An approval and its rollback cancel out, so neither is a change, though the first may have been sent.
    run = published.run
    decisions = history.list_decisions(run.property)
    decisions = decisions[decisions["run"].between(since, run.run) & (decisions["action"] != "reject")]
    text = "A decision was made and then rolled back. If you sent it out in between, send the whole card now."
    return [Note("rate", "rollback", text)] if decisions["undoes"].isin(decisions["decision"]).any() else []
