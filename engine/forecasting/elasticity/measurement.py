"""The elasticities that the price tests have measured."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..books import DAY
from .likelihood import TESTED_STEP, Evidence, dispersion, evidence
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


def measure(cells: pd.DataFrame, starting: pd.Series, as_of: date) -> Measurement | None:
    """None if no test has reached a guest. `cells` are from `exposure.cells`, and `starting` is by segment."""
    if cells.empty:
        return None
    names, prior = starting.index, starting.to_numpy()
    parts = [cells[cells["segment"] == name] for name in names]
    estimate = prior
    for _ in range(2):
        found = [evidence(part, rough) for part, rough in zip(parts, estimate, strict=True)]
        shared = dispersion(found)
        scatter = np.array([max(shared, dispersion([each])) for each in found])
        fits = [each.log_likelihood / times for each, times in zip(found, scatter, strict=True)]
        estimate = posterior(prior, np.array([fit.sum(axis=0) for fit in fits]))[:, 0]
    information = float(np.sum([each.information for each in found] / scatter))
    if information < LEAST_INFORMATION:
        return None

    starts, first = np.unique(cells["period"]), pd.Timestamp(as_of).as_unit("us")
    tested, ends = np.isin(starts, cells["period"][cells["step"].abs() > TESTED_STEP]), np.r_[starts[1:], 0]
    days = np.unique([*ends[tested], 0])
    earlier = [each.cells["period"].to_numpy() < days[:, None] for each in found]
    so_far = np.stack([chosen @ fit for chosen, fit in zip(earlier, fits, strict=True)], axis=1)
    bookings = np.stack([chosen @ each.bookings for chosen, each in zip(earlier, found, strict=True)], axis=1)
    progress = pd.DataFrame(np.vstack([posterior(prior, fit) for fit in so_far]).round(2), columns=INTERVAL).assign(
        bookings=bookings.ravel().round().astype(int),
        segment=names[np.tile(np.arange(len(names)), len(days))],
        before=first + days.repeat(len(names)) * DAY,
    )
    sides = pd.DataFrame([row for each in zip(names, found, scatter, strict=True) for row in _sides(*each)])
    weeks = float((ends - starts)[tested].sum() / 7)
    return Measurement(progress[-len(names) :].drop(columns="before"), progress, sides, information, weeks)


def _sides(segment: str, found: Evidence, scatter: float) -> Iterator[dict[str, object]]:
    names = ("step", "contrast", "bookings", "expected")
    step, contrast, bookings, expected = (found.cells[name].to_numpy(float) for name in names)
    for side, sign in (("lower", -1), ("higher", 1)):
        chosen = (np.abs(step) > TESTED_STEP) & (sign * contrast > 0)
        if usual := chosen @ expected:
            yield {
                "segment": segment,
                "side": side,
                "step": chosen @ (contrast * expected) / usual,
                "bookings": chosen @ bookings,
                "expected": usual,
                "error": (scatter / usual) ** 0.5,
            }
