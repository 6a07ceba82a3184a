"""How much a plan may add to the reference rates' margin, if its elasticities are wrong."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.elasticity.posterior import GUESS_RANGE
from ..optimize.daily.sales import best_sales
from .plan import Plan


@dataclass(frozen=True)
class Uplift:
    """In money. `low` and `high` are for the plan's rates, over the 90% intervals of the elasticities."""

    expected: float
    low: float
    high: float
    guessed: bool  # some elasticity is not borne out by a measurement


def uplift(plan: Plan) -> Uplift:
    problem, products = replace(plan.market.problem, rationing=True), plan.products
    prices, expected = products["rate"].to_numpy(), plan.summary.margin - plan.summary.baseline_margin
    factors = np.tile(GUESS_RANGE, (len(products), 1))
    guessed = np.ones(len(products), bool)
    if (known := plan.inputs.derived.get("elasticities")) is not None:
        known = known[known["used"] > 0].set_index("segment").reindex(products["segment"])
        ends = known[["least", "most"]].div(known["used"], axis=0).to_numpy()
        factors = np.where(np.isnan(ends), factors, ends)
        guessed = ~(known["too_early"].eq(False) & known["used"].between(known["low"], known["high"])).to_numpy()
    if plan.nights is not None:
        problem = problem.without((products["status"] == "closed").to_numpy())

    planned, outcomes = problem.margin(prices, products["sales"].to_numpy()), [expected]
    for factor in factors.T:
        other = replace(problem, elasticity=problem.elasticity * factor)
        outcomes.append(expected + other.margin(prices, best_sales(other, prices)[0]) - planned)
    return Uplift(expected, min(outcomes), max(outcomes), bool((guessed & (problem.slope > 0)).any()))
