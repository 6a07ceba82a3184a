"""Two plans side by side: a what-if and the saved plan, or two runs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..kinds import Kind
from ..matching import positions
from ..optimize.arrays import Floats, Ints
from .plan import Plan

SMALLEST_MOVE = 0.005
CELLS = ["rate", "status", "sales"]
ASSUMPTIONS = {
    "reference_demand": "demand",
    "reference_rate": "demand",
    "elasticity": "elasticities",
    "cost": "costs",
    "commission": "costs",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """`pairs` has the products in both plans.

    Its columns are the keys, `CELLS` (each also as `previous_`, from the earlier plan), `weight`, `up` and `down`.
    """

    pairs: pd.DataFrame
    added: int
    removed: int

    def by(self, key: str) -> pd.DataFrame:
        """Average rates for each value of a key. Both sides have the same weights, so a change of mix is no move."""
        pairs, weight = self.pairs, self.pairs["weight"]
        sums = pairs.assign(before=pairs["previous_rate"] * weight, after=pairs["rate"] * weight)
        sums = sums.groupby(key)[["before", "after", "weight", "up", "down"]].sum()
        before, after = sums["before"] / sums["weight"], sums["after"] / sums["weight"]
        return sums.assign(before=before, after=after, change=after / before.where(before > 0) - 1).reset_index()


def compare(earlier: Plan, later: Plan) -> Comparison:
    position = _positions(earlier, later)
    after, before = later.products[position >= 0], earlier.products.iloc[position[position >= 0]]
    move = after["rate"].to_numpy() - before["rate"].to_numpy()
    pairs = after[later.inputs.kind.product_keys + CELLS].assign(
        **{f"previous_{name}": before[name].array for name in CELLS},
        weight=before["reference_demand"].to_numpy() * after["periods"] + 1e-9,
        up=move >= SMALLEST_MOVE,
        down=move <= -SMALLEST_MOVE,
    )
    return Comparison(pairs, len(later.products) - len(pairs), len(earlier.products) - len(pairs))


def find_product(kind: Kind, products: pd.DataFrame, product: Mapping[str, Any] | pd.Series) -> int:
    """The position of the row with this product's keys, or -1."""
    keys = kind.product_keys
    wanted = pd.DataFrame({key: [product[key]] for key in keys}).astype(products[keys].dtypes.to_dict())
    return int(positions(wanted, products)[0])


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
    from ..optimize.independent import separable  # imports CVXPY, which comparing stored runs does without

    position = _positions(saved, what_if)
    rates = np.where(position >= 0, saved.products["rate"].to_numpy()[position], what_if.products["rate"])
    problem = replace(what_if.market.problem, rationing=True).at_prices(rates)
    return problem.margin(rates, separable.solve(problem, least=False).sales)


def _assumed(products: pd.DataFrame, column: str) -> Floats:
    """A lease's cost includes a charge for the weeks past the horizon, which is a result and no assumption."""
    if column == "cost" and "horizon_charge" in products:
        return (products["cost"] - products["horizon_charge"] / products["periods"]).to_numpy()
    return products[column].to_numpy()


def _positions(earlier: Plan, later: Plan) -> Ints:
    """Where each of the later plan's products is in the earlier one, or -1."""
    keys = later.inputs.kind.product_keys
    if earlier.products[keys].equals(later.products[keys]):
        return np.arange(len(earlier.products))
    return positions(later.products, earlier.products, keys)
