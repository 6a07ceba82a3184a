"""How much a plan may add to the reference rates' margin, if its elasticities are wrong."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.elasticity.posterior import GUESS_RANGE
from ..optimize.arrays import Floats
from ..optimize.daily.sales import best_sales, set_aside
from ..optimize.daily.solve import less_reserve
from .plan import Plan


@dataclass(frozen=True)
class Uplift:
    """In money. `low` and `high` are for the plan's rates, over the 90% intervals of the elasticities."""

    expected: float
    low: float
    high: float
    guessed: bool  # some elasticity is not borne out by a measurement
    base: float  # the margin that it is added to


def uplift(plan: Plan) -> Uplift:
    """Over `baseline_margin`."""
    problem, products = replace(plan.market.problem, rationing=True), plan.products
    prices, expected = products["rate"].to_numpy(), plan.summary.margin - plan.summary.baseline_margin
    factors, guessed = _doubt(plan)
    if plan.nights is not None:
        problem = problem.without((products["status"] == "closed").to_numpy())

    planned, outcomes = problem.margin(prices, products["sales"].to_numpy()), [expected]
    for factor in factors.T:
        other = replace(problem, elasticity=problem.elasticity * factor)
        outcomes.append(expected + other.margin(prices, best_sales(other, prices)[0]) - planned)
    return Uplift(expected, min(outcomes), max(outcomes), guessed, plan.summary.baseline_margin)


def like_for_like(plan: Plan) -> Uplift:
    """A daily card against the usual rates sold as a card, or else `uplift`.

    `baseline_margin` lets each stay keep its own reference rate, which no card can. Here only the rates differ: both
    cards have the same ties, contracts and reserve, and the best controls.
    """
    if (daily := plan.market.daily) is None:
        return uplift(plan)
    card, (factors, guessed) = daily.card, _doubt(plan)
    rest, guaranteed = set_aside(plan.market.problem, card.guaranteed)
    rest, fixed = less_reserve(rest, card), plan.market.problem.margin(plan.market.problem.floor, guaranteed)

    def margin(prices: Floats, factor: Floats | float) -> float:
        other = replace(rest, elasticity=rest.elasticity * factor)
        return fixed + other.margin(prices, best_sales(other, prices)[0])

    planned, usual = plan.products["rate"].to_numpy(), card.prices(card.singles.reference)
    margins = np.array([(margin(planned, factor), margin(usual, factor)) for factor in (1.0, *factors.T)])
    gains = (margins[:, 0] - margins[:, 1]).tolist()
    return Uplift(gains[0], min(gains), max(gains), guessed, float(margins[0, 1]))


def _doubt(plan: Plan) -> tuple[Floats, bool]:
    """By product, the ends of its elasticity's interval as multiples of it; and whether any is a guess."""
    products = plan.products
    factors = np.tile(GUESS_RANGE, (len(products), 1))
    guessed = np.ones(len(products), bool)
    if (known := plan.inputs.derived.get("elasticities")) is not None:
        known = known[known["used"] > 0].set_index("segment").reindex(products["segment"])
        ends = known[["least", "most"]].div(known["used"], axis=0).to_numpy()
        factors = np.where(np.isnan(ends), factors, ends)
        guessed = ~(known["too_early"].eq(False) & known["used"].between(known["low"], known["high"])).to_numpy()
    return factors, bool((guessed & (plan.market.problem.slope > 0)).any())
