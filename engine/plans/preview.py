"""A plan in two steps: its rates, and then the figures that measure them against other rates.

Those figures take up to three more solves and change no rate, so an edit that is being watched does without them.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..optimize.arrays import Floats
from ..optimize.daily.sales import best_sales
from ..optimize.independent import separable
from ..optimize.threads import one_blas_thread
from .frames import units_sold
from .plan import Plan


@dataclass(frozen=True, eq=False)
class Preview:
    """`plan` is checked. It lacks the baseline's columns; its summary's baseline is NaN, and it has no holding cost."""

    plan: Plan
    holding_cost: Callable[[], float] | None = None

    @one_blas_thread()
    def completed(self, start: Plan | None = None) -> Plan:
        """`start` is an earlier, completed plan, whose baseline may still hold."""
        began, plan = time.perf_counter(), self.plan
        problem = plan.market.problem
        earlier = start.products["baseline_sales"] if start and _same_baseline(plan, start) else None
        sales = _baseline(plan) if earlier is None else earlier.to_numpy()
        products = plan.products.assign(
            baseline_sales=sales,
            baseline_revenue=plan.products["periods"] * problem.reference * sales,
            baseline_margin=problem.unit_margin(problem.reference) * sales,
        )
        summary = replace(
            plan.summary,
            baseline_margin=float(products["baseline_margin"].sum()),
            baseline_revenue=float(products["baseline_revenue"].sum()),
            holding_cost=self.holding_cost() if self.holding_cost else None,
            solve_seconds=plan.summary.solve_seconds + time.perf_counter() - began,
        )
        resources = plan.resources.assign(baseline_sold=units_sold(plan.market, sales))
        whole = replace(plan, products=products, resources=resources, summary=summary)
        vars(whole).update({name: vars(plan)[name] for name in ("market", "optimum") if name in vars(plan)})
        return whole


def _baseline(plan: Plan) -> Floats:
    """Sales at the reference rates, with their best controls."""
    problem = replace(plan.market.problem, forecast=plan.products["reference_demand"].to_numpy(), rationing=True)
    if plan.nights is not None:
        return best_sales(problem, problem.reference)[0]
    return separable.solve(problem.at_prices(problem.reference), least=False).sales


def _same_baseline(plan: Plan, start: Plan) -> bool:
    """Whether nothing that it depends on has changed. Elasticities and bounds may have."""
    prop = plan.inputs
    if start.inputs.kind != prop.kind or start.inputs.settings != prop.settings:
        return False
    in_products = {prop.kind.demand_table, "segments", "cross_effects", "overrides", "published", "published_nights"}
    columns = [*prop.kind.product_keys, "reference_rate", "reference_demand", "cost", "commission"]
    in_products.add("reservations")
    same = all(
        frame.equals(start.inputs.tables[name]) for name, frame in prop.tables.items() if name not in in_products
    )
    return same and all(plan.products[column].equals(start.products[column]) for column in columns)
