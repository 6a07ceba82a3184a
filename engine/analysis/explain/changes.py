"""Why rates moved between two plans: swap the inputs one cause at a time, and solve at each step.

Causes interact, so the order of the swaps matters. The parts are the average of one order and its reverse. That
shares each interaction between two causes equally, as the Shapley value does, in 6 solves at most instead of 14.
"""

import numpy as np
import pandas as pd

from ...errors import InputError, UsageError
from ...matching import positions
from ...optimize.arrays import Floats
from ...plans.plan import Plan
from ...plans.planning import make_preview
from ..daily.changes import stay_changes
from ..progress import Progress
from .mixed_inputs import CAUSES, NO_MIX, mix_inputs


def explain_changes(before: Plan, after: Plan, progress: Progress | None = None) -> pd.DataFrame:
    """For each product in both plans: its keys, `before`, a column for each cause, and `after`.

    The index is the product's row in `after`.
    """
    if before.inputs.kind != after.inputs.kind:
        raise UsageError("These plans are for different kinds of property. Compare two runs of the same property.")
    if before.nights is not None and after.nights is not None:
        return stay_changes(before, after, progress)
    keys = after.products[after.inputs.kind.product_keys]
    keys = keys[positions(keys, before.products) >= 0]

    def rates_in(plan: Plan) -> Floats:
        return plan.products["rate"].to_numpy()[positions(keys, plan.products)]

    first, last = rates_in(before), rates_in(after)
    orders = (CAUSES, CAUSES[::-1])
    known: dict[tuple[str, bool], Floats | None] = {}

    def rates_with(swapped: tuple[str, ...], rates: Floats | None = None) -> Floats | None:
        sources = {cause: after if cause in swapped else before for cause in CAUSES}
        prop, rationing = mix_inputs(**sources, published=True), sources["rules"].summary.rationing
        if (prop.digest, rationing) not in known:
            try:
                known[prop.digest, rationing] = (
                    rates_in(make_preview(prop, rationing, after).plan) if rates is None else rates
                )
            except InputError:  # such as the old rules with the new rates, which need not fit together
                known[prop.digest, rationing] = None
        return known[prop.digest, rationing]

    rates_with((), first)
    rates_with(CAUSES, last)
    splits = []
    for number, order in enumerate(orders):
        path = [first]
        for count in range(1, len(order) if len(keys) else 0):
            if (rates := rates_with(order[:count])) is None:
                break
            path.append(rates)
            if progress:
                progress((number + count / (len(order) - 1)) / len(orders))
        else:
            moves = np.diff([*path, last], axis=0) if len(keys) else np.zeros((len(order), 0))
            splits.append(pd.DataFrame(dict(zip(order, moves, strict=True)), index=keys.index)[list(CAUSES)])
    if not splits:
        raise UsageError(NO_MIX)
    return pd.concat([keys.assign(before=first), sum(splits) / len(splits)], axis=1).assign(after=last)
