"""A rate that is decided elsewhere: it follows its base rate, or is tied to one that is fixed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...plans.plan import Plan
from ...wording import product_name


@dataclass(frozen=True, eq=False)
class Tie:
    relation: str  # such as "10% off BAR"
    other: pd.Series  # the row of Plan.products that the relation names


def tie_of(plan: Plan, row: int) -> Tie | None:
    rules, products = plan.market.rules, plan.products
    if rules is None or not rules.ties[row] or is_fixed(products.iloc[row]):
        return None
    kind, links, product = plan.inputs.kind, rules.links, products.iloc[row]
    tied = products[links.group == links.group[row]]

    based_on = np.append(plan.inputs.tables["segments"]["based_on"].fillna(""), "")
    bases = tied[tied["segment"] == based_on[plan.market.products["segment_row"].iloc[row]]]
    if len(bases):
        base = bases.loc[(bases[kind.length] - product[kind.length]).abs().idxmin()]
        discount = round(100 * (1 - links.scale[row] / links.scale[base.name]), 6)
        share = f"{abs(discount):g}% {'off' if discount > 0 else 'above'}" if discount else "the same as"
        return Tie(f"{share} {base['segment']}", base)
    for _, other in tied.iterrows():
        if is_fixed(other):
            return Tie(f"tied by {product['rule']} to {product_name(kind, other)}", other)
    return None


def is_fixed(product: pd.Series) -> bool:
    """By a contract or an override."""
    sources = {product["floor_from"], product["ceiling_from"]}
    return bool(product["floor"] == product["ceiling"] and sources & {"contract", "override"})
