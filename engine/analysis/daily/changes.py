"""Why each night's rate moved between two daily plans: swap the inputs one cause at a time, and solve at each step.

The forecast and the books change every morning, and each changes what the other does, so they are swapped in both
orders and averaged. The rarer causes follow one by one. The optima are compared, and holding and rounding come last,
so that neither is blamed on a cause.
"""

import numpy as np
import pandas as pd

from ...errors import InputError, UsageError
from ...matching import positions
from ...optimize.arrays import Floats
from ...optimize.daily.card import CENT
from ...plans.plan import Plan
from ...plans.planning import make_preview
from ...plans.stays import NIGHT_KEYS
from ..explain.mixed_inputs import CAUSES, NO_MIX, mix_inputs
from ..progress import Progress
from .nights import nights_of, stays_of

SWAPS = (*CAUSES, "overrides")
NIGHT_CAUSES = (*SWAPS, "holding", "rounding")


def night_changes(before: Plan, after: Plan, progress: Progress | None = None) -> pd.DataFrame:
    """For each night in both plans: its keys, `before`, a column for each of `NIGHT_CAUSES`, and `after`.

    The index is the row in `after.nights`.
    """
    keys = nights_of(after)[NIGHT_KEYS]
    keys = keys[positions(keys, nights_of(before)) >= 0]
    old, new = (nights_of(plan).iloc[positions(keys, nights_of(plan))] for plan in (before, after))

    def optimum_in(plan: Plan) -> Floats:
        return np.append(_optimum(plan), np.nan)[positions(keys, nights_of(plan))]

    first, last = optimum_in(before), optimum_in(after)
    # Without a move limit, what is published acts only through holding, which is measured apart.
    limited = before.inputs.settings.max_move_pct is not None or after.inputs.settings.max_move_pct is not None
    path = [(), ("on_the_books",), *(SWAPS[:count] for count in range(1, len(SWAPS) + 1))]
    mixes = [
        mix_inputs(**{cause: after if cause in swapped else before for cause in SWAPS}, published=limited)
        for swapped in path
    ]
    known = {mixes[0].digest: first, mixes[-1].digest: last}
    wanted = {mix.digest: mix for mix in mixes if mix.digest not in known and len(keys)}
    for done, (digest, mix) in enumerate(wanted.items(), 1):
        try:
            optimum = optimum_in(make_preview(mix).plan)
        except InputError:
            raise UsageError(NO_MIX) from None
        known[digest] = np.where(np.isnan(optimum), first, optimum)
        if progress:
            progress(done / len(wanted))

    books, forecast, both, *later = (known.get(mix.digest, first) for mix in mixes[1:])
    moves = {"forecast": (forecast - first + both - books) / 2, "on_the_books": (books - first + both - forecast) / 2}
    moves |= dict(zip(SWAPS[2:], np.diff([both, *later], axis=0), strict=True))
    rate, best = (new[name].to_numpy() - old[name].to_numpy() for name in ("rate", "best_rate"))
    moves |= {"holding": rate - best, "rounding": best - sum(moves.values())}
    return keys.assign(before=old["rate"].to_numpy(), **moves, after=new["rate"].to_numpy())


def stay_changes(before: Plan, after: Plan, progress: Progress | None = None) -> pd.DataFrame:
    """As `explain_changes` gives them: each stay's mean of its nights, with the smaller causes counted as rules."""
    keys = after.products[after.inputs.kind.product_keys]
    nights = night_changes(before, after, progress).drop(columns=NIGHT_KEYS)
    nights["rules"] += sum(nights.pop(cause) for cause in NIGHT_CAUSES if cause not in CAUSES)
    means = stays_of(after).means @ nights.reindex(nights_of(after).index).to_numpy()
    return keys.join(pd.DataFrame(means, keys.index, nights.columns))[positions(keys, before.products) >= 0]


def _optimum(plan: Plan) -> Floats:
    """Before rounding, except where an override has moved the rate from there."""
    nights = nights_of(plan)
    best, unrounded, leader = (nights[name].to_numpy() for name in ("best_rate", "unrounded_rate", "leader"))
    far = np.abs(best - unrounded) > (plan.inputs.settings.round_to or CENT) + CENT
    return np.where(((nights["binds"] == "override").to_numpy() | far)[leader], best, unrounded)
