"""An explanation, and its steps as a table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...optimize.arrays import Floats

CLOSE = 1e-6  # of the reference rate: a smaller step is the solver's noise
Step = tuple[str, str, float]  # cause, label, and the rate after it


@dataclass(frozen=True, eq=False)
class Explanation:
    """`reference_rate` plus the `amount` of every row of `parts` is `rate`."""

    product: str
    reference_rate: float  # before any move towards the competitors
    rate: float
    parts: pd.DataFrame  # cause, label, amount, and the running `rate`
    sentence: str
    status: str
    availability: str  # why it is limited, closed or cannot sell; empty when there is nothing to say
    closed_by: tuple[str, ...]  # the scarce nights or resources that close it, dearest first
    opens_at: float | None  # when closed: the rate that would cover its cost and hurdle, if any rate can open it


def as_parts(reference: float, rate: float, steps: list[Step]) -> pd.DataFrame:
    """Steps that move nothing are left out, and the last one lands on the rate itself."""
    kept, level = [], reference
    for cause, label, after in steps:
        if abs(after - level) > CLOSE * reference:
            kept.append((cause, label, level := after))
    if not kept and rate != reference:
        kept.append(steps[0])
    parts = pd.DataFrame(kept, columns=["cause", "label", "rate"]).astype({"rate": float})
    parts.loc[parts.index[-1:], "rate"] = rate
    return parts.assign(amount=np.diff(np.r_[reference, parts["rate"]]))[["cause", "label", "amount", "rate"]]


def to_cents(start: float, rates: pd.Series) -> Floats:
    """The steps between running rates, rounded so that the figures on a screen add up too."""
    return np.diff(np.round(np.r_[start, rates], 2)).round(2)
