"""The elasticities that the price tests have measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..books import DAY, Books, ratio
from .exposure import cells
from .likelihood import TESTED_STEP, Evidence, dispersion, evidence
from .on_sale import OnSale
from .posterior import posterior

USEFUL_INFORMATION = 1 / 0.3**2  # a standard error of 0.3 tells rates that are far too high from those far too low
LEAST_INFORMATION = 0.05
INTERVAL = ["measured", "low", "high"]


@dataclass(frozen=True, eq=False)
class Measurement:
    """Each frame has `segment`, and leaves out contracts.

    segments    `measured`, `low` and `high` (a 90% interval), and the `bookings` made under a test
    progress    the same four, as the evidence stood `before` each booking period ended
    sides       for the `side` that is "lower" or "higher": its mean `step`, its `bookings`, those `expected` if
                price did nothing, and the standard `error` of their ratio
    """

    segments: pd.DataFrame
    progress: pd.DataFrame
    sides: pd.DataFrame
    information: float  # one over the variance of the whole hotel's elasticity, at the rates tested
    weeks: float  # of testing


def measure(
    books: Books, rooms: np.ndarray, sale: OnSale, base: np.ndarray, starting: np.ndarray
) -> Measurement | None:
    """None if no test has reached a guest. `rooms` is by room type, and `base` and `starting` are by segment."""
    table = cells(books, rooms, sale, base)
    if table.empty:
        return None
    priced = np.flatnonzero(base >= 0)
    parts = [table[table["segment"] == segment] for segment in priced]
    estimate = starting[priced]
    for _ in range(2):
        found = [evidence(part, rough) for part, rough in zip(parts, estimate, strict=True)]
        shared = dispersion(found)
        scatter = np.array([max(shared, dispersion([each])) for each in found])
        fits = [each.log_likelihood / times for each, times in zip(found, scatter, strict=True)]
        estimate = posterior(starting[priced], np.array([fit.sum(axis=0) for fit in fits]))[:, 0]
    information = float(np.sum([each.information for each in found] / scatter))
    if information < LEAST_INFORMATION:
        return None

    names, starts = books.segments[priced], np.unique(table["period"])
    tested = np.isin(starts, table["period"][table["step"].abs() > TESTED_STEP])
    ends, steps = np.r_[starts[1:], 0], []
    for end in np.unique([*ends[tested], 0]):
        earlier = [each.cells["period"].to_numpy() < end for each in found]
        fit = np.array([chosen @ fit for chosen, fit in zip(earlier, fits, strict=True)])
        step = pd.DataFrame(posterior(starting[priced], fit).round(2), columns=INTERVAL)
        step["bookings"] = [round(chosen @ each.bookings) for chosen, each in zip(earlier, found, strict=True)]
        steps.append(step.assign(segment=names, before=pd.Timestamp(books.as_of).as_unit("us") + int(end) * DAY))
    sides = pd.concat(map(_sides, names, found, scatter), ignore_index=True)
    weeks = float((ends - starts)[tested].sum() / 7)
    return Measurement(steps[-1].drop(columns="before"), pd.concat(steps, ignore_index=True), sides, information, weeks)


def _sides(name: str, found: Evidence, scatter: float) -> pd.DataFrame:
    tested = found.cells[found.cells["step"].abs() > TESTED_STEP]
    sums = tested[["bookings", "expected"]].assign(step=tested["contrast"] * tested["expected"])
    sums = sums.groupby(np.where(tested["contrast"] > 0, "higher", "lower")).sum().rename_axis("side").reset_index()
    expected = sums["expected"].to_numpy()
    return sums.assign(
        segment=name, step=ratio(sums["step"].to_numpy(), expected), error=ratio(scatter, expected) ** 0.5
    )
