"""How a plan holds up when bookings are random and the forecast is wrong."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
import pandas as pd

from ...errors import UsageError
from ...optimize.arrays import Floats, Mask, min_by
from ...optimize.problem import Problem
from ...optimize.substitutes.domain import with_finite_ceilings
from ...plans.plan import Plan
from ..progress import Progress
from .bookings import SLIVER, Stock
from .policies import CONTROLLED, FIRST_COME, PLAN, Policy, policies
from .simulation import Outcome, Shoppers, draw_shoppers, evenly, run, run_resolving
from .uncertainty import Uncertainty

AS_FORECAST = "As forecast"
SCENARIOS = {  # the true demand and elasticities, as multiples of the forecast's
    AS_FORECAST: (1.0, 1.0),
    "Demand 30% lower": (0.7, 1.0),
    "Demand 30% higher": (1.3, 1.0),
    "Elasticities 30% lower": (1.0, 0.7),
    "Elasticities 30% higher": (1.0, 1.3),
}
BATCH = 3_000_000  # shoppers, or products times years, in memory at once
MOST_SHOPPERS = 5_000_000  # in one year


@dataclass(frozen=True, eq=False)
class Simulation:
    margins: pd.DataFrame  # scenario, policy, year, margin
    sell_out: pd.DataFrame  # scenario, policy, the resource keys, chance
    full_house: pd.DataFrame | None  # scenario, policy, the night or week, chance; None for a network

    @property
    def percentiles(self) -> pd.DataFrame:
        """For each scenario and policy: the mean margin, its standard error, and p10, p50 and p90."""
        return _spread(self.margins, ["scenario", "policy"])

    def uplift(self, over: str = CONTROLLED) -> pd.DataFrame:
        """For each scenario: the plan's margin less that policy's in the same year, and the chance that it is ahead."""
        plan, other = (self.margins[self.margins["policy"] == name] for name in (PLAN, over))
        if other.empty:
            raise UsageError(f"Choose a policy from: {'; '.join(self.margins['policy'].unique())}.")
        lead = plan.assign(margin=plan["margin"].to_numpy() - other["margin"].to_numpy())
        ahead = (lead["margin"] > 1e-6).groupby(lead["scenario"], sort=False).mean()
        return _spread(lead, ["scenario"]).assign(chance_ahead=ahead.to_numpy())


def _spread(margins: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    years = margins.groupby(keys, sort=False)["margin"]
    percentiles = {f"p{percent}": years.quantile(percent / 100) for percent in (10, 50, 90)}
    return pd.DataFrame({"mean": years.mean(), "standard_error": years.sem(), **percentiles}).reset_index()


def with_leads(result: Simulation) -> pd.DataFrame:
    """The percentiles, with the plan's average `lead` over each other policy and its `chance_ahead`."""
    leads = pd.concat([result.uplift(over).assign(policy=over) for over in (CONTROLLED, FIRST_COME)])
    leads = leads[["scenario", "policy", "mean", "chance_ahead"]].rename(columns={"mean": "lead"})
    return result.percentiles[["scenario", "policy", "p10", "p50", "p90"]].merge(leads, how="left")


