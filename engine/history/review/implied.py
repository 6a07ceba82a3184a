"""What would happen under the published card, which after a partial approval is neither the old plan nor the new."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...kinds import Kind
from ...matching import beside
from ...plans.plan import Plan
from ...plans.stays import stays_from_nights
from ...wording import counted, day_name, product_names, shortlist
from .approval import Review
from .cards import RATE_CELLS
from .changes import Proposal
from .overselling import OVERSOLD_FROM, accepted


@dataclass(frozen=True, eq=False)
class Implied:
    """`resources` has the resource keys, stock, booked, available, planned, implied and over, in units."""

    resources: pd.DataFrame
    broken: pd.DataFrame  # the rates on sale that break a rule between them
    unpublished: int  # products that are not on sale, because no rate has been approved for them

    @property
    def oversold(self) -> pd.DataFrame:
        return self.resources[self.resources["over"] >= OVERSOLD_FROM]

    def occupancy(self, plan: Plan) -> pd.DataFrame:
        """By date, or a network's resource: the shares `planned` and `implied`, and whether it is `oversold`."""
        kind = plan.inputs.kind
        place = kind.resource_keys[0]
        units = self.resources.groupby(place, sort=kind.dated)[["stock", "booked", "planned", "implied"]].sum()
        units = units[units["stock"] > 0]
        if kind.dated:  # after the last arrival there is only the tail of its stays
            units = units.loc[: plan.products[kind.start].max()]
        shares = {name: (units["booked"] + units[name]) / units["stock"] for name in ("planned", "implied")}
        return pd.DataFrame(shares).assign(oversold=units.index.isin(self.oversold[place]))

    def worse_than(self, other: "Implied | None") -> bool:
        over, broken = (other.oversold["over"].sum(), other.broken.index) if other else (0.0, [])
        return self.oversold["over"].sum() >= over + OVERSOLD_FROM or not self.broken.index.isin(broken).all()

    def warnings(self, kind: Kind) -> list[str]:
        found, rate = [], kind.words.rate
        # By date, not by room type: upgrades pass every type's excess on to the best one.
        worst = self.oversold.groupby(kind.resource_keys[0])["over"].sum().sort_values(ascending=False)
        if len(worst):
            named = [
                f"{day_name(place) if kind.dated else place} by {over:,.1f} {kind.words.unit}s"
                for place, over in worst.head(3).items()
            ]
            found.append(f"At the forecast demand, the published card oversells {shortlist(named, len(worst))}.")
        if len(self.broken):
            found.append(
                f"The published card breaks a rule between {counted(len(self.broken), f'linked {rate}')}: "
                f"{product_names(kind, self.broken)}."
            )
        return found


def implied_by_card(review: Review, approving: pd.DataFrame | None = None) -> Implied:
    """The run's demand at the published rates and statuses, after upgrades; with `approving`, once those rows are in.

    Booking limits are left out. They hold only where the channel enforces them, so this is the cautious figure.
    A daily card leaves some open stays to be stopped as the hotel fills, and as much is taken off here as in its plan.
    """
    plan, proposal, card = review.plan, review.proposal, review.card
    if approving is not None:
        card = card.after([proposal.publication(proposal.with_tied(approving, review.pending), card)])
    keys, products = plan.inputs.kind.product_keys, plan.products
    stays = stays_from_nights(card.nights, 0, also=products).assign(limit=np.nan) if card.daily else card.rates
    rows = beside(products[[*keys, "rate"]], stays, keys, list(RATE_CELLS))
    published = rows["previous_rate"].to_numpy()

    problem = plan.demand_model
    demand = problem.demand(np.where(np.isnan(published), rows["rate"], published))
    sales = accepted(demand, rows["previous_status"], rows["previous_limit"])
    if plan.nights is not None and card.daily:
        stopped = (products["demand"] - products["sales"]).where(products["status"] == "open", 0)
        sales = np.maximum(sales - stopped.to_numpy(), 0)
    sold = problem.sold(sales)[: len(plan.resources)]
    resources = plan.resources[[*plan.inputs.kind.resource_keys, "stock", "booked", "available"]].assign(
        planned=plan.resources["sold"], implied=sold, over=np.maximum(sold - plan.resources["available"], 0)
    )
    on_sale = np.where(rows["previous_status"] == "closed", np.nan, published)
    broken = rows[:0]  # a daily card's rules are all within one date, which is decided whole
    if isinstance(proposal, Proposal) and not card.daily:
        broken = rows[proposal.linkage.broken(on_sale) & ~np.isnan(on_sale)]
    return Implied(resources, broken, int(np.isnan(published).sum()))
