"""A what-if's plan beside the saved one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..markets import build_market
from ..markets.market import locate
from ..optimize.arrays import Floats, Ints
from ..optimize.independent import separable
from .plan import Plan

SMALLEST_MOVE = 0.005
ASSUMPTIONS = {
    "reference_demand": "demand",
    "reference_rate": "demand",
    "elasticity": "elasticities",
    "cost": "costs",
    "commission": "costs",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """`pairs` has the products in both plans: their keys, `before`, `after`, `weight`, and `up` and `down` marks."""

    pairs: pd.DataFrame
    added: int
    removed: int

    def by(self, key: str) -> pd.DataFrame:
        """Average rates for each value of a key. Both sides have the same weights, so a change of mix is no move."""
        pairs, weight = self.pairs, self.pairs["weight"]
        sums = pairs.assign(before=pairs["before"] * weight, after=pairs["after"] * weight)
        sums = sums.groupby(key)[["before", "after", "weight", "up", "down"]].sum()
        before, after = sums["before"] / sums["weight"], sums["after"] / sums["weight"]
        return sums.assign(before=before, after=after, change=after / before.where(before > 0) - 1).reset_index()


def compare(saved: Plan, what_if: Plan) -> Comparison:
    position = _positions(saved, what_if)
    after, before = what_if.products[position >= 0], saved.products.iloc[position[position >= 0]]
    move = after["rate"].to_numpy() - before["rate"].to_numpy()
    pairs = after[what_if.inputs.kind.product_keys].assign(
        before=before["rate"].to_numpy(),
        after=after["rate"],
        weight=before["reference_demand"].to_numpy() * after["periods"] + 1e-9,
        up=move >= SMALLEST_MOVE,
        down=move <= -SMALLEST_MOVE,
    )
    return Comparison(pairs, len(what_if.products) - len(pairs), len(saved.products) - len(pairs))


def changed_assumptions(saved: Plan, what_if: Plan) -> list[str]:
    """What the two plans take for granted differently. If anything, their margins are estimates of different worlds."""
    if saved.inputs.kind != what_if.inputs.kind:
        return ["demand"]
    position = _positions(saved, what_if)
    forecast = what_if.products["reference_demand"].to_numpy() > 0
    both = forecast & (position >= 0)
    changed = [] if both.sum() == forecast.sum() == (saved.products["reference_demand"] > 0).sum() else ["demand"]
    for column, name in ASSUMPTIONS.items():
        before, after = _assumed(saved.products, column)[position[both]], _assumed(what_if.products, column)[both]
        if not np.allclose(before, after, rtol=1e-9):
            changed.append(name)
    if saved.inputs.table_digests["cross_effects"] != what_if.inputs.table_digests["cross_effects"]:
        changed.append("cross effects")
    return list(dict.fromkeys(changed))


def margin_at_saved_rates(saved: Plan, what_if: Plan) -> float:
    """The most that the saved rates could earn if the what-if's inputs are the true ones.

    This and the what-if's margin rest on the same assumptions, so their difference is the worth of repricing.
    A product that the saved plan lacks is sold at the what-if's rate.
    """
    position = _positions(saved, what_if)
    rates = np.where(position >= 0, saved.products["rate"].to_numpy()[position], what_if.products["rate"])
    problem = build_market(what_if.inputs).problem.at_prices(rates)
    return problem.margin(rates, separable.solve(problem, least=False).sales)


def _assumed(products: pd.DataFrame, column: str) -> Floats:
    """A lease's cost includes a charge for the weeks past the horizon, which is a result and no assumption."""
    if column == "cost" and "horizon_charge" in products:
        return (products["cost"] - products["horizon_charge"] / products["periods"]).to_numpy()
    return products[column].to_numpy()


def _positions(saved: Plan, what_if: Plan) -> Ints:
    """Where each of the what-if's products is in the saved plan, or -1."""
    keys = what_if.inputs.kind.product_keys
    if saved.products[keys].equals(what_if.products[keys]):
        return np.arange(len(saved.products))
    return locate(saved.products, what_if.products[keys])