def simulate(
    plan: Plan,
    years: int = 200,
    seed: int = 0,
    stress: bool = True,
    resolves: int = 0,
    progress: Progress | None = None,
    demand_sd_pct: float | None = None,
    cancel_pct: float | None = None,
) -> Simulation:
    """A year is one pass through the plan's whole horizon. Without `stress`, only the forecast's own scenario runs.

    `demand_sd_pct` is how far each date's demand is from its forecast, and `cancel_pct` how many bookings cancel.
    By default a hotel's reservations say, and without any both are 0.
    """
    for name, value, least in (("years", years, 1), ("seed", seed, 0), ("resolves", resolves, 0)):
        if not isinstance(value, Integral) or value < least:
            raise UsageError(f"{name} must be a whole number, {least} or more, and not {value!r}.")
    forecast = replace(plan.market.problem, forecast=plan.products["reference_demand"].to_numpy())
    truths, compared = {name: _truth(forecast, *factors) for name, factors in SCENARIOS.items()}, policies(plan)
    most = np.max([truth.demand(policy.controls.prices) for truth in truths.values() for policy in compared], axis=0)
    if resolves:
        most = np.max([most, *(most_demand(truth) for truth in truths.values())], axis=0)
    uncertainty = Uncertainty.of(plan, len(forecast.capacity), demand_sd_pct, cancel_pct)
    requests = most.sum() / (1 - uncertainty.cancelling)
    if requests > MOST_SHOPPERS:
        raise UsageError(
            f"This plan has too many {plan.inputs.kind.words.sale}s to simulate one by one: the limit is "
            f"{MOST_SHOPPERS:,} requests. Simulate a shorter horizon, or count demand and capacity in larger units."
        )

    cases = [(scenario, policy) for scenario in (SCENARIOS if stress else [AS_FORECAST]) for policy in compared]
    totals_by_case = {(scenario, policy.name): _Totals(plan, forecast) for scenario, policy in cases}
    batch = 1 if resolves else max(int(BATCH // max(requests, forecast.size, len(forecast.capacity))), 1)
    for first in range(0, years, batch):
        shoppers = draw_shoppers(most, range(first, min(first + batch, years)), seed, uncertainty)
        outcomes: dict[tuple[str, float, float], Outcome] = {}
        for done, (scenario, policy) in enumerate(cases, 1):
            demand, elasticities = SCENARIOS[scenario]
            same = (policy.name, demand, elasticities if policy.name == PLAN else 1.0)  # reference rates never move
            if same not in outcomes:
                outcomes[same] = _outcome(truths[scenario], policy, resolves, shoppers)
            totals_by_case[scenario, policy.name].add(outcomes[same])
            if progress:
                progress((first + shoppers.years * done / len(cases)) / years)
    frames = zip(*(totals.frames(*case) for case, totals in totals_by_case.items()), strict=True)
    margins, sell_out, *full_house = (pd.concat(parts, ignore_index=True) for parts in frames)
    return Simulation(margins, sell_out, full_house[0] if full_house else None)


def most_demand(problem: Problem) -> Floats:
    """Demand that no allowed prices exceed."""
    share = 1 - problem.elasticity * (problem.floor / problem.reference - 1)
    if problem.cross is not None:
        up, down = (bound / problem.reference - 1 for bound in (with_finite_ceilings(problem).ceiling, problem.floor))
        share = share + problem.cross.maximum(0) @ up + problem.cross.minimum(0) @ down
    return problem.forecast * np.maximum(share, 0)


def _truth(problem: Problem, demand: float, elasticities: float) -> Problem:
    """Each demand line pivots on its reference point, and the cross elasticities are off by as much as the own."""
    cross = None if problem.cross is None else problem.cross * elasticities
    return replace(
        problem, forecast=problem.forecast * demand, elasticity=problem.elasticity * elasticities, cross=cross
    )


def _outcome(truth: Problem, policy: Policy, resolves: int, shoppers: Shoppers) -> Outcome:
    if resolves and policy.replan is not None:
        return run_resolving(truth, policy.controls, policy.replan, evenly(resolves), shoppers)
    return run(truth, policy.controls, shoppers)


class _Totals:
    """The outcomes of one policy in one scenario, gathered batch by batch."""

    def __init__(self, plan: Plan, problem: Problem) -> None:
        self.kind, self.resources, self.problem = plan.inputs.kind, plan.resources, problem
        self.margins: list[float] = []
        self.sold_out = np.zeros(len(plan.resources))
        self.full: pd.Series | float = 0.0

    def add(self, outcome: Outcome) -> None:
        gone = _sold_out(self.problem, outcome.left)[: len(self.resources)]
        self.margins.extend(outcome.margin)
        self.sold_out += gone.sum(axis=1)
        if self.kind.dated:
            self.full += pd.DataFrame(gone).groupby(self.resources[self.kind.period]).all().sum(axis=1)

    def frames(self, scenario: str, policy: str) -> Iterator[pd.DataFrame]:
        years, case = len(self.margins), {"scenario": scenario, "policy": policy}
        yield pd.DataFrame({**case, "year": np.arange(years), "margin": self.margins})
        yield pd.DataFrame({**case, **self.resources[self.kind.resource_keys], "chance": self.sold_out / years})
        if isinstance(self.full, pd.Series):
            yield pd.DataFrame({**case, self.kind.period: self.full.index, "chance": self.full.to_numpy() / years})


def _sold_out(problem: Problem, left: Floats) -> Mask:
    """Where not even the smallest sale would fit, with an upgrade or without."""
    usage = problem.usage
    smallest = min_by(usage.indices, usage.data, len(left))
    reach = Stock(usage, problem.upgrade_to).within_reach(left)
    return reach < np.where(np.isfinite(smallest), smallest, 1)[:, None] - SLIVER
